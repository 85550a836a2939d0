package translate

import (
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

var highlightKinds = map[string]lsp.DocumentHighlightKind{
	"none":             lsp.DocumentHighlightKindText,
	"reference":        lsp.DocumentHighlightKindRead,
	"definition":       lsp.DocumentHighlightKindWrite,
	"writtenReference": lsp.DocumentHighlightKindWrite,
}

func documentHighlight(c *call, params positionParams) ([]lsp.DocumentHighlight, error) {
	found, err := ask[[]struct {
		File  string `json:"file"`
		Spans []struct {
			text.Span
			Kind string `json:"kind"`
		} `json:"highlightSpans"`
	}](c, "documentHighlights", struct {
		tsserver.LocationArgs
		FilesToSearch []string `json:"filesToSearch"`
	}{c.at(params.Position), []string{c.Document.Path}})
	var highlights []lsp.DocumentHighlight
	for _, file := range found {
		for _, span := range file.Spans {
			if text.CleanPath(file.File) == c.Document.Path {
				highlights = append(highlights, lsp.DocumentHighlight{Range: c.Document.SpanRange(span.Span), Kind: highlightKinds[span.Kind]})
			}
		}
	}
	return highlights, err
}
