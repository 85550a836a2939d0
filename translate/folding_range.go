package translate

import (
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
)

var foldingKinds = map[string]lsp.FoldingRangeKind{
	"comment": lsp.FoldingRangeKindComment, "imports": lsp.FoldingRangeKindImports, "region": lsp.FoldingRangeKindRegion,
}

func foldingRange(c *call) (any, error) {
	spans, err := ask[[]struct {
		Span text.Span `json:"textSpan"`
		Kind string    `json:"kind"`
	}](c, "getOutliningSpans", c.file())
	var folds []lsp.FoldingRange
	for _, span := range spans {
		whole := c.Document.SpanRange(span.Span)
		fold := lsp.FoldingRange{StartLine: whole.Start.Line, EndLine: whole.End.Line, Kind: foldingKinds[span.Kind]}
		// The closing line stays in view: it may go on, as with "} else {".
		end := c.Document.LocationOffset(span.Span.End)
		if span.Kind == "code" && fold.EndLine > fold.StartLine && strings.ContainsAny(c.Document.String()[end-1:end], "}])`>") {
			fold.EndLine--
		}
		if limit := c.View.Client.FoldingLimit; fold.EndLine > fold.StartLine && (limit == 0 || len(folds) < limit) {
			folds = append(folds, fold)
		}
	}
	return folds, err
}
