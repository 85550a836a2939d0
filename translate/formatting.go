package translate

import (
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

type formattingOptions struct {
	engine.Indentation
	TrimTrailingWhitespace *bool `json:"trimTrailingWhitespace"`
	InsertFinalNewline     bool  `json:"insertFinalNewline"`
}

type formattingParams struct {
	Range   *lsp.Range        `json:"range"`
	Options formattingOptions `json:"options"`
}

// applyOptions lays a request's options over the configured ones.
func (c *call) applyOptions(options formattingOptions) {
	indent(c.state.Format, options.Indentation)
	if options.TrimTrailingWhitespace != nil {
		c.state.Format["trimTrailingWhitespace"] = *options.TrimTrailingWhitespace
	}
}

func formatting(c *call, params formattingParams) ([]lsp.TextEdit, error) {
	document := c.Document
	if !c.View.Language(document).Formatting {
		return nil, nil
	}
	c.applyOptions(params.Options)
	end := document.OffsetLocation(document.Len())
	span := text.Span{Start: document.OffsetLocation(0), End: end}
	if params.Range != nil {
		span = document.RangeSpan(*params.Range)
	}
	edits, err := ask[[]tsserver.Edit](c, "format", struct {
		tsserver.LocationArgs
		EndLine   int `json:"endLine"`
		EndOffset int `json:"endOffset"`
	}{tsserver.LocationArgs{File: document.Path, Location: span.Start}, span.End.Line, span.End.Offset})
	if params.Options.InsertFinalNewline && params.Range == nil && strings.TrimSpace(document.Line(document.LineCount()-1)) != "" {
		edits = append(edits, tsserver.Edit{Span: text.Span{Start: end, End: end}, NewText: "\n"})
	}
	return textEdits(document, edits), err
}
