package translate

import (
	"slices"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/tsserver"
)

type onTypeParams struct {
	positionParams
	Character string            `json:"ch"`
	Options   formattingOptions `json:"options"`
}

// insertion is text to insert, with the caret's UTF-16 offset in it.
type insertion struct {
	NewText     string `json:"newText"`
	CaretOffset int    `json:"caretOffset"`
}

func onTypeFormatting(c *call, params onTypeParams) ([]lsp.TextEdit, error) {
	if params.Character == ">" {
		return closeTag(c, params.positionParams)
	}
	if !c.View.Language(c.Document).Formatting {
		return nil, nil
	}
	c.applyOptions(params.Options)
	edits, err := ask[[]tsserver.Edit](c, "formatonkey", struct {
		tsserver.LocationArgs
		Key string `json:"key"`
	}{c.at(params.Position), params.Character})
	return textEdits(c.Document, edits), err
}

func closeTag(c *call, params positionParams) ([]lsp.TextEdit, error) {
	if wanted := c.View.Settings.JSXCloseTag; !wanted.Enable || !slices.Contains(wanted.Languages, c.Document.ScriptLanguage()) {
		return nil, nil
	}
	tag, err := jsxClosingTag(c, params)
	if tag == nil {
		return nil, err
	}
	cursor := c.Document.Offset(params.Position)
	return []lsp.TextEdit{{Range: c.Document.Range(cursor, cursor), NewText: tag.NewText}}, nil
}

func jsxClosingTag(c *call, params positionParams) (*insertion, error) {
	return ask[*insertion](c, "jsxClosingTag", c.at(params.Position))
}
