package translate

import (
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

// draft is a document under several changes in turn. Each is computed on what
// the last one left, since changes computed side by side may overlap.
type draft struct {
	// call is about the text so far.
	*call
	original *text.Document
	steps    [][]tsserver.Edit
	// rest is what the changes do outside the document.
	rest outcome
}

func newDraft(c *call) *draft { return &draft{call: c, original: c.Document} }

// take has the signature of a step's results.
func (d *draft) take(step outcome, err error) error {
	if err != nil {
		return err
	}
	d.rest.Commands = append(d.rest.Commands, step.Commands...)
	for _, change := range mergeByFile(step.Changes) {
		if text.CleanPath(change.FileName) != d.original.Path {
			d.rest.Changes = append(d.rest.Changes, change)
		} else if next := afterEdits(d.Document, change.TextChanges); next.String() != d.Document.String() {
			d.call, d.steps = d.about(next), append(d.steps, change.TextChanges)
		}
	}
	return nil
}

// result is in the original's coordinates.
func (d *draft) result() outcome {
	var edits []tsserver.Edit
	if len(d.steps) == 1 {
		edits = d.steps[0]
	} else {
		for _, edit := range udiff.Lines(d.original.String(), d.Document.String()) {
			span := text.Span{Start: d.original.OffsetLocation(edit.Start), End: d.original.OffsetLocation(edit.End)}
			edits = append(edits, tsserver.Edit{Span: span, NewText: edit.New})
		}
	}
	all := d.rest
	all.Changes = append([]tsserver.FileEdits{{FileName: d.original.Path, TextChanges: edits}}, all.Changes...)
	return all
}

// afterEdits is the document as the editor will have it.
func afterEdits(document *text.Document, edits []tsserver.Edit) *text.Document {
	edits = slices.Clone(edits)
	slices.SortStableFunc(edits, func(a, b tsserver.Edit) int {
		return document.LocationOffset(a.Start) - document.LocationOffset(b.Start)
	})
	var content strings.Builder
	copied := 0
	for _, edit := range edits {
		content.WriteString(document.String()[copied:max(copied, document.LocationOffset(edit.Start))])
		content.WriteString(text.WithLineEnding(edit.NewText, document.LineEnding()))
		copied = max(copied, document.LocationOffset(edit.End))
	}
	content.WriteString(document.String()[copied:])
	edited := *document
	edited.Text = text.New(content.String())
	return &edited
}
