package native

import (
	"context"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
)

type hint struct {
	Position lsp.Position      `json:"position"`
	Label    jsontext.Value    `json:"label"`
	Kind     lsp.InlayHintKind `json:"kind,omitzero"`
	Before   bool              `json:"paddingLeft,omitzero"`
	After    bool              `json:"paddingRight,omitzero"`
}

// text joins a label's parts.
func (h hint) text() string {
	var whole string
	var parts []struct {
		Value string `json:"value"`
	}
	if engine.Convert(h.Label, &parts) != nil {
		_ = engine.Convert(h.Label, &whole) // A label is one or the other.
		return whole
	}
	var joined strings.Builder
	for _, part := range parts {
		joined.WriteString(part.Value)
	}
	return joined.String()
}

func inlayHints(ctx context.Context, r *request) (any, error) {
	settings := r.View.Settings.InlayHints
	var asked documentParams
	if err := engine.Decode(r.Params, &asked); err != nil || asked.Range == nil || !settings.Enable {
		return nil, err
	}
	start, end := r.Document.Offsets(*asked.Range)
	found, err := decoded[[]hint](r.forward(ctx))
	kept := found[:0]
	for _, h := range found {
		// The process also gives the hints of every node that only touches the range.
		if offset := r.Document.Offset(h.Position); offset < start || offset > end {
			continue
		}
		if settings.MaxLength > 0 {
			if label := []rune(h.text()); len(label) > settings.MaxLength {
				h.Label = engine.Encode(string(label[:settings.MaxLength-1]) + "…")
			}
		}
		kept = append(kept, h)
	}
	return kept, err
}
