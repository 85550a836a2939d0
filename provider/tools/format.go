package tools

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

// format answers in place of the engine for a document that has a formatter.
func (a *addon) format(ctx context.Context, request *engine.Request, next engine.Handler) (any, error) {
	document := request.Document
	chain := a.sources.serving(config.MethodFormatting, request.View, document)
	if len(chain) == 0 {
		return next(ctx, request)
	}
	var params struct {
		Range *lsp.Range `json:"range"`
		Typed string     `json:"ch"`
	}
	if err := engine.Decode(request.Params, &params); err != nil {
		return nil, err
	}
	j := newJob(request.View, document, a.pool)
	var selection *span
	switch request.Method {
	case "textDocument/onTypeFormatting":
		// TypeScript's style would fight the formatter's; closing a JSX tag does not.
		if params.Typed == ">" {
			return next(ctx, request)
		}
		return []lsp.TextEdit{}, nil
	case "textDocument/rangeFormatting":
		if params.Range == nil {
			return nil, engine.InvalidParams("range is missing")
		}
		selected := j.span(document, *params.Range)
		selection = &selected
	}
	edits, err := runChain(ctx, chain, j, selection)
	if err != nil {
		// Editors that format on save often drop the error of the reply.
		err = fmt.Errorf("the text was not formatted: %w", err)
		a.show(err)
		return nil, err
	}
	return textEdits(document, j.shift, edits), nil
}

// runChain passes the text through each formatter. One failure fails them all.
func runChain(ctx context.Context, chain []*source, j job, selection *span) ([]text.Splice, error) {
	original := j.text
	if strings.TrimSpace(original.String()) == "" {
		return nil, nil
	}
	var passed *span
	if len(chain) == 1 && chain[0].has(methodRangeFormatting) {
		passed = selection
	}
	var names []string
	for _, s := range chain {
		formatted, err := s.format(ctx, j, passed)
		switch {
		case err != nil:
			return nil, err
		case strings.TrimSpace(formatted) == "":
			return nil, fmt.Errorf("%s printed nothing", s.name)
		case !utf8.ValidString(formatted):
			return nil, fmt.Errorf("%s printed text that is not UTF-8", s.name)
		}
		j.text = text.New(strings.TrimPrefix(formatted, byteOrderMark))
		names = append(names, s.name)
	}
	edits := minimalEdits(original, j.text.String())
	// Part of a formatter's changes can be half of a move, which loses code.
	if selection != passed && slices.ContainsFunc(edits, func(e text.Splice) bool { return e.End < selection.start || e.Start > selection.end }) {
		return nil, fmt.Errorf("%s can only format the whole document, and would change text outside the range", strings.Join(names, " with "))
	}
	return edits, nil
}
