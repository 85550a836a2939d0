package translate

import (
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
)

type linkedSpans struct {
	Ranges      []text.Span `json:"ranges"`
	WordPattern *string     `json:"wordPattern"`
}

func mayHoldJSX(document *text.Document) bool { return document.ScriptLanguage() != "typescript" }

func linkedEditingRange(c *call, params positionParams) (*lsp.LinkedEditingRanges, error) {
	if !mayHoldJSX(c.Document) {
		return nil, nil
	}
	found, err := ask[*linkedSpans](c, "linkedEditingRange", c.at(params.Position))
	if found == nil {
		return nil, err
	}
	linked := &lsp.LinkedEditingRanges{WordPattern: found.WordPattern}
	for _, span := range found.Ranges {
		linked.Ranges = append(linked.Ranges, c.Document.SpanRange(span))
	}
	return linked, nil
}
