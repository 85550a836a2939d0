package native

import (
	"context"
	"slices"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

const documentSymbolMethod = "textDocument/documentSymbol"

type symbol struct {
	Name           string         `json:"name"`
	Kind           lsp.SymbolKind `json:"kind"`
	Range          lsp.Range      `json:"range"`
	SelectionRange lsp.Range      `json:"selectionRange"`
	Children       []symbol       `json:"children,omitempty"`
}

type flatSymbol struct {
	Name      string         `json:"name"`
	Kind      lsp.SymbolKind `json:"kind"`
	Container string         `json:"containerName,omitzero"`
	Location  location       `json:"location"`
}

// declaredKind keeps to LSP's first kinds unless the editor has listed its own.
func declaredKind(kind lsp.SymbolKind, anyKind bool) lsp.SymbolKind {
	if anyKind || kind <= lsp.SymbolKindArray {
		return kind
	}
	return lsp.SymbolKindVariable
}

func documentSymbols(ctx context.Context, r *request) (any, error) {
	raw, err := r.forward(ctx)
	client := r.client()
	if err != nil || client.SymbolTree && client.AllDocumentSymbolKinds {
		return raw, err
	}
	tree, err := decoded[[]symbol](raw, nil)
	var flat []flatSymbol
	var visit func(symbols []symbol, container string)
	visit = func(symbols []symbol, container string) {
		for i := range symbols {
			s := &symbols[i]
			s.Kind = declaredKind(s.Kind, client.AllDocumentSymbolKinds)
			flat = append(flat, flatSymbol{s.Name, s.Kind, container, location{r.Document.URI, s.Range}})
			visit(s.Children, s.Name)
		}
	}
	if visit(tree, ""); client.SymbolTree {
		return tree, err
	}
	return flat, err
}

func workspaceSymbols(ctx context.Context, r *request) (any, error) {
	var params struct {
		Query string `json:"query"`
	}
	if err := engine.Decode(r.Params, &params); err != nil {
		return nil, err
	}
	if r.View.Settings.Workspace.SymbolScope == config.ScopeCurrentProject && len(r.View.Documents) > 0 {
		return r.symbolsOfProject(ctx, r.View.Documents[0], params)
	}
	if err := r.coverEverything(ctx); err != nil || len(r.load)+len(r.View.Documents) == 0 {
		return nil, err
	}
	return r.findSymbols(ctx, params)
}

func (r *request) findSymbols(ctx context.Context, params any) ([]flatSymbol, error) {
	found, err := decoded[[]flatSymbol](r.ask(ctx, r.Method, params))
	for i := range found {
		found[i].Kind = declaredKind(found[i].Kind, r.client().AllWorkspaceSymbolKinds)
	}
	return found, err
}

// symbolsOfProject filters, since the process searches whatever is loaded.
func (r *request) symbolsOfProject(ctx context.Context, document *text.Document, params any) ([]flatSymbol, error) {
	configPath, err := r.about(document).configPath(ctx)
	if err != nil {
		return nil, err
	}
	found, err := r.findSymbols(ctx, params)
	if err != nil || configPath == "" {
		return found, err
	}
	files, err := r.engine.projects.filesOf(ctx, configPath)
	return slices.DeleteFunc(found, func(s flatSymbol) bool {
		_, listed := slices.BinarySearch(files, r.View.Names.Path(s.Location.URI))
		return !listed
	}), err
}

func foldingRanges(ctx context.Context, r *request) (any, error) {
	folds, err := decoded[[]struct {
		StartLine uint32 `json:"startLine"`
		EndLine   uint32 `json:"endLine"`
		Kind      string `json:"kind,omitzero"`
	}](r.engine.server.ask(ctx, r.query(r.Method, r.whole())))
	kept := folds[:0]
	for _, fold := range folds {
		if limit := r.client().FoldingLimit; fold.EndLine > fold.StartLine && (limit == 0 || len(kept) < limit) {
			kept = append(kept, fold)
		}
	}
	return kept, err
}
