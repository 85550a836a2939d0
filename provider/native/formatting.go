package native

import (
	"context"
	"slices"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
)

type formatParams struct {
	documentParams
	Character string `json:"ch,omitzero"`
	Options   struct {
		TabSize      uint32 `json:"tabSize"`
		InsertSpaces bool   `json:"insertSpaces"`
		TrimSpaces   *bool  `json:"trimTrailingWhitespace,omitzero"`
	} `json:"options"`
}

// format answers for a document, a range and a typed character.
func format(ctx context.Context, r *request) (any, error) {
	// The process insists on both options; those that the editor leaves out keep these values.
	var params formatParams
	usual, configured := r.View.IndentationOf(r.Document), r.language().Format
	params.Options.TabSize, params.Options.InsertSpaces = uint32(usual.TabSize), *usual.InsertSpaces
	if size, ok := configured["tabSize"].(float64); ok {
		params.Options.TabSize = uint32(size)
	}
	if spaces, ok := configured["convertTabsToSpaces"].(bool); ok {
		params.Options.InsertSpaces = spaces
	}
	var err error
	if params.documentParams, err = r.place(&params); err != nil {
		return nil, err
	}
	if params.Options.TabSize == 0 {
		params.Options.TabSize = uint32(usual.TabSize)
	}
	if params.Character == ">" {
		return r.closeTagOnType(ctx, params.documentParams)
	}
	if !r.language().Formatting {
		return nil, nil
	}
	edits, err := decoded[[]lsp.TextEdit](r.engine.server.ask(ctx, r.query(r.Method, params)))
	return textEdits(r.Document, edits), err
}

func (r *request) closeTagOnType(ctx context.Context, params documentParams) ([]lsp.TextEdit, error) {
	if settings := r.View.Settings.JSXCloseTag; !settings.Enable || !slices.Contains(settings.Languages, r.Document.ScriptLanguage()) {
		return nil, nil
	}
	tag, err := r.closingTag(ctx, params)
	if tag == "" {
		return nil, err
	}
	cursor := r.position(r.Document.Path, *params.Position)
	return []lsp.TextEdit{{Range: lsp.Range{Start: cursor, End: cursor}, NewText: tag}}, nil
}

func jsxClosingTag(ctx context.Context, r *request) (any, error) {
	params, err := r.place()
	if err != nil {
		return nil, err
	}
	tag, err := r.closingTag(ctx, params)
	if tag == "" {
		return nil, err
	}
	return struct {
		NewText     string `json:"newText"`
		CaretOffset int    `json:"caretOffset"`
	}{NewText: tag}, nil
}

// closingTag uses the request that the process has for Visual Studio, which answers with a snippet.
func (r *request) closingTag(ctx context.Context, params documentParams) (string, error) {
	if params.Position == nil {
		return "", engine.InvalidParams("position is missing")
	}
	insertion, err := decoded[struct {
		Edit lsp.TextEdit `json:"_vs_textEdit"`
	}](r.ask(ctx, "textDocument/_vs_onAutoInsert", struct {
		Document  identifier    `json:"_vs_textDocument"`
		Position  *lsp.Position `json:"_vs_position"`
		Character string        `json:"_vs_ch"`
	}{params.Document, params.Position, ">"}))
	return strings.ReplaceAll(strings.TrimPrefix(insertion.Edit.NewText, "$0"), `\$`, "$"), err
}
