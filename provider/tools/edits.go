package tools

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff/lcs"
	lsp "go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/text"
)

// Neither pattern splits a character or a CRLF.
var (
	linePieces = lazy.Regexp(`[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+`)
	wordPieces = lazy.Regexp(`(?s)\r\n|[\pL\pN_]+|[ \t]+|.`)
)

// minimalEdits turns before into after, but keeps before's line ending. It
// compares lines and then their words, so that cursors and marks stay put.
func minimalEdits(before *text.Text, after string) []text.Splice {
	after = text.WithLineEnding(after, before.LineEnding())
	var edits []text.Splice
	for _, lines := range differences(linePieces(), before.String(), after) {
		old := before.String()[lines.Start:lines.End]
		for _, part := range pairLines(old, lines.Text) {
			for _, words := range differences(wordPieces(), old[part.Start:part.End], part.Text) {
				edit := text.Difference(old[part.Start:][words.Start:words.End], words.Text)
				base := lines.Start + part.Start + words.Start
				edits = appendEdit(edits, text.Splice{Start: base + edit.Start, End: base + edit.End, Text: edit.Text})
			}
		}
	}
	return edits
}

// pairLines splits a change that keeps the number of lines, such as a new
// indentation, whose many differences would make the diff give up.
func pairLines(before, after string) []text.Splice {
	old, changed := linePieces().FindAllStringIndex(before, -1), linePieces().FindAllString(after, -1)
	if len(old) != len(changed) {
		return []text.Splice{{End: len(before), Text: after}}
	}
	pairs := make([]text.Splice, len(old))
	for i, line := range old {
		pairs[i] = text.Splice{Start: line[0], End: line[1], Text: changed[i]}
	}
	return pairs
}

// appendEdit joins edits that touch, since editors order those differently.
func appendEdit(edits []text.Splice, edit text.Splice) []text.Splice {
	if edit.Start == edit.End && edit.Text == "" {
		return edits
	}
	if n := len(edits) - 1; n >= 0 && edits[n].End == edit.Start {
		edits[n].End, edits[n].Text = edit.End, edits[n].Text+edit.Text
		return edits
	}
	return append(edits, edit)
}

func differences(pieces *regexp.Regexp, before, after string) []text.Splice {
	old, changed := pieces.FindAllString(before, -1), pieces.FindAllString(after, -1)
	offsets := make([]int, len(old)+1)
	for i, piece := range old {
		offsets[i+1] = offsets[i] + len(piece)
	}
	var splices []text.Splice
	for _, d := range lcs.DiffLines(old, changed) {
		splices = append(splices, text.Splice{Start: offsets[d.Start], End: offsets[d.End], Text: strings.Join(changed[d.ReplStart:d.ReplEnd], "")})
	}
	return splices
}

// sortEdits orders edits, and reports whether they are free of overlaps.
func sortEdits(edits []text.Splice) bool {
	slices.SortStableFunc(edits, func(a, b text.Splice) int { return cmp.Or(a.Start-b.Start, a.End-b.End) })
	end := 0
	for _, edit := range edits {
		if edit.Start < end || edit.End < edit.Start {
			return false
		}
		end = edit.End
	}
	return true
}

// span converts a range of the document to offsets in the job's text.
func (j job) span(document *text.Document, r lsp.Range) span {
	start, end := document.Offsets(r)
	return span{max(start-j.shift, 0), max(end-j.shift, 0)}
}

func textEdits(document *text.Document, shift int, splices []text.Splice) []lsp.TextEdit {
	edits := make([]lsp.TextEdit, len(splices))
	for i, s := range splices {
		edits[i] = lsp.TextEdit{Range: document.Range(s.Start+shift, s.End+shift), NewText: text.WithLineEnding(s.Text, document.LineEnding())}
	}
	return edits
}

// workspaceEdit names the version where the client takes one, so that it can refuse a stale edit.
func workspaceEdit(client *engine.Client, document *text.Document, edits []lsp.TextEdit) lsp.WorkspaceEdit {
	if !client.DocumentChanges {
		return lsp.WorkspaceEdit{Changes: map[uri.URI][]lsp.TextEdit{uri.URI(document.URI): edits}}
	}
	change := &lsp.TextDocumentEdit{}
	change.TextDocument.URI = uri.URI(document.URI)
	if document.Open {
		change.TextDocument.Version = &document.Version
	}
	for i := range edits {
		change.Edits = append(change.Edits, &edits[i])
	}
	return lsp.WorkspaceEdit{DocumentChanges: []lsp.DocumentChange{change}}
}
