package native

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

func TestRespellChangesOnlyURIMembers(t *testing.T) {
	open := &text.Document{Path: "/p/[id].ts", URI: "file:///p/[id].ts"}
	m := newMapper(&engine.View{All: map[string]*text.Document{open.Path: open}})
	const name = `"name":"\"uri\":\"file:///p/%5Bid%5D.ts\"","Kauri":"file:///p/%5Bid%5D.ts"`
	given := `[{"uri":"file:///p/%5Bid%5D.ts",` + name + `},{"targetUri":"file:///p/%40a.ts"}]`
	want := `[{"uri":"file:///p/[id].ts",` + name + `},{"targetUri":"file:///p/@a.ts"}]`
	if got := m.respell(jsontext.Value(given)); string(got) != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	plain := jsontext.Value(`[{"uri":"file:///p/a.ts"}]`)
	if got := m.respell(plain); &got[0] != &plain[0] {
		t.Error("an answer that needs no change was copied")
	}
}

func TestEveryPathSurvivesTheProcess(t *testing.T) {
	for _, path := range []string{"/p/a%20b #?é.ts", text.Identity("untitled:Untitled-1"), "zipfile:///a.zip::b.d.ts"} {
		if got := processPath(processURI(path)); got != path {
			t.Errorf("%q came back as %q", path, got)
		}
	}
}

func TestPlainTextKeepsTheAuthorsText(t *testing.T) {
	markdown := "````typescript\nconst a: \"```\" | [x](y)\n````\nSee [Shape](file:///a.ts#1,1-1,2), [docs](https://example.test/x) and *this*.\n\n*@param* `a` — `code`"
	want := "const a: \"```\" | [x](y)\n\nSee Shape, docs (https://example.test/x) and *this*.\n\n@param a — `code`"
	if got := plainText(markdown); got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestWithoutStops(t *testing.T) {
	if got, want := withoutStops(`\$a(${1:\$b\}}, ${2})$0 { \\$1 }`), `$a($b}, ) { \ }`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOnlyWhatWouldDisturbAFlightWaitsForIt(t *testing.T) {
	mine, theirs := &engine.View{Session: 1}, &engine.View{Session: 2}
	edit, opening := plan{change: make([]*text.Document, 1)}, plan{open: make([]*text.Document, 1)}
	version := func(n int32, content string) *text.Document {
		return &text.Document{Text: text.New(content), Path: "/a.ts", LanguageID: "typescript", Version: n}
	}
	process := held{files: map[string]*text.Document{"/a.ts": version(2, "new")}, preferences: jsontext.Value("{}")}
	late := process.planFor(query{view: &engine.View{Documents: []*text.Document{version(1, "old")}}, anyPreferences: true})
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string]struct {
		flying, next query
		plan         plan
		waits        bool
	}{
		"one's own edit":               {query{view: mine}, query{view: mine}, edit, false},
		"one's own earlier text":       {query{view: mine}, query{view: mine}, late, true},
		"another's edit":               {query{view: mine}, query{view: theirs}, edit, true},
		"another with the same text":   {query{view: mine}, query{view: theirs}, plan{}, false},
		"text of our own making":       {query{view: mine}, query{view: mine, imagined: true}, edit, true},
		"typing during a wide search":  {query{view: mine, load: []string{"a"}}, query{view: mine}, edit, false},
		"opening during a wide search": {query{view: mine, load: []string{"a"}}, query{view: mine}, opening, true},
	} {
		var f flights
		land := f.begin(c.flying)
		if waits := errors.Is(f.awaitClear(ended, c.next, c.plan), context.Canceled); waits != c.waits {
			t.Errorf("%s: waits = %v", name, waits)
		}
		land()
		if err := f.awaitClear(ended, c.next, c.plan); err != nil {
			t.Errorf("%s: still waits after the answer", name)
		}
	}
}

type noEditors struct{ engine.Events }

func (noEditors) Message(lsp.MessageType, string) {}

type lateEditor struct {
	engine.Editor
	shown string
}

func (e *lateEditor) ShowOnce(_ lsp.MessageType, message string) { e.shown += message }

func TestLaterEditorsHearThatTheDiskIsNotWatched(t *testing.T) {
	warm, editor := New(Options{}, noEditors{}), &lateEditor{}
	(&watcher{root: "/p", disk: warm.disk}).warn(errors.New("too many open files"))
	_, err := warm.Serve(t.Context(), &engine.Request{Method: "textDocument/hover", Document: &text.Document{LanguageID: "vue"}, Editor: editor})
	if err != nil || !strings.Contains(editor.shown, "cannot watch all of /p: too many open files") {
		t.Errorf("the editor was shown %q (error: %v)", editor.shown, err)
	}
}

func TestASketchAgreesWithItsEntry(t *testing.T) {
	for _, raw := range []string{
		`{"label":"plain","kind":6,"sortText":"11"}`,
		`{"label":"a\"b","kind":12,"sortText":"11","textEdit":{"newText":"x"}}`,
		`{"label":"kindless","sortText":"15","detail":"\"kind\":3,\"textEdit\":\"autoImport\":"}`,
		`{"label":"imported","labelDetails":{"description":"./a"},"kind":3,"sortText":"16","data":{"autoImport":{"importKind":1}}}`,
		`{"label":"documented","documentation":{"kind":"markdown","value":"x"},"sortText":"\u0031"}`,
		`{"label":"unsorted"}`,
	} {
		var s sketch
		if err := engine.Convert(jsontext.Value(raw), &s); err != nil {
			t.Fatal(err)
		}
		e, err := s.entry()
		if err != nil || s.label != e.Label || s.sortText != e.SortText || s.kind != e.Kind || s.hasEdit != (e.Edit != nil) || s.isImport != (e.Label == "imported") {
			t.Errorf("the sketch of %s is %+v (%v)", raw, s, err)
		}
	}
}
