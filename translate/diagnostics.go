package translate

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

var (
	priorities = map[engine.Urgency]tsserver.Priority{
		engine.Awaited: tsserver.Interactive, engine.AfterEdit: tsserver.Checking, engine.ProjectWide: tsserver.Idle,
	}
	passes = map[tsserver.Pass]engine.Pass{
		tsserver.SyntaxPass: engine.SyntaxPass, tsserver.RegionPass: engine.SemanticPass,
		tsserver.SemanticPass: engine.SemanticPass, tsserver.SuggestionPass: engine.SuggestionPass,
	}
	severities = map[string]lsp.DiagnosticSeverity{
		"warning": lsp.DiagnosticSeverityWarning, "suggestion": lsp.DiagnosticSeverityHint, "message": lsp.DiagnosticSeverityInformation,
	}
)

// Check runs one batch over the documents.
func (e *Engine) Check(ctx context.Context, check engine.Check) error {
	if len(check.Documents) == 0 {
		return nil
	}
	first := check.Documents[0]
	// Requests of the same priority hold older text, so they go first.
	c := e.newCall(ctx, &engine.Request{View: check.View, Arrival: math.MaxUint64})
	c.rank.Priority = priorities[check.Urgency]
	documents := make(map[string]*text.Document, len(check.Documents))
	batch := tsserver.Batch{State: c.state, Rank: c.rank}
	for _, document := range check.Documents {
		documents[document.Path] = document
		batch.Files = append(batch.Files, document.Path)
	}
	if check.Edit != nil {
		batch.Region = new(first.RangeSpan(*check.Edit))
	}
	var reporting sync.Mutex
	batch.Report = func(found tsserver.Findings) {
		reporting.Lock()
		defer reporting.Unlock()
		document := documents[found.File]
		check.Report(engine.Report{
			Document: document, Pass: passes[found.Pass], Preview: found.Pass == tsserver.RegionPass, Items: c.diagnostics(document, found.Diagnostics),
		})
	}
	if check.Edit != nil && !e.pair.Warm() {
		defer c.previewSyntax(first, batch.Report)()
	}
	err := e.pair.Check(ctx, batch)
	if _, refused := errors.AsType[*tsserver.CommandError](err); refused {
		e.events.Message(lsp.MessageTypeWarning, "Some diagnostics are missing: "+err.Error())
	}
	return err
}

// previewSyntax shows the syntax errors of an edit that is made while the project loads.
func (c *call) previewSyntax(document *text.Document, report func(tsserver.Findings)) (stop func()) {
	ctx, cancel := context.WithCancel(c.ctx)
	var preview sync.WaitGroup
	preview.Go(func() {
		if found, err := c.engine.pair.SyntaxErrors(ctx, c.state, c.rank, document.Path); err == nil && !c.engine.pair.Warm() {
			report(tsserver.Findings{Pass: tsserver.SyntaxPass, File: document.Path, Diagnostics: found})
		}
	})
	return func() {
		cancel()
		preview.Wait()
	}
}

func (f *files) diagnostics(document *text.Document, found []tsserver.Diagnostic) []lsp.Diagnostic {
	items := make([]lsp.Diagnostic, len(found))
	for i, d := range found {
		item := lsp.Diagnostic{
			Range: document.SpanRange(d.Span), Message: lsp.String(d.Text), Code: lsp.Integer(d.Code),
			Severity: cmp.Or(severities[d.Category], lsp.DiagnosticSeverityError),
		}
		if d.Source != "" {
			item.Source.Set(d.Source)
		}
		var tags []lsp.DiagnosticTag
		if d.Unnecessary != nil && d.Unnecessary != false {
			tags = append(tags, lsp.DiagnosticTagUnnecessary)
		}
		if d.Deprecated != nil && d.Deprecated != false {
			tags = append(tags, lsp.DiagnosticTagDeprecated)
		}
		item.Tags.Set(tags)
		for _, related := range d.Related {
			if related.Span != nil && f.view.Client.DiagnosticRelated {
				item.RelatedInformation = append(item.RelatedInformation, lsp.DiagnosticRelatedInformation{Location: f.location(*related.Span), Message: related.Message})
			}
		}
		items[i] = item
	}
	return items
}

// configDiagnostics puts at the top what has no place in this file, such as a fault in one that it extends.
func (f *files) configDiagnostics(path string, found []tsserver.Diagnostic) []lsp.Diagnostic {
	document, err := f.document(path)
	if err != nil {
		return nil
	}
	items := f.diagnostics(document, found)
	for i, d := range found {
		if d.FileName != "" && d.FileName != path {
			items[i].Range, items[i].Message = lsp.Range{}, lsp.String(d.FileName+": "+d.Text)
		}
	}
	return items
}
