package translate

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

// Each diagnostic costs tsserver a walk over the file, and a selection can hold hundreds.
const (
	maxFixedDiagnostics     = 50
	maxLightBulbDiagnostics = 5
)

const (
	importFixName  = "import"
	importFixAllID = `"fixMissingImport"`
)

// preferredFixes are those that an editor may apply without showing a menu.
var preferredFixes = []string{
	importFixName, "spelling", "addMissingAwait", "annotateWithTypeFromJSDoc", "constructorForDerivedNeedSuperCall",
	"extendsInterfaceBecomesImplements", "fixAwaitInSyncFunction", "fixClassDoesntImplementInheritedAbstractMember",
	"fixClassIncorrectlyImplementsInterface", "fixUnreachableCode", "forgottenThisPropertyAccess", "unusedIdentifier",
}

type codeFix struct {
	tsserver.CodeAction
	Name           string         `json:"fixName"`
	AllID          jsontext.Value `json:"fixId"`
	AllDescription string         `json:"fixAllDescription"`
}

func (f codeFix) outcome() outcome { return outcome{Changes: f.Changes, Commands: f.Commands} }

// fixSite is a diagnostic. tsserver finds fixes only at its exact span.
type fixSite struct {
	Span text.Span `json:"span"`
	Code int32     `json:"code"`
	// shown is the diagnostic as the editor attached it, if it did.
	shown []jsontext.Value
}

type attachedDiagnostic struct {
	Range lsp.Range
	Code  int32
	raw   jsontext.Value
}

// attachedDiagnostics keeps those with a numeric code, which some editors turn into a string.
func attachedDiagnostics(list jsontext.Value) (attached []attachedDiagnostic) {
	var all []jsontext.Value
	_ = engine.Decode(list, &all) // Without them, tsserver is asked.
	for _, raw := range all {
		var d struct {
			Range lsp.Range      `json:"range"`
			Code  jsontext.Value `json:"code"`
		}
		if engine.Decode(raw, &d) != nil {
			continue
		}
		if code, err := strconv.ParseInt(strings.Trim(string(d.Code), `"`), 10, 32); err == nil {
			attached = append(attached, attachedDiagnostic{d.Range, int32(code), raw})
		}
	}
	return attached
}

func spansTouch(a, b text.Span) bool { return !a.End.Before(b.Start) && !b.End.Before(a.Start) }

func (c *call) currentDiagnostics(passes ...string) (all []tsserver.Diagnostic, err error) {
	for _, pass := range passes {
		found, err := ask[[]tsserver.Diagnostic](c, pass+"DiagnosticsSync", c.file())
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

// fixSites takes the editor's word only for a light bulb. Its diagnostics may
// be missing or stale, and a fix for a stale one can delete code that is in use.
func (m *actionMenu) fixSites(attached []attachedDiagnostic) (sites []fixSite, err error) {
	if m.automatic {
		for _, d := range attached[:min(len(attached), maxLightBulbDiagnostics)] {
			sites = append(sites, fixSite{m.Document.RangeSpan(d.Range), d.Code, []jsontext.Value{d.raw}})
		}
		return sites, nil
	}
	current, err := m.currentDiagnostics("syntactic", "semantic", "suggestion")
	selection := m.Document.RangeSpan(m.selection)
	for _, d := range current {
		site := fixSite{Span: d.Span, Code: d.Code}
		for _, shown := range attached {
			if shown.Code == d.Code && spansTouch(m.Document.RangeSpan(shown.Range), d.Span) {
				site.shown = append(site.shown, shown.raw)
			}
		}
		hidden := slices.Contains(m.View.Settings.Diagnostics.IgnoredCodes, int(d.Code))
		if site.shown != nil || spansTouch(selection, d.Span) && !hidden {
			sites = append(sites, site)
		}
	}
	return sites[:min(len(sites), maxFixedDiagnostics)], err
}

func (m *actionMenu) addQuickFixes(attached []attachedDiagnostic) error {
	if !m.only.Wants(quickFixKind) {
		return nil
	}
	sites, err := m.fixSites(attached)
	if err != nil {
		return err
	}
	var single, wholeFile []proposal
	ranker := &importRanker{call: m.call, hurried: m.automatic}
	for _, site := range sites {
		fixes, err := m.fixesAt(site)
		if err == nil {
			err = ranker.rank(site, fixes)
		}
		if err = m.tolerate(err); err != nil {
			return err
		}
		for i, fix := range fixes {
			one := proposal{
				recipe: recipe{Title: fix.Description, Fix: &site}, kind: quickFixKind, fixes: site.shown,
				ready: new(fix.outcome()), preferred: i == 0 && slices.Contains(preferredFixes, fix.Name),
			}
			if !slices.ContainsFunc(single, func(p proposal) bool { return p.Title == one.Title && reflect.DeepEqual(p.ready, one.ready) }) {
				single = append(single, one)
			}
			if fix.AllDescription != "" && fix.AllID != nil && !slices.ContainsFunc(wholeFile, func(p proposal) bool { return p.Title == fix.AllDescription }) {
				wholeFile = append(wholeFile, m.allOfKind(fix, site))
			}
		}
	}
	for _, p := range append(single, wholeFile...) {
		if err := m.offer(p); err != nil {
			return err
		}
	}
	return nil
}

func (m *actionMenu) allOfKind(fix codeFix, site fixSite) proposal {
	all := proposal{recipe: recipe{FixID: fix.AllID}, kind: quickFixKind}
	if string(fix.AllID) == importFixAllID {
		all = m.sourceProposal(addMissingImports, quickFixKind)
	}
	all.Title, all.fixes = fix.AllDescription, site.shown
	return all
}

func (c *call) fixesAt(site fixSite) ([]codeFix, error) {
	return ask[[]codeFix](c, "getCodeFixes", struct {
		tsserver.RangeArgs
		Codes []int32 `json:"errorCodes"`
	}{tsserver.NewRangeArgs(c.Document.Path, site.Span), []int32{site.Code}})
}

func (c *call) fixTitled(site fixSite, title string) (outcome, error) {
	fixes, err := c.fixesAt(site)
	if err != nil {
		return outcome{}, err
	}
	if i := slices.IndexFunc(fixes, func(fix codeFix) bool { return fix.Description == title }); i >= 0 {
		return fixes[i].outcome(), nil
	}
	return outcome{}, engine.ContentModified("TypeScript no longer offers this fix")
}

type fileScope struct {
	Type string            `json:"type"`
	Args tsserver.FileArgs `json:"args"`
}

func (c *call) wholeFile() fileScope { return fileScope{"file", c.file()} }

func (c *call) combinedFix(id jsontext.Value) (outcome, error) {
	return ask[outcome](c, "getCombinedCodeFix", struct {
		Scope fileScope      `json:"scope"`
		ID    jsontext.Value `json:"fixId"`
	}{c.wholeFile(), id})
}
