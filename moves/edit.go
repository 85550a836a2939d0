package moves

import (
	"slices"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

// Edit is a WorkspaceEdit of text alone, whose URIs keep their spelling.
type Edit struct {
	Changes         map[string][]lsp.TextEdit `json:"changes,omitzero"`
	DocumentChanges []DocumentEdit            `json:"documentChanges,omitzero"`
}

// DocumentEdit is LSP's TextDocumentEdit.
type DocumentEdit struct {
	TextDocument struct {
		URI     string `json:"uri"`
		Version *int32 `json:"version"`
	} `json:"textDocument"`
	Edits []lsp.TextEdit `json:"edits"`
}

// Add merges in another engine's edit. Where both change one range, the first stands.
func (e *Edit) Add(other Edit) {
	merge := func(edits, more []lsp.TextEdit) []lsp.TextEdit {
		return append(edits, slices.DeleteFunc(slices.Clone(more), func(edit lsp.TextEdit) bool {
			return slices.ContainsFunc(edits, func(known lsp.TextEdit) bool { return known.Range == edit.Range })
		})...)
	}
	for name, edits := range other.Changes {
		if e.Changes == nil {
			e.Changes = map[string][]lsp.TextEdit{}
		}
		e.Changes[name] = merge(e.Changes[name], edits)
	}
	for _, step := range other.DocumentChanges {
		identity := text.Identity(step.TextDocument.URI)
		if i := slices.IndexFunc(e.DocumentChanges, func(known DocumentEdit) bool { return text.Identity(known.TextDocument.URI) == identity }); i >= 0 {
			e.DocumentChanges[i].Edits = merge(e.DocumentChanges[i].Edits, step.Edits)
		} else {
			e.DocumentChanges = append(e.DocumentChanges, step)
		}
	}
}

func (e *Edit) typed() (edit lsp.WorkspaceEdit) {
	for _, step := range e.DocumentChanges {
		converted := &lsp.TextDocumentEdit{}
		converted.TextDocument.URI, converted.TextDocument.Version = uri.URI(step.TextDocument.URI), step.TextDocument.Version
		for i := range step.Edits {
			converted.Edits = append(converted.Edits, &step.Edits[i])
		}
		edit.DocumentChanges = append(edit.DocumentChanges, converted)
	}
	if edit.DocumentChanges == nil {
		edit.Changes = map[uri.URI][]lsp.TextEdit{}
		for name, edits := range e.Changes {
			edit.Changes[uri.URI(name)] = edits
		}
	}
	return edit
}

// asChanges is the plain form, which ts-bridge's users expect even when it is empty.
func (e *Edit) asChanges() jsontext.Value {
	plain := Edit{Changes: map[string][]lsp.TextEdit{}}
	if e != nil {
		plain.Add(Edit{Changes: e.Changes})
		for _, step := range e.DocumentChanges {
			plain.Changes[step.TextDocument.URI] = step.Edits
		}
	}
	return engine.Encode(plain)
}
