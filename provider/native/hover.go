package native

import (
	"bytes"
	"context"

	lsp "go.lsp.dev/protocol"
)

type hoverResult struct {
	Contents markup     `json:"contents"`
	Range    *lsp.Range `json:"range,omitzero"`
	// Expandable is the process's name for CanIncrease.
	Expandable  bool  `json:"canIncreaseVerbosity,omitzero"`
	CanIncrease *bool `json:"canIncreaseVerbosityLevel,omitzero"`
}

func hover(ctx context.Context, r *request) (any, error) {
	var params struct {
		documentParams
		Verbosity int32 `json:"verbosityLevel,omitzero"`
	}
	var rest []any
	verbose := r.View.Settings.Hover.Verbosity
	if verbose {
		rest = append(rest, &params)
	}
	var err error
	if params.documentParams, err = r.place(rest...); err != nil {
		return nil, err
	}
	raw, err := r.ask(ctx, r.Method, params)
	if rest, expandable := bytes.CutSuffix(raw, []byte(`,"canIncreaseVerbosity":true}`)); expandable && !verbose {
		raw = append(rest, '}')
	}
	asItIs := r.client().HoverMarkdown && !verbose && !bytes.Contains(raw, []byte("](")) && !bytes.Contains(raw, []byte(`"canIncrease`))
	if err != nil || asItIs {
		return raw, err
	}
	result, err := decoded[*hoverResult](raw, nil)
	if result == nil {
		return nil, err
	}
	r.adapt(&result.Contents, r.client().HoverMarkdown)
	if verbose {
		result.CanIncrease = new(result.Expandable)
	}
	result.Expandable = false
	return result, nil
}
