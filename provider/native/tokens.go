package native

import (
	"context"
	"slices"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/tokens"
)

const (
	fullTokensMethod = "textDocument/semanticTokens/full"
	// tokenSize counts the numbers that encode one token.
	tokenSize = 5
)

// fullTokens also answers a request for a delta, which the process does not know.
func fullTokens(ctx context.Context, r *request) (any, error) {
	var asked struct {
		PreviousID string `json:"previousResultId"`
	}
	if _, err := r.place(&asked); err != nil {
		return nil, err
	}
	found, err := r.tokens(ctx, fullTokensMethod, r.whole())
	if err != nil {
		return nil, err
	}
	return r.engine.tokens.Answer(r.View.Session, r.Document.Path, asked.PreviousID, found), nil
}

func rangeTokens(ctx context.Context, r *request) (any, error) {
	params, err := r.place()
	if err != nil {
		return nil, err
	}
	return r.tokens(ctx, r.Method, params)
}

// tokens renumbers for our legend. The process uses only names from it, but in its own order.
func (r *request) tokens(ctx context.Context, method string, params documentParams) (*lsp.SemanticTokens, error) {
	found, err := decoded[lsp.SemanticTokens](r.engine.server.ask(ctx, r.query(method, params)))
	if err != nil {
		return nil, err
	}
	theirs := r.engine.server.tokenLegend()
	types, modifiers := placesIn(tokens.Legend.TokenTypes, theirs.TokenTypes), placesIn(tokens.Legend.TokenModifiers, theirs.TokenModifiers)

	data := make([]uint32, 0, len(found.Data))
	var read, written lsp.Position
	for token := range slices.Chunk(found.Data[:len(found.Data)/tokenSize*tokenSize], tokenSize) {
		if token[0] > 0 {
			read = lsp.Position{Line: read.Line + token[0]}
		}
		read.Character += token[1]
		if int(token[3]) >= len(types) || types[token[3]] < 0 {
			continue
		}
		var bits uint32
		for their, our := range modifiers {
			if token[4]&(1<<their) != 0 && our >= 0 {
				bits |= 1 << our
			}
		}
		span := r.span(r.Document.Path, lsp.Range{Start: read, End: lsp.Position{Line: read.Line, Character: read.Character + token[2]}})
		if span.Start.Line > written.Line {
			written.Character = 0
		}
		data = append(data, span.Start.Line-written.Line, span.Start.Character-written.Character,
			span.End.Character-span.Start.Character, uint32(types[token[3]]), bits)
		written = span.Start
	}
	return &lsp.SemanticTokens{Data: data}, nil
}

// placesIn gives each name's index in list, or -1.
func placesIn(list, names []string) []int {
	places := make([]int, len(names))
	for i, name := range names {
		places[i] = slices.Index(list, name)
	}
	return places
}
