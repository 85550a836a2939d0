package native

import (
	"context"
	"errors"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

type diagnostic struct {
	Range    lsp.Range              `json:"range"`
	Severity lsp.DiagnosticSeverity `json:"severity,omitzero"`
	Code     int32                  `json:"code"`
	Source   string                 `json:"source"`
	Message  string                 `json:"message"`
	Tags     []lsp.DiagnosticTag    `json:"tags,omitzero"`
	Related  []struct {
		Location location `json:"location"`
		Message  string   `json:"message"`
	} `json:"relatedInformation,omitzero"`
}

// Check implements [engine.Engine]. The process reports all passes at once, and
// answers requests meanwhile, so urgency changes nothing.
func (e *Engine) Check(ctx context.Context, check engine.Check) error {
	for _, document := range check.Documents {
		report := engine.Report{Document: document, Pass: engine.AllPasses}
		if document.ScriptLanguage() != "" {
			raw, err := e.pull(ctx, check.View, document)
			if err != nil {
				return err
			}
			m := newMapper(check.View)
			m.documents[document.Path] = document
			if report.Items, err = m.diagnostics(raw, document.Path); err != nil {
				return err
			}
		}
		check.Report(report)
	}
	return nil
}

// pull returns a document's diagnostics in the process's terms.
func (e *Engine) pull(ctx context.Context, view *engine.View, document *text.Document) (jsontext.Value, error) {
	q := query{
		view: view, about: document, anyPreferences: true,
		method: "textDocument/diagnostic", params: documentParams{Document: identify(document.Path)},
	}
	if document.Open {
		q.view = view.With(document)
	}
	raw, err := e.server.ask(ctx, q)
	// Opening a file costs a new program, so only one that no project holds is opened.
	if _, refused := errors.AsType[*engine.Error](err); refused && !document.Open {
		q.view = view.With(document)
		raw, err = e.server.ask(ctx, q)
	}
	if err != nil {
		return nil, err
	}
	var report struct {
		Items jsontext.Value `json:"items"`
	}
	err = engine.Convert(raw, &report)
	return report.Items, err
}

func (m *mapper) diagnostics(raw jsontext.Value, path string) ([]lsp.Diagnostic, error) {
	var found []diagnostic
	if err := engine.Convert(raw, &found); err != nil {
		return nil, err
	}
	items := make([]lsp.Diagnostic, len(found))
	for i, d := range found {
		items[i] = lsp.Diagnostic{
			Range: m.span(path, d.Range), Severity: d.Severity, Code: lsp.Integer(d.Code),
			Message: lsp.String(d.Message), Tags: lsp.NewDiagnosticTags(d.Tags...),
		}
		for _, related := range d.Related {
			at := m.location(related.Location)
			items[i].RelatedInformation = append(items[i].RelatedInformation, lsp.DiagnosticRelatedInformation{
				Location: lsp.Location{URI: uri.URI(at.URI), Range: at.Range}, Message: related.Message,
			})
		}
	}
	return items, nil
}
