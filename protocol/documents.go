package protocol

import (
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/internal/text"
)

type openDocument struct {
	*text.Document
	root    *root
	route   *route
	unsaved bool
	// lost is set once an edit could not be applied, until the editor sends the whole text.
	lost error
}

// documents are what one editor has open.
type documents struct {
	byIdentity map[string]*openDocument
	// recent has the last touched first.
	recent []*openDocument
}

func (d *documents) find(uri string) *openDocument { return d.byIdentity[text.Identity(uri)] }

func (d *documents) remove(open *openDocument) {
	delete(d.byIdentity, text.Identity(open.URI))
	d.recent = slices.DeleteFunc(d.recent, func(other *openDocument) bool { return other == open })
}

func (d *documents) touch(open *openDocument) {
	if len(d.recent) > 0 && d.recent[0] == open {
		return
	}
	if d.remove(open); d.byIdentity == nil {
		d.byIdentity = map[string]*openDocument{}
	}
	d.byIdentity[text.Identity(open.URI)] = open
	d.recent = slices.Insert(d.recent, 0, open)
}

type syncParams struct {
	TextDocument struct {
		URI        string  `json:"uri"`
		LanguageID string  `json:"languageId"`
		Version    int32   `json:"version"`
		Text       *string `json:"text"`
	} `json:"textDocument"`
	ContentChanges []text.Change `json:"contentChanges"`
}

func (s *session) didOpen(raw jsontext.Value) error {
	var params syncParams
	if err := engine.Decode(raw, &params); err != nil {
		return err
	}
	item := params.TextDocument
	if item.URI == "" || item.Text == nil {
		return engine.InvalidParams("textDocument needs uri and text")
	}
	if again := s.documents.find(item.URI); again != nil {
		s.documents.remove(again)
	}
	open := &openDocument{Document: &text.Document{
		Text: text.New(*item.Text), URI: item.URI, Path: s.names.Path(item.URI),
		LanguageID: item.LanguageID, Version: item.Version, Encoding: s.client.Encoding, Open: true,
	}}
	saved, err := text.ReadFile(open.Path)
	open.unsaved = err != nil || saved != open.String()
	s.documents.touch(open)
	s.place(open)
	s.ledger.opened(open.Document, open.root.settings)
	s.changedDocument(engine.Opened, open, nil)
	s.pullIndentation(open)
	return nil
}

func (s *session) didChange(raw jsontext.Value) error {
	var params syncParams
	if err := engine.Decode(raw, &params); err != nil {
		var named struct {
			TextDocument identifier `json:"textDocument"`
		}
		_ = engine.Decode(raw, &named)
		return s.lose(named.TextDocument.URI, err)
	}
	open := s.documents.find(params.TextDocument.URI)
	if open == nil {
		return nil
	}
	if slices.ContainsFunc(params.ContentChanges, func(change text.Change) bool { return change.Range == nil }) {
		open.lost = nil
	} else if open.lost != nil {
		return nil
	}
	next := *open.Document
	next.Version, next.Text = params.TextDocument.Version, open.Changed(params.ContentChanges, open.Encoding)
	splice := text.Difference(open.String(), next.String())
	open.Document, open.unsaved = &next, true
	s.documents.touch(open)
	s.ledger.edited(open.Document, open.root.settings)
	s.changedDocument(engine.Edited, open, &splice)
	return nil
}

// lose stops all answers about a document whose text we no longer know.
func (s *session) lose(uri string, cause error) error {
	open := s.documents.find(uri)
	if open == nil {
		return cause
	}
	open.lost = fmt.Errorf("an edit to %s was refused, so its text is out of step; close and reopen it: %s", open.URI, cause.Error())
	s.ledger.closed(open.Path)
	s.invalidate()
	s.recheck()
	return open.lost
}

var uriMember = regexp.MustCompile(`"uri"\s*:\s*("(?:[^"\\]|\\.)*")`)

// dropped stands in for a notification that could not be read.
func (s *session) dropped(raw jsontext.Value) error {
	var params rpc.DroppedParams
	if err := engine.Decode(raw, &params); err != nil {
		return err
	}
	var uri string
	if found := uriMember.FindStringSubmatch(params.Head); found != nil {
		_ = engine.Decode(jsontext.Value(found[1]), &uri)
	}
	if params.Method != "" && params.Method != "textDocument/didChange" && params.Method != "textDocument/didOpen" {
		uri = ""
	}
	return s.lose(uri, fmt.Errorf("%s %s: %s", params.Method, uri, params.Reason))
}

func (s *session) didSave(raw jsontext.Value) error {
	open, err := s.named(raw)
	if open != nil {
		open.unsaved = false
		open.route.announceSave()
		s.changedDocument(engine.Saved, open, nil)
	}
	return err
}

func (s *session) didClose(raw jsontext.Value) error {
	open, err := s.named(raw)
	if open == nil {
		return err
	}
	s.documents.remove(open)
	s.ledger.closed(open.Path)
	// The same file may be open under another name too.
	if i := slices.IndexFunc(s.documents.recent, func(d *openDocument) bool { return d.Path == open.Path }); i >= 0 {
		s.ledger.opened(s.documents.recent[i].Document, open.root.settings)
	}
	if _, known := s.indentation[open.Path]; known {
		s.indentation = maps.Clone(s.indentation)
		delete(s.indentation, open.Path)
	}
	s.changedDocument(engine.Closed, open, nil)
	return nil
}

func (s *session) named(raw jsontext.Value) (*openDocument, error) {
	var params struct {
		TextDocument identifier `json:"textDocument"`
	}
	err := engine.Decode(raw, &params)
	return s.documents.find(params.TextDocument.URI), err
}

// changedDocument is the one door for all four events.
func (s *session) changedDocument(event engine.Event, open *openDocument, edit *text.Splice) {
	s.invalidate()
	s.observe(event, open.route.currentView(), open.Document)
	if open.route.engine == nil || open.IsRevision() {
		return
	}
	s.active = open.route
	if edit != nil {
		s.recheckAfterEdit(open, *edit)
	} else {
		s.recheck()
	}
}
