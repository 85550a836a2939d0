package translate

import (
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

type hint struct {
	Text     string        `json:"text"`
	Position text.Location `json:"position"`
	Kind     string        `json:"kind"`
	Before   *bool         `json:"whitespaceBefore"`
	After    *bool         `json:"whitespaceAfter"`
	Parts    []struct {
		Text string             `json:"text"`
		Span *tsserver.FileSpan `json:"span"`
	} `json:"displayParts"`
}

var hintKinds = map[string]lsp.InlayHintKind{"Type": lsp.InlayHintKindType, "Parameter": lsp.InlayHintKindParameter}

func inlayHint(c *call, params rangeParams) ([]lsp.InlayHint, error) {
	if !c.View.Settings.InlayHints.Enable {
		return nil, nil
	}
	start, end := c.Document.Offsets(params.Range)
	if end-start > largeStretch {
		c.rank.Priority = tsserver.Checking
	}
	found, err := ask[[]hint](c, "provideInlayHints", c.stretch(start, end))
	var hints []lsp.InlayHint
	for _, h := range found {
		// tsserver also gives the hints of every node that only touches the range.
		if offset := c.Document.LocationOffset(h.Position); offset >= start && offset <= end {
			hints = append(hints, lsp.InlayHint{
				Position: c.Document.Position(offset), Label: c.hintLabel(h), Kind: hintKinds[h.Kind], PaddingLeft: h.Before, PaddingRight: h.After,
			})
		}
	}
	return hints, err
}

// hintLabel uses parts only where one of them leads somewhere.
func (c *call) hintLabel(h hint) lsp.InlayHintLabel {
	var parts lsp.InlayHintLabelPartSlice
	whole, linked := h.Text, false
	for _, part := range h.Parts {
		whole += part.Text
		labelPart := lsp.InlayHintLabelPart{Value: part.Text}
		if part.Span != nil {
			labelPart.Location, linked = c.location(*part.Span), true
		}
		if part.Text != "" {
			parts = append(parts, labelPart)
		}
	}
	if limit, characters := c.View.Settings.InlayHints.MaxLength, []rune(whole); limit > 0 && len(characters) > limit {
		return lsp.String(string(characters[:limit-1]) + "…")
	}
	if linked {
		return parts
	}
	return lsp.String(whole)
}
