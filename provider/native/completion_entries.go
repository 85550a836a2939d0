package native

import (
	"bytes"
	"cmp"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
)

// entries is the process's completion list.
type entries struct {
	IsIncomplete bool `json:"isIncomplete"`
	Defaults     struct {
		CommitCharacters []string   `json:"commitCharacters"`
		Edit             *entryEdit `json:"editRange"`
	} `json:"itemDefaults"`
	Items []sketch `json:"items"`
}

// sketch is as much of an entry as choosing needs. Of thousands, few are ever shown and decoded.
type sketch struct {
	label, sortText string
	kind            lsp.CompletionItemKind
	hasEdit         bool
	isImport        bool
	raw             jsontext.Value
}

// UnmarshalJSONFrom finds members by their bare quotes, which cannot stand inside a string of compact JSON.
func (s *sketch) UnmarshalJSONFrom(decoder *jsontext.Decoder) error {
	raw, err := decoder.ReadValue()
	if err != nil {
		return err
	}
	s.raw = raw.Clone()
	label, plainLabel := plainString(raw, `{"label":"`)
	sortText, plainSortText := plainString(raw, `"sortText":"`)
	if !plainLabel || !plainSortText {
		e, err := s.entry()
		s.label, s.sortText, s.kind, s.hasEdit, s.isImport = e.Label, e.SortText, e.Kind, e.Edit != nil, bytes.Contains(e.Data, importMember)
		return err
	}
	_, rest, _ := bytes.Cut(raw, []byte(`"kind":`))
	kind, _ := strconv.ParseUint(string(rest[:max(bytes.IndexAny(rest, ",}"), 0)]), 10, 32) // An entry need not have one.
	s.label, s.sortText, s.kind = label, sortText, lsp.CompletionItemKind(kind)
	s.hasEdit, s.isImport = bytes.Contains(raw, []byte(`"textEdit":`)), bytes.Contains(raw, importMember)
	return nil
}

var importMember = []byte(`"autoImport":`)

// plainString finds the string that opening begins, unless it has escapes.
func plainString(raw []byte, opening string) (value string, plain bool) {
	_, rest, found := bytes.Cut(raw, []byte(opening))
	content, _, _ := bytes.Cut(rest, []byte(`"`))
	return string(content), found && !bytes.Contains(content, []byte(`\`))
}

func (s *sketch) entry() (e entry, err error) {
	err = engine.Convert(s.raw, &e)
	return e, err
}

type entry struct {
	Label            string                          `json:"label"`
	LabelDetails     *lsp.CompletionItemLabelDetails `json:"labelDetails,omitzero"`
	Kind             lsp.CompletionItemKind          `json:"kind,omitzero"`
	Tags             []lsp.CompletionItemTag         `json:"tags,omitzero"`
	Detail           string                          `json:"detail,omitzero"`
	Documentation    *markup                         `json:"documentation,omitzero"`
	Preselect        bool                            `json:"preselect,omitzero"`
	SortText         string                          `json:"sortText,omitzero"`
	FilterText       string                          `json:"filterText,omitzero"`
	InsertText       string                          `json:"insertText,omitzero"`
	Format           lsp.InsertTextFormat            `json:"insertTextFormat,omitzero"`
	Edit             *entryEdit                      `json:"textEdit,omitzero"`
	OtherEdits       []lsp.TextEdit                  `json:"additionalTextEdits,omitzero"`
	CommitCharacters []string                        `json:"commitCharacters,omitzero"`
	Data             jsontext.Value                  `json:"data,omitzero"`
}

// entryEdit has either Range or the other two.
type entryEdit struct {
	NewText string     `json:"newText"`
	Range   *lsp.Range `json:"range,omitzero"`
	Insert  *lsp.Range `json:"insert,omitzero"`
	Replace *lsp.Range `json:"replace,omitzero"`
}

func (e *entry) newText() string {
	if e.Edit != nil {
		return e.Edit.NewText
	}
	return cmp.Or(e.InsertText, e.Label)
}
