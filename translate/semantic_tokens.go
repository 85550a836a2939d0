package translate

import (
	"cmp"
	"fmt"
	"slices"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/tokens"
	"github.com/tsferry/tsferry/tsserver"
)

const (
	// Tokens for more text than this yield to typing, like a check.
	largeStretch = 32 << 10
	// maxFullTokens is the largest file that gets tokens all at once.
	maxFullTokens = 2 << 20
)

type fullTokensParams struct {
	PreviousResultID string `json:"previousResultId"`
}

func semanticTokensFull(c *call, params fullTokensParams) (any, error) {
	if c.Document.Len() > maxFullTokens {
		return nil, fmt.Errorf("a file over %d MiB gets semantic tokens only by range", maxFullTokens>>20)
	}
	found, err := c.tokensBetween(0, c.Document.Len())
	if err != nil {
		return nil, err
	}
	return c.engine.tokens.Answer(c.View.Session, c.Document.Path, params.PreviousResultID, found), nil
}

func semanticTokensRange(c *call, params rangeParams) (*lsp.SemanticTokens, error) {
	return c.tokensBetween(c.Document.Offsets(params.Range))
}

func (c *call) tokensBetween(start, end int) (*lsp.SemanticTokens, error) {
	if err := c.engine.pair.Require(4, 1, "semantic tokens"); err != nil {
		return nil, err
	}
	if end-start > largeStretch {
		c.rank.Priority = tsserver.Checking
	}
	found, err := ask[struct {
		Spans []int `json:"spans"`
	}](c, "encodedSemanticClassifications-full", struct {
		tsserver.StretchArgs
		Format string `json:"format"`
	}{c.stretch(start, end), "2020"})
	// Each is a UTF-16 offset, a length and a code. A plugin's need not be in order.
	spans := slices.Collect(slices.Chunk(found.Spans[:len(found.Spans)/3*3], 3))
	slices.SortStableFunc(spans, func(a, b []int) int { return cmp.Compare(a[0], b[0]) })
	result := &lsp.SemanticTokens{Data: make([]uint32, 0, 5*len(spans))}
	var last lsp.Position
	for _, span := range spans {
		token := c.Document.Range(c.Document.UTF16Offset(span[0]), c.Document.UTF16Offset(span[0]+span[1]))
		kind, column := span[2]>>8-1, token.Start.Character
		if kind < 0 || kind >= len(tokens.Legend.TokenTypes) || token.End.Line != token.Start.Line {
			continue
		}
		if token.Start.Line == last.Line {
			column -= last.Character
		}
		result.Data = append(result.Data, token.Start.Line-last.Line, column, token.End.Character-token.Start.Character, uint32(kind), uint32(span[2]&0xFF))
		last = token.Start
	}
	return result, err
}
