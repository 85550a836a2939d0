package tools

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tsferry/tsferry/internal/text"
)

func applySplices(t *text.Text, edits []text.Splice) string {
	for _, edit := range slices.Backward(edits) {
		t = t.Apply(edit)
	}
	return t.String()
}

func TestEditsGiveTheFormattedText(t *testing.T) {
	texts := rapid.Map(rapid.SliceOf(rapid.SampledFrom([]string{"a", "é", "😀", "😁", " ", ";", "\n", "\r\n", "\r", "\u2028"})),
		func(pieces []string) string { return strings.Join(pieces, "") })
	rapid.Check(t, func(t *rapid.T) {
		before, after := text.New(texts.Draw(t, "before")), texts.Draw(t, "after")
		edits := minimalEdits(before, after)
		if got, want := applySplices(before, edits), text.WithLineEnding(after, before.LineEnding()); got != want {
			t.Fatalf("got %q, want %q", got, want)
		}
		end := -1
		for _, edit := range edits {
			for _, offset := range []int{edit.Start, edit.End} {
				if before.OffsetOf(before.PositionOf(offset, text.UTF16), text.UTF16) != offset {
					t.Fatalf("no position names offset %d", offset)
				}
			}
			if edit.Start <= end {
				t.Fatalf("edits touch: %v", edits)
			}
			end = edit.End
		}
	})
}

func TestEditsAreMinimal(t *testing.T) {
	got := minimalEdits(text.New("let a=1\r\nkeep()\r\n"), "let a = 1;\nkeep()\n")
	want := []text.Splice{{Start: 5, End: 5, Text: " "}, {Start: 6, End: 6, Text: " "}, {Start: 7, End: 7, Text: ";"}}
	if !slices.Equal(got, want) {
		t.Errorf("edits = %v, want %v", got, want)
	}

	// Far more differences than the diff follows in one go.
	before := text.New(strings.Repeat("{\n    call(argument);\n}\n", 1000))
	for _, edit := range minimalEdits(before, strings.ReplaceAll(before.String(), "    ", "\t")) {
		if removed := before.String()[edit.Start:edit.End]; removed != "    " {
			t.Fatalf("an edit replaces %.40q", removed)
		}
	}
}
