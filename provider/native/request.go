package native

import (
	"context"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

// request is an editor's request on its way through the engine.
type request struct {
	*engine.Request
	*mapper
	engine *Engine
	// load is passed to each query; see cover.go.
	load []string
}

// documentParams holds the parameters that most methods share. The process
// refuses what it cannot decode strictly, so an editor's own never reach it.
type documentParams struct {
	Document  identifier     `json:"textDocument"`
	Position  *lsp.Position  `json:"position,omitzero"`
	Positions []lsp.Position `json:"positions,omitzero"`
	Range     *lsp.Range     `json:"range,omitzero"`
}

// withContext adds a method's own context.
type withContext[T any] struct {
	documentParams
	Context T `json:"context,omitzero"`
}

type location struct {
	URI   string    `json:"uri"`
	Range lsp.Range `json:"range"`
}

func (m *mapper) location(l location) location {
	return location{m.uri(l.URI), m.span(processPath(l.URI), l.Range)}
}

// place reads the shared parameters, and any others into rest, and gives the former in the process's terms.
func (r *request) place(rest ...any) (documentParams, error) {
	var p documentParams
	for _, target := range append(rest, &p) {
		if err := engine.Decode(r.Params, target); err != nil {
			return p, err
		}
	}
	p.Document = identify(r.Document.Path)
	if p.Position != nil {
		*p.Position = processPosition(r.Document, *p.Position)
	}
	if p.Range != nil {
		*p.Range = processRange(r.Document, *p.Range)
	}
	for i, position := range p.Positions {
		p.Positions[i] = processPosition(r.Document, position)
	}
	return p, nil
}

// at names an offset in a document.
func at(document *text.Document, offset int) documentParams {
	return documentParams{Document: identify(document.Path), Position: new(document.PositionOf(offset, text.UTF16))}
}

// whole names the request's document.
func (r *request) whole() documentParams { return documentParams{Document: identify(r.Document.Path)} }

func (r *request) client() *engine.Client { return r.View.Client }

func (r *request) query(method string, params any) query {
	return query{view: r.View, about: r.Document, method: method, params: params, load: r.load}
}

func (r *request) language() *config.Language { return r.View.Language(r.Document) }

// ask gives the answer in the editor's encoding and spelling.
func (r *request) ask(ctx context.Context, method string, params any) (jsontext.Value, error) {
	raw, err := r.engine.server.ask(ctx, r.query(method, params))
	if err != nil {
		return nil, err
	}
	if r.Document == nil {
		return r.result(raw, "")
	}
	return r.result(raw, r.Document.Path)
}

// decoded reads what ask returns.
func decoded[T any](raw jsontext.Value, err error) (value T, _ error) {
	if err == nil {
		err = engine.Convert(raw, &value)
	}
	return value, err
}

// forward asks the editor's own method, for those that need only the shared parameters.
func (r *request) forward(ctx context.Context) (jsontext.Value, error) {
	params, err := r.place()
	if err != nil {
		return nil, err
	}
	return r.ask(ctx, r.Method, params)
}

func passThrough(ctx context.Context, r *request) (any, error) { return r.forward(ctx) }

// about returns the same request for another document.
func (r *request) about(document *text.Document) *request {
	other := *r.Request
	other.View, other.Document = r.View.With(document), document
	return r.engine.newRequest(&other)
}

// followUp reads the parameters of a request that finds its document by the member named.
func (r *request) followUp(params any, member string) error {
	if err := engine.Decode(r.Params, params); err != nil {
		return err
	}
	if r.Document == nil {
		return engine.InvalidParams("%s names no file that can be read", member)
	}
	return nil
}
