package translate

import (
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

type selectionParams struct {
	Positions []lsp.Position `json:"positions"`
}

type selection struct {
	Span   text.Span  `json:"textSpan"`
	Parent *selection `json:"parent"`
}

func selectionRange(c *call, params selectionParams) ([]*lsp.SelectionRange, error) {
	locations := make([]text.Location, len(params.Positions))
	for i, position := range params.Positions {
		locations[i] = c.Document.PositionLocation(position)
	}
	found, err := ask[[]*selection](c, "selectionRange", struct {
		tsserver.FileArgs
		Locations []text.Location `json:"locations"`
	}{c.file(), locations})
	ranges := make([]*lsp.SelectionRange, len(found))
	for i, innermost := range found {
		ranges[i] = innermost.in(c.Document)
	}
	return ranges, err
}

func (s *selection) in(document *text.Document) *lsp.SelectionRange {
	if s == nil {
		return nil
	}
	return &lsp.SelectionRange{Range: document.SpanRange(s.Span), Parent: s.Parent.in(document)}
}
