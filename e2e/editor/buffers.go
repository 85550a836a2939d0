package editor

import (
	"cmp"
	"fmt"
	"maps"
	"path"
)

type buffer struct {
	uri, language, text string
	version             int
	markers             markers
	// since is how many messages had arrived when the text last changed.
	since int
}

var languages = map[string]string{
	".tsx": "typescriptreact", ".jsx": "javascriptreact", ".js": "javascript", ".mjs": "javascript",
	".cjs": "javascript", ".vue": "vue", ".json": "json", ".sh": "sh", ".py": "python", ".md": "markdown",
}

// Open opens files with the text that they have on disk.
func (e *Editor) Open(names ...string) {
	e.t.Helper()
	for _, name := range names {
		e.OpenAs(name, "")
	}
}

// OpenAs is Open with a language id; "" chooses it by extension.
func (e *Editor) OpenAs(name, language string) {
	e.t.Helper()
	must(e.t, e.locked(func() error {
		_, err := e.load(name, language)
		return err
	}))
}

// OpenText opens a document, on disk or not, with this text and its markers.
func (e *Editor) OpenText(name, language, marked string) {
	e.t.Helper()
	text, found, err := parseMarkers(marked)
	must(e.t, err)
	e.mu.Lock()
	defer e.mu.Unlock()
	e.open(&buffer{uri: e.Project.URI(name), language: language, text: text, markers: found})
}

func (e *Editor) load(name, language string) (*buffer, error) {
	text, err := e.Project.Read(name)
	if err != nil {
		return nil, err
	}
	b := &buffer{uri: e.Project.URI(name), language: language, text: text, markers: markers{}}
	e.Project.mu.Lock()
	maps.Copy(b.markers, e.Project.markers[e.Project.Path(name)])
	e.Project.mu.Unlock()
	e.open(b)
	return b, nil
}

func (e *Editor) open(b *buffer) {
	b.language = cmp.Or(b.language, languages[path.Ext(b.uri)], "typescript")
	b.version, b.since = 1, len(e.received)
	e.buffers[e.Project.key(b.uri)] = b
	type item struct {
		Document
		LanguageID string `json:"languageId"`
		Text       string `json:"text"`
	}
	e.Notify("textDocument/didOpen", map[string]item{"textDocument": {Document{b.uri, &b.version}, b.language, b.text}})
}

// withBuffer runs f on an open document while nothing else can change it.
func (e *Editor) withBuffer(name string, f func(*buffer) error) {
	e.t.Helper()
	must(e.t, e.locked(func() error {
		b := e.buffers[e.Project.key(name)]
		if b == nil {
			return fmt.Errorf("%s is not open", name)
		}
		return f(b)
	}))
}

// Close closes a document and drops its unsaved changes.
func (e *Editor) Close(name string) {
	e.t.Helper()
	e.withBuffer(name, func(b *buffer) error {
		e.close(b)
		return nil
	})
}

func (e *Editor) close(b *buffer) {
	delete(e.buffers, e.Project.key(b.uri))
	e.Notify("textDocument/didClose", Params{TextDocument: Document{URI: b.uri}})
}

// Save writes a document to disk and tells the server.
func (e *Editor) Save(name string) {
	e.t.Helper()
	e.withBuffer(name, func(b *buffer) error {
		err := e.Project.write(name, b.text, maps.Clone(b.markers))
		e.Notify("textDocument/didSave", Params{TextDocument: Document{URI: b.uri}})
		return err
	})
}

// URI returns a document's URI as this editor spells it.
func (e *Editor) URI(name string) string {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.uri(name)
}

func (e *Editor) uri(name string) string {
	if b := e.buffers[e.Project.key(name)]; b != nil {
		return b.uri
	}
	return e.Project.URI(name)
}

// Text returns a document's buffer or, if it is not open, its text on disk.
func (e *Editor) Text(name string) string {
	e.t.Helper()
	var text string
	must(e.t, e.locked(func() (err error) {
		if b := e.buffers[e.Project.key(name)]; b != nil {
			text = b.text
		} else {
			text, err = e.Project.Read(name)
		}
		return err
	}))
	return text
}

// Version returns an open document's version.
func (e *Editor) Version(name string) (version int) {
	e.t.Helper()
	e.withBuffer(name, func(b *buffer) error {
		version = b.version
		return nil
	})
	return version
}

// Splice replaces the bytes from start to end with text, which may hold markers.
func (e *Editor) Splice(name string, start, end int, marked string) {
	e.t.Helper()
	e.withBuffer(name, func(b *buffer) error { return e.splice(b, span{start, end}, marked) })
}

func (e *Editor) splice(b *buffer, old span, marked string) error {
	text, found, err := parseMarkers(marked)
	if err != nil {
		return err
	}
	e.change(b, []replacement{{old, text}})
	for name, m := range found {
		b.markers[name] = span{old.start + m.start, old.start + m.end}
	}
	return nil
}

// Edit replaces a marker's text; the marker then covers the new text.
func (e *Editor) Edit(marker, marked string) {
	e.t.Helper()
	m := e.Marker(marker)
	e.Splice(m.URI, m.Start, m.End, "«"+marker+":"+marked+"»")
}

// Type adds text at a marker's end, one change a character; the marker grows.
func (e *Editor) Type(marker, text string) {
	e.t.Helper()
	m := e.Marker(marker)
	e.withBuffer(m.URI, func(b *buffer) error {
		for _, r := range text {
			e.change(b, []replacement{{span{m.End, m.End}, string(r)}})
			m.End += len(string(r))
		}
		b.markers[marker] = span{m.Start, m.End}
		return nil
	})
}

// ContentChange is one change of a didChange; without a range, the whole text.
type ContentChange struct {
	Range *Range `json:"range,omitempty"`
	Text  string `json:"text"`
}

// SetText replaces a whole document, and its markers, in a change with no range.
func (e *Editor) SetText(name, marked string) {
	e.t.Helper()
	text, _, err := parseMarkers(marked)
	must(e.t, err)
	e.SendChanges(name, marked, ContentChange{Text: text})
}

// SendChanges sends changes unchecked, such as ones that are out of range, and
// takes the caller's word for the text, with markers, that they leave.
func (e *Editor) SendChanges(name, marked string, changes ...ContentChange) {
	e.t.Helper()
	e.withBuffer(name, func(b *buffer) (err error) {
		b.text, b.markers, err = parseMarkers(marked)
		e.didChange(b, changes)
		return err
	})
}

type replacement struct {
	span
	text string
}

// change makes replacements one after another, as one new version.
func (e *Editor) change(b *buffer, replacements []replacement) {
	var changes []ContentChange
	for _, r := range replacements {
		changes = append(changes, ContentChange{new(e.encoding.Range(b.text, r.start, r.end)), r.text})
		b.text = b.text[:r.start] + r.text + b.text[r.end:]
		b.markers.follow(r.span, len(r.text))
	}
	if e.options.FullSync {
		changes = []ContentChange{{Text: b.text}}
	}
	e.didChange(b, changes)
}

func (e *Editor) didChange(b *buffer, changes []ContentChange) {
	b.version++
	b.since = len(e.received)
	e.Notify("textDocument/didChange", struct {
		TextDocument   Document        `json:"textDocument"`
		ContentChanges []ContentChange `json:"contentChanges"`
	}{Document{b.uri, &b.version}, changes})
}
