package translate

import (
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

type hoverParams struct {
	positionParams
	VerbosityLevel int `json:"verbosityLevel"`
}

type quickInfo struct {
	text.Span
	tsserver.Documented
	DisplayString        string `json:"displayString"`
	CanIncreaseVerbosity *bool  `json:"canIncreaseVerbosityLevel"`
}

type hoverResult struct {
	Contents             *lsp.MarkupContent `json:"contents"`
	Range                lsp.Range          `json:"range"`
	CanIncreaseVerbosity *bool              `json:"canIncreaseVerbosityLevel,omitzero"`
}

func hover(c *call, params hoverParams) (*hoverResult, error) {
	arguments := struct {
		tsserver.LocationArgs
		VerbosityLevel *int `json:"verbosityLevel,omitzero"`
	}{LocationArgs: c.at(params.Position)}
	if params.VerbosityLevel > 0 {
		if err := c.engine.pair.Require(5, 9, "verbosityLevel"); err != nil {
			return nil, err
		}
	}
	if params.VerbosityLevel > 0 || c.View.Settings.Hover.Verbosity {
		arguments.VerbosityLevel = &params.VerbosityLevel
	}
	info, err := ask[quickInfo](c, "quickinfo", arguments)
	m := markup{c.files, c.View.Client.HoverMarkdown}
	contents := m.content(append([]string{m.codeBlock(info.DisplayString)}, m.documentation(info.Documented)...)...)
	if err != nil || contents.Value == "" {
		return nil, err
	}
	return &hoverResult{contents, c.Document.SpanRange(info.Span), info.CanIncreaseVerbosity}, nil
}
