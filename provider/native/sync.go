package native

import (
	"bytes"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/internal/text"
)

// held is what a process has been told.
type held struct {
	files   map[string]*text.Document
	version int32

	// style is the source of preferences, kept to save encoding them again.
	style       style
	preferences jsontext.Value
}

// plan is what separates a process from the state that a query needs.
type plan struct {
	open, change, close []*text.Document
	// rewinds says that a change brings back an earlier version, for a request that began before an edit.
	rewinds bool
	style   style
	// preferences is nil when the process has them already.
	preferences jsontext.Value
}

func (p plan) opensOrCloses() bool { return len(p.open)+len(p.close) > 0 }

func (p plan) empty() bool { return !p.opensOrCloses() && len(p.change) == 0 && p.preferences == nil }

func (h *held) planFor(q query) plan {
	p := plan{style: h.style}
	if !q.anyPreferences || h.preferences == nil {
		p.style = styleFor(q.view, q.about)
	}
	if p.style != h.style {
		if wanted := p.style.preferences(); !bytes.Equal(wanted, h.preferences) {
			p.preferences = wanted
		}
	}
	wanted := make(map[string]bool, len(h.files))
	for _, document := range slices.Concat(q.view.Documents, q.view.Neighbours) {
		// A revision would declare the real file's globals a second time.
		if wanted[document.Path] || languageOf(document) == "" || document.IsRevision() && document != q.about {
			continue
		}
		wanted[document.Path] = true
		switch before := h.files[document.Path]; {
		case before == nil:
			p.open = append(p.open, document)
		case languageOf(before) != languageOf(document):
			p.close, p.open = append(p.close, before), append(p.open, document)
		case before.Text != document.Text && before.String() != document.String():
			p.change, p.rewinds = append(p.change, document), p.rewinds || document.Version < before.Version
		default:
			h.files[document.Path] = document // Equal pointers make the next comparison free.
		}
	}
	for path, document := range h.files {
		if !wanted[path] {
			p.close = append(p.close, document)
		}
	}
	return p
}

// languageOf is "" for a language that only a tsserver plugin knows.
func languageOf(document *text.Document) string {
	if isJSON(document.Path) {
		return "json"
	}
	return document.ScriptLanguage()
}

type versionedDocument struct {
	URI        string  `json:"uri"`
	Version    int32   `json:"version,omitzero"`
	LanguageID string  `json:"languageId,omitzero"`
	Text       *string `json:"text,omitzero"`
}

type contentChange struct {
	Range lsp.Range `json:"range"`
	Text  string    `json:"text"`
}

type syncParams struct {
	Document versionedDocument `json:"textDocument"`
	Changes  []contentChange   `json:"contentChanges,omitzero"`
}

// carryOut ignores a failed send: the process has ended, and the request that follows will say why.
func (h *held) carryOut(p plan, conn *rpc.Conn) {
	if h.files == nil {
		h.files = map[string]*text.Document{}
	}
	if h.style = p.style; p.preferences != nil {
		h.preferences = p.preferences
		_ = conn.Notify("workspace/didChangeConfiguration", jsontext.Value(`{"settings":{"js/ts":`+string(p.preferences)+`}}`))
	}
	h.version++
	for _, document := range p.change {
		before := h.files[document.Path]
		splice := text.Difference(before.String(), document.String())
		span := lsp.Range{Start: before.PositionOf(splice.Start, text.UTF16), End: before.PositionOf(splice.End, text.UTF16)}
		h.files[document.Path] = document
		_ = conn.Notify("textDocument/didChange", syncParams{
			versionedDocument{URI: processURI(document.Path), Version: h.version}, []contentChange{{span, splice.Text}},
		})
	}
	// Opening a file unloads the projects that have none open, so closes come
	// last, except where a close and an open may name one file.
	var last []*text.Document
	for _, document := range p.close {
		if slices.ContainsFunc(p.open, func(d *text.Document) bool { return strings.EqualFold(d.Path, document.Path) }) {
			h.close(document, conn)
		} else {
			last = append(last, document)
		}
	}
	for _, document := range p.open {
		h.files[document.Path] = document
		_ = conn.Notify("textDocument/didOpen", syncParams{Document: versionedDocument{
			processURI(document.Path), h.version, languageOf(document), new(document.String()),
		}})
	}
	for _, document := range last {
		h.close(document, conn)
	}
}

func (h *held) close(document *text.Document, conn *rpc.Conn) {
	delete(h.files, document.Path)
	_ = conn.Notify("textDocument/didClose", syncParams{Document: versionedDocument{URI: processURI(document.Path)}})
}

func reportChanges(changes []engine.FileChange, conn *rpc.Conn) {
	type event struct {
		URI  string             `json:"uri"`
		Type lsp.FileChangeType `json:"type"`
	}
	var params struct {
		Changes []event `json:"changes"`
	}
	for _, change := range changes {
		params.Changes = append(params.Changes, event{processURI(change.Path), change.Type})
	}
	if params.Changes != nil {
		_ = conn.Notify("workspace/didChangeWatchedFiles", params)
	}
}
