package text

import (
	"regexp"
	"strings"
	"testing"
	"unicode/utf16"

	lsp "go.lsp.dev/protocol"
	"pgregory.net/rapid"
)

var awkwardText = rapid.Custom(func(t *rapid.T) string {
	pieces := []string{"a", "é", "😀", "\n", "\r", "\r\n", "\u2028", "\u2029", "\u0085", "\uFEFF", strings.Repeat("日", 70)}
	return strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 30).Draw(t, "pieces"), "")
})

// naivePlace counts from the start of the text, with none of the tables.
func naivePlace(before string, breaks *regexp.Regexp, e Encoding) (line, column int) {
	lines := breaks.Split(before, -1)
	last := lines[len(lines)-1]
	return len(lines) - 1, map[Encoding]int{UTF8: len(last), UTF16: len(utf16.Encode([]rune(last))), UTF32: len([]rune(last))}[e]
}

func TestConversionsAgreeWithCounting(t *testing.T) {
	lspBreaks, serverBreaks := regexp.MustCompile("\r\n|\r|\n"), regexp.MustCompile("\r\n|\r|\n|\u2028|\u2029")
	rapid.Check(t, func(t *rapid.T) {
		content := awkwardText.Draw(t, "text")
		encoding := rapid.SampledFrom([]Encoding{UTF8, UTF16, UTF32}).Draw(t, "encoding")
		text := New(content)
		for offset := range len(content) + 1 {
			if !isBoundary(content, offset) {
				continue
			}
			line, column := naivePlace(content[:offset], lspBreaks, encoding)
			position := lsp.Position{Line: uint32(line), Character: uint32(column)}
			if text.PositionOf(offset, encoding) != position || text.OffsetOf(position, encoding) != offset {
				t.Fatalf("offset %d and position %v do not convert to each other", offset, position)
			}
			line, column = naivePlace(content[:offset], serverBreaks, UTF16)
			if location := (Location{line + 1, column + 1}); text.OffsetLocation(offset) != location || text.LocationOffset(location) != offset {
				t.Fatalf("offset %d and location %v do not convert to each other", offset, location)
			}
			if units := len(utf16.Encode([]rune(content[:offset]))); text.OffsetUTF16(offset) != units || text.UTF16Offset(units) != offset {
				t.Fatalf("offset %d and UTF-16 offset %d do not convert to each other", offset, units)
			}
		}
	})
}

func TestPositionsAreClamped(t *testing.T) {
	text := New("a😀\r\nbc")
	for position, want := range map[lsp.Position]int{
		{Line: 0, Character: 2}: 1, {Line: 0, Character: 4}: 5, {Line: 0, Character: 1 << 31}: 5, {Line: 1, Character: 9}: 9, {Line: 7}: 9,
	} {
		if got := text.OffsetOf(position, UTF16); got != want {
			t.Errorf("OffsetOf(%v) = %d, want %d", position, got, want)
		}
	}
}

func TestDifferenceRebuildsTheText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		head, tail := awkwardText.Draw(t, "head"), awkwardText.Draw(t, "tail")
		before, after := head+awkwardText.Draw(t, "old")+tail, head+awkwardText.Draw(t, "new")+tail
		splice := Difference(before, after)
		if got := New(before).Apply(splice).String(); got != after {
			t.Fatalf("%+v gives %q", splice, got)
		}
		if !isBoundary(before, splice.Start) || !isBoundary(before, splice.End) || !isBoundary(after, splice.Start+len(splice.Text)) {
			t.Fatalf("%+v splits a character or a CRLF", splice)
		}
	})
}

func TestABatchOfChangesEqualsEachInTurn(t *testing.T) {
	position := rapid.Custom(func(t *rapid.T) lsp.Position {
		return lsp.Position{Line: rapid.Uint32Range(0, 12).Draw(t, "line"), Character: rapid.Uint32Range(0, 4).Draw(t, "column")}
	})
	rapid.Check(t, func(t *rapid.T) {
		original := New(awkwardText.Draw(t, "text"))
		want := original
		var batch []Change
		for range rapid.IntRange(2, 8).Draw(t, "count") {
			change := Change{&lsp.Range{Start: position.Draw(t, "start"), End: position.Draw(t, "end")}, awkwardText.Draw(t, "new")}
			batch, want = append(batch, change), want.replace(*change.Range, change.Text, UTF16)
		}
		if got := original.Changed(batch, UTF16); got.String() != want.String() {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}

func TestDecode(t *testing.T) {
	for data, want := range map[string]string{
		"\xEF\xBB\xBFé":              "é",
		"\xFF\xFEa\x00=\xD8\x00\xDE": "a😀",
		"\xFE\xFF\x00a":              "a",
		"a\xE2\x82b\xFF":             "a\uFFFDb\uFFFD",
	} {
		if got := Decode([]byte(data)); got != want {
			t.Errorf("Decode(%q) = %q, want %q", data, got, want)
		}
	}
}
