package native

import (
	"context"
	"slices"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/complete"
)

type lens struct {
	Range   lsp.Range    `json:"range"`
	Command *lsp.Command `json:"command,omitzero"`
	Data    struct {
		Kind     string `json:"kind"`
		URI      string `json:"uri"`
		Position int32  `json:"position"`
		// Version is ours: Position means nothing in another text.
		Version *int32 `json:"version,omitzero"`
	} `json:"data"`
}

func codeLenses(ctx context.Context, r *request) (any, error) {
	settings := r.language().CodeLens
	if !settings.References && !settings.Implementations {
		return []lens{}, nil
	}
	lenses, err := decoded[[]lens](r.forward(ctx))
	if err == nil && !settings.OnMembers {
		var outline []symbol
		outline, err = decoded[[]symbol](r.ask(ctx, documentSymbolMethod, r.whole()))
		members := map[lsp.Position]bool{}
		findMembers(outline, members)
		lenses = slices.DeleteFunc(lenses, func(l lens) bool { return members[l.Range.Start] })
	}
	for i := range lenses {
		// The process's range runs on to the end of the declaration, and LSP wants one line.
		name := complete.WordEnd(r.Document.String(), r.Document.Offset(lenses[i].Range.Start))
		lenses[i].Range.End, lenses[i].Data.Version = r.Document.Position(name), &r.Document.Version
	}
	return lenses, err
}

func findMembers(symbols []symbol, found map[lsp.Position]bool) {
	for _, s := range symbols {
		if s.Kind == lsp.SymbolKindClass || s.Kind == lsp.SymbolKindInterface || s.Kind == lsp.SymbolKindEnum {
			for _, member := range s.Children {
				found[member.SelectionRange.Start] = true
			}
		}
		findMembers(s.Children, found)
	}
}

func resolveCodeLens(ctx context.Context, r *request) (any, error) {
	var given lens
	if err := r.followUp(&given, "data.uri"); err != nil {
		return nil, err
	}
	if given.Data.Version != nil && *given.Data.Version != r.Document.Version {
		return nil, engine.ContentModified("the file has changed since this lens was made")
	}
	asked := lens{Range: processRange(r.Document, given.Range), Data: given.Data}
	asked.Data.URI, asked.Data.Version = processURI(r.Document.Path), nil
	if err := r.coverUsersOf(ctx, documentParams{Document: identify(r.Document.Path), Position: &asked.Range.Start}); err != nil {
		return nil, err
	}
	resolved, err := decoded[lens](r.ask(ctx, r.Method, asked))
	if given.Command = resolved.Command; err == nil && given.Command != nil && len(given.Command.Arguments) > 0 {
		given.Command.Arguments[0] = engine.Encode(r.Document.URI)
	}
	return given, err
}
