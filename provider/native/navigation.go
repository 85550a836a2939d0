package native

import (
	"context"
	"slices"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/monorepo"
)

const (
	sourceDefinitionMethod = "custom/textDocument/sourceDefinition"
	referencesMethod       = "textDocument/references"
)

// target is a location or a link to one.
type target struct {
	location
	TargetURI   string    `json:"targetUri"`
	TargetRange lsp.Range `json:"targetSelectionRange"`
}

// withoutLinks turns an answer of links into one of locations.
func withoutLinks(raw jsontext.Value, err error) ([]location, error) {
	targets, err := decoded[[]target](raw, err)
	locations := make([]location, len(targets))
	for i, t := range targets {
		if locations[i] = t.location; t.TargetURI != "" {
			locations[i] = location{t.TargetURI, t.TargetRange}
		}
	}
	return locations, err
}

func (r *request) targets(ctx context.Context, method string, params documentParams, links bool) (any, error) {
	if links {
		return r.ask(ctx, method, params)
	}
	return withoutLinks(r.ask(ctx, method, params))
}

func definition(ctx context.Context, r *request) (any, error) {
	// ts-bridge and typescript-tools.nvim ask for the source in these two ways.
	var asked withContext[struct {
		Source      bool `json:"sourceDefinition"`
		SnakeSource bool `json:"source_definition"`
	}]
	params, err := r.place(&asked)
	if err != nil {
		return nil, err
	}
	method := r.Method
	if asked.Context.Source || asked.Context.SnakeSource || r.language().PreferSourceDefinition {
		method = sourceDefinitionMethod
	}
	return r.targets(ctx, method, params, r.client().DefinitionLinks)
}

func typeDefinition(ctx context.Context, r *request) (any, error) {
	params, err := r.place()
	if err != nil {
		return nil, err
	}
	return r.targets(ctx, r.Method, params, r.client().TypeDefinitionLinks)
}

func implementation(ctx context.Context, r *request) (any, error) {
	params, err := r.place()
	if err == nil {
		err = r.coverUsersOf(ctx, params)
	}
	if err != nil {
		return nil, err
	}
	return r.targets(ctx, r.Method, params, r.client().ImplementationLinks)
}

type referenceParams struct {
	documentParams
	Context struct {
		IncludeDeclaration bool `json:"includeDeclaration"`
	} `json:"context"`
}

func references(ctx context.Context, r *request) (any, error) {
	var params referenceParams
	var err error
	if params.documentParams, err = r.place(&params); err == nil {
		err = r.coverUsersOf(ctx, params.documentParams)
	}
	if err != nil {
		return nil, err
	}
	raw, err := r.ask(ctx, r.Method, params)
	if !slices.Contains(r.load, monorepo.LooseAnchor) {
		return raw, err
	}
	found, err := decoded[[]location](raw, err)
	return slices.DeleteFunc(found, func(l location) bool { return l.URI == r.View.URI(monorepo.LooseAnchor) }), err
}

type callParams struct {
	Item struct {
		Name           string         `json:"name"`
		Kind           lsp.SymbolKind `json:"kind"`
		URI            string         `json:"uri"`
		Range          lsp.Range      `json:"range"`
		SelectionRange *lsp.Range     `json:"selectionRange"`
	} `json:"item"`
}

// calls answers both directions of the call hierarchy.
func calls(ctx context.Context, r *request) (any, error) {
	var params callParams
	if err := r.followUp(&params, "item.uri"); err != nil {
		return nil, err
	}
	item := &params.Item
	if item.SelectionRange == nil {
		return nil, engine.InvalidParams("%s needs item.selectionRange", r.Method)
	}
	item.URI = processURI(r.Document.Path)
	item.Range, *item.SelectionRange = processRange(r.Document, item.Range), processRange(r.Document, *item.SelectionRange)
	if r.Method == "callHierarchy/incomingCalls" {
		if err := r.coverUsersOf(ctx, documentParams{Document: identifier{item.URI}, Position: &item.SelectionRange.Start}); err != nil {
			return nil, err
		}
	}
	return r.ask(ctx, r.Method, params)
}
