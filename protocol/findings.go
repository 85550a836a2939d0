package protocol

import (
	"slices"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

// findings are diagnostics with the text that they were found in.
type findings struct {
	document *text.Document
	items    []lsp.Diagnostic
}

// in moves the findings along with the edits since, so that they can stand until newer ones come.
func (f findings) in(current *text.Document) []lsp.Diagnostic {
	if len(f.items) == 0 || f.document.Text == current.Text {
		return f.items
	}
	splice := text.Difference(f.document.String(), current.String())
	moved := slices.Clone(f.items)
	for i, item := range moved {
		start, end := f.document.Offsets(item.Range)
		moved[i].Range = current.Range(splice.Move(start), splice.Move(end))
	}
	return moved
}

// passes holds the latest findings of each of TypeScript's passes.
type passes [3]findings

func (p *passes) record(report engine.Report) {
	items := report.Items
	for i := range p {
		if report.Pass&(1<<i) == 0 {
			continue
		}
		if report.Preview {
			// A preview leaves out some kinds of error, so it displaces only what it has a successor for.
			items = append(slices.DeleteFunc(slices.Clone(p[i].in(report.Document)), func(old lsp.Diagnostic) bool {
				return slices.ContainsFunc(report.Items, func(d lsp.Diagnostic) bool {
					return d.Code == old.Code && d.Range.Start.Line == old.Range.Start.Line
				})
			}), items...)
		}
		p[i], items = findings{report.Document, items}, nil
	}
}

func (p *passes) in(current *text.Document) []lsp.Diagnostic {
	return slices.Concat(p[0].in(current), p[1].in(current), p[2].in(current))
}

// hasNews reports whether found says anything that standing does not.
func hasNews(standing, found []lsp.Diagnostic) bool {
	type key struct {
		where   lsp.Range
		message lsp.InlayHintTooltip
	}
	known := make(map[key]bool, len(standing))
	for _, item := range standing {
		known[key{item.Range, item.Message}] = true
	}
	return slices.ContainsFunc(found, func(item lsp.Diagnostic) bool { return !known[key{item.Range, item.Message}] })
}

// styleCodes are TypeScript's errors about unused and unreachable code.
var styleCodes = []int{6133, 6138, 6192, 6196, 7027, 7028, 7029, 7030}

// presentable applies the user's settings to an engine's diagnostics.
func presentable(items []lsp.Diagnostic, settings *config.Settings, language *config.Language) (kept []lsp.Diagnostic) {
	rules := settings.Diagnostics
	for _, item := range items {
		code, _ := item.Code.(lsp.Integer)
		if rules.StyleChecksAsWarnings && item.Severity == lsp.DiagnosticSeverityError && slices.Contains(styleCodes, int(code)) {
			item.Severity = lsp.DiagnosticSeverityWarning
		}
		if item.Source.IsZero() {
			item.Source.Set(rules.Source)
		}
		hidden := !language.Validate || !language.Suggestions && item.Severity == lsp.DiagnosticSeverityHint ||
			slices.Contains(rules.IgnoredCodes, int(code)) || slices.Contains(rules.IgnoredSeverities, config.Severity(item.Severity))
		if !hidden {
			kept = append(kept, item)
		}
	}
	return kept
}

// declaredOnly strips, in place, what the editor has not said that it takes.
func declaredOnly(items []lsp.Diagnostic, client *engine.Client) []lsp.Diagnostic {
	for i := range items {
		if !client.DiagnosticTags {
			items[i].Tags.Clear()
		}
		if !client.DiagnosticRelated {
			items[i].RelatedInformation = nil
		}
		if !client.DiagnosticLinks {
			items[i].CodeDescription = lsp.CodeDescription{}
		}
	}
	if items == nil {
		return []lsp.Diagnostic{}
	}
	return items
}
