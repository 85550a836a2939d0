package editor

import (
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// The other tests are only as strict as this package, so its refusals are tested.

func TestPositions(t *testing.T) {
	const text = "a\r\nb\r😀é\u2028x\n"
	const x = len(text) - 2
	for enc, column := range map[Encoding]int{UTF8: 9, UTF16: 4, UTF32: 3} {
		want := Position{2, column}
		if got := enc.Position(text, x); got != want {
			t.Errorf("%s: Position = %v, want %v", enc, got, want)
		}
		if got, err := enc.Offset(text, want); got != x || err != nil {
			t.Errorf("%s: Offset = %d, %v; want %d", enc, got, err, x)
		}
	}
	for _, outside := range []Position{{0, 2}, {2, 1}, {3, 1}, {4, 0}, {0, -1}} {
		if _, err := UTF16.Offset(text, outside); err == nil {
			t.Errorf("Offset accepts %v", outside)
		}
	}
}

func TestApply(t *testing.T) {
	edit := func(start, end int, text string) TextEdit {
		return TextEdit{Range{Position{0, start}, Position{0, end}}, text}
	}
	got, err := UTF16.Apply("abcd", []TextEdit{edit(3, 4, "D"), edit(1, 1, "1"), edit(1, 1, "2"), edit(1, 2, "")})
	if got != "a12cD" || err != nil {
		t.Errorf("Apply = %q, %v", got, err)
	}
	for _, bad := range [][]TextEdit{{edit(0, 2, ""), edit(1, 3, "")}, {edit(0, 5, "")}, {edit(2, 1, "")}} {
		if _, err := UTF16.Apply("abcd", bad); err == nil {
			t.Errorf("Apply accepts %v", bad)
		}
	}
}

func TestMarkersFollowEdits(t *testing.T) {
	text, found, err := parseMarkers("«a:x«b»y» »«c:z»")
	if text != "xy »z" || err != nil {
		t.Fatalf("parseMarkers = %q, %v", text, err)
	}
	found.follow(span{1, 1}, 2)
	want := markers{"a": {0, 4}, "b": {3, 3}, "c": {7, 8}}
	if diff := cmp.Diff(want, found, cmp.AllowUnexported(span{})); diff != "" {
		t.Error(diff)
	}
}

func TestMatch(t *testing.T) {
	value := JSON(`{"list":[{"n":1},{"n":2,"s":"text"}]}`)
	for pattern, want := range map[string]bool{
		`{"list":[{},{"s":"~ex"}],"absent":null}`: true,
		`{"list":[{}]}`:                         false,
		`{"absent":"$any"}`:                     false,
		`{"absent":{}}`:                         false,
		`{"list":{"$set":[{},{"n":1}]}}`:        true,
		`{"list":{"$set":[{"n":1},{"n":1}]}}`:   false,
		`{"list":{"$has":[{"n":2}],"$len":2}}`:  true,
		`{"list":{"$none":[{"n":{"$min":2}}]}}`: false,
		`{"list":{"$each":{"s":"$any"}}}`:       false,
		`{"$deep":{"$regexp":"^te"}}`:           true,
		`{"$not":{"$deep":{"$exact":{"n":2}}}}`: true,
	} {
		if err := Match(value, JSON(pattern)); (err == nil) != want {
			t.Errorf("Match(%s) = %v", pattern, err)
		}
	}
}

func TestExpandSnippet(t *testing.T) {
	if got := expandSnippet(`\$a$b(${1:x${2:\}}}, $3) {${0}}`); got != "$a(x}, ) {}" {
		t.Errorf("got %q", got)
	}
}

func TestProtocolFaults(t *testing.T) {
	const create = `{"kind":"create","uri":"file:///a"}`
	for reply, faults := range map[string]int{
		`{"id":1,"result":{"changes":{}}}`:                       0,
		`{"id":1,"result":{"documentChanges":[` + create + `]}}`: 0,
		`{"id":1,"result":{"documentChanges":[{"edits":[]}]}}`:   1,
		`{"id":1}`:               1,
		`{"id":2,"result":null}`: 1,
	} {
		e := &Editor{capabilities: Capabilities(t, "neovim-0.7.2"), pending: map[int]*Pending{1: {Method: "textDocument/rename"}}}
		var m Message
		must(t, json.Unmarshal([]byte(reply), &m))
		if e.takeReply(m); len(e.faults) != faults {
			t.Errorf("%s: got faults %q, want %d", reply, e.faults, faults)
		}
	}
}
