package translate

import (
	"slices"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/tsserver"
)

type batchParams struct {
	Diagnostics jsontext.Value `json:"diagnostics"`
	Codes       []int32        `json:"error_codes"`
	FixNames    []string       `json:"fix_names"`
}

// shownDiagnostic has Neovim's form or LSP's.
type shownDiagnostic struct {
	Line    uint32    `json:"lnum"`
	Range   lsp.Range `json:"range"`
	Code    any       `json:"code"`
	Message string    `json:"message"`
}

type batchResult struct {
	Edit any `json:"edit"`
}

// batchCodeActions applies the named fixes to a file's diagnostics that have the given codes.
func batchCodeActions(c *call, params batchParams) (result batchResult, err error) {
	if len(params.Codes) == 0 || len(params.FixNames) == 0 {
		return result, engine.InvalidParams("%s needs error_codes and fix_names", c.Method)
	}
	if c.Document == nil {
		var shown []shownDiagnostic
		if params.Diagnostics.Kind() != '{' && engine.Decode(params.Diagnostics, &shown) != nil {
			return result, engine.InvalidParams("diagnostics must be a list of diagnostics")
		}
		shown = slices.DeleteFunc(shown, func(d shownDiagnostic) bool {
			code, _ := d.Code.(float64)
			return !slices.Contains(params.Codes, int32(code))
		})
		if len(shown) == 0 {
			result.Edit, err = c.plainEdit(outcome{}, nil)
			return result, err
		}
		if c, err = c.aboutOwnerOf(shown); err != nil {
			return result, err
		}
	} else if fault := c.documentFault(nil); fault != "" {
		return result, engine.InvalidParams("textDocument: %s", fault)
	}
	result.Edit, err = c.plainEdit(c.fixInBatch(params))
	return result, err
}

// aboutOwnerOf finds the one open document that has all these diagnostics. The
// request names its file only by a buffer number, which means nothing out here.
func (c *call) aboutOwnerOf(shown []shownDiagnostic) (owner *call, err error) {
	for _, document := range c.View.Documents {
		candidate := c.about(document)
		current, err := candidate.currentDiagnostics("semantic", "suggestion")
		if err != nil {
			return nil, err
		}
		isMissing := func(s shownDiagnostic) bool {
			return !slices.ContainsFunc(current, func(d tsserver.Diagnostic) bool {
				sameLine := document.LocationPosition(d.Start).Line == max(s.Line, s.Range.Start.Line)
				return s.Code == float64(d.Code) && sameLine && (s.Message == "" || s.Message == d.Text)
			})
		}
		switch {
		case slices.ContainsFunc(shown, isMissing):
		case owner != nil:
			return nil, engine.InvalidParams("both %s and %s have these diagnostics; name the file in textDocument", owner.Document.URI, document.URI)
		default:
			owner = candidate
		}
	}
	if owner == nil {
		return nil, engine.ContentModified("no open document has these diagnostics; name the file in textDocument")
	}
	return owner, nil
}

func (c *call) fixInBatch(params batchParams) (outcome, error) {
	d := newDraft(c)
	names := slices.DeleteFunc(slices.Clone(params.FixNames), func(name string) bool { return name == importFixName })
	// One by one, two names from one module would get an import statement each.
	if len(names) < len(params.FixNames) {
		if err := d.importMissing(); err != nil {
			return outcome{}, err
		}
	}
	if safe, err := d.mayDelete(); err != nil {
		return outcome{}, err
	} else if !safe {
		names = slices.DeleteFunc(names, func(name string) bool { return name == "unusedIdentifier" || name == "fixUnreachableCode" })
	}
	if len(names) > 0 {
		if err := d.take(d.fixesNamed(names, params.Codes)); err != nil {
			return outcome{}, err
		}
	}
	return d.result(), nil
}

// fixesNamed takes one fix for each diagnostic, and passes over one that collides with an earlier one.
func (c *call) fixesNamed(names []string, codes []int32) (all outcome, err error) {
	current, err := c.currentDiagnostics("semantic", "suggestion")
	if err != nil {
		return all, err
	}
	for _, d := range current {
		if !slices.Contains(codes, d.Code) {
			continue
		}
		fixes, err := c.fixesAt(fixSite{Span: d.Span, Code: d.Code})
		if err != nil {
			return all, err
		}
		i := slices.IndexFunc(fixes, func(fix codeFix) bool { return slices.Contains(names, fix.Name) })
		if i >= 0 && !changesCollide(all.Changes, fixes[i].Changes) {
			all.Changes = append(all.Changes, fixes[i].Changes...)
		}
	}
	return all, nil
}

func changesCollide(taken, more []tsserver.FileEdits) bool {
	for _, a := range taken {
		for _, b := range more {
			for _, edit := range b.TextChanges {
				overlaps := func(other tsserver.Edit) bool { return edit.Start.Before(other.End) && other.Start.Before(edit.End) }
				if a.FileName == b.FileName && slices.ContainsFunc(a.TextChanges, overlaps) {
					return true
				}
			}
		}
	}
	return false
}
