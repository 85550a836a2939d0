package translate

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"

	lsp "go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

var errCannotCreateFiles = errors.New("this change creates a file, which the editor has not declared that it can do")

func textEdits(document *text.Document, edits []tsserver.Edit) []lsp.TextEdit {
	converted := make([]lsp.TextEdit, len(edits))
	for i, edit := range edits {
		converted[i] = document.Edit(edit.Span, edit.NewText)
	}
	return converted
}

// mergeByFile gives each file one entry, without the repeats that come from its being in several projects.
func mergeByFile(changes []tsserver.FileEdits) (merged []tsserver.FileEdits) {
	type key struct {
		file string
		edit tsserver.Edit
	}
	index, seenIn := map[string]int{}, map[key]int{}
	for n, change := range changes {
		i, known := index[change.FileName]
		if !known {
			i, index[change.FileName] = len(merged), len(merged)
			merged = append(merged, tsserver.FileEdits{FileName: change.FileName})
		}
		merged[i].IsNewFile = merged[i].IsNewFile || change.IsNewFile
		for _, edit := range change.TextChanges {
			// One change may insert the same text twice at one place.
			if first, seen := seenIn[key{change.FileName, edit}]; !seen || first == n && edit.Start == edit.End {
				seenIn[key{change.FileName, edit}] = n
				merged[i].TextChanges = append(merged[i].TextChanges, edit)
			}
		}
	}
	return slices.DeleteFunc(merged, func(f tsserver.FileEdits) bool { return len(f.TextChanges) == 0 && !f.IsNewFile })
}

// workspaceEdit uses documentChanges where the editor declares them or a file has to be created.
func (f *files) workspaceEdit(changes []tsserver.FileEdits) (*lsp.WorkspaceEdit, error) {
	return f.editInForm(changes, f.view.Client.DocumentChanges)
}

func (f *files) editInForm(changes []tsserver.FileEdits, documentChanges bool) (*lsp.WorkspaceEdit, error) {
	byURI := map[uri.URI][]lsp.TextEdit{}
	var steps []lsp.DocumentChange
	for _, change := range mergeByFile(changes) {
		document, err := f.document(change.FileName)
		// tsserver marks a new file only by placing its edits at line 0.
		isNew := change.IsNewFile || change.TextChanges[0].Start.Line == 0
		switch {
		case isNew && errors.Is(err, fs.ErrNotExist) && !f.view.Client.CreateFiles:
			return nil, errCannotCreateFiles
		case isNew && errors.Is(err, fs.ErrNotExist):
			document, documentChanges = f.view.NewDocument(text.CleanPath(change.FileName), ""), true
			steps = append(steps, &lsp.CreateFile{Kind: "create", URI: uri.URI(document.URI)})
		case err != nil:
			return nil, fmt.Errorf("cannot edit %s: %w", change.FileName, err)
		}
		if err := f.view.Editable(document); err != nil {
			return nil, err
		}
		edits := textEdits(document, change.TextChanges)
		byURI[uri.URI(document.URI)] = edits
		steps = append(steps, documentEdit(document, edits))
	}
	if documentChanges && steps != nil {
		return &lsp.WorkspaceEdit{DocumentChanges: steps}, nil
	}
	return &lsp.WorkspaceEdit{Changes: byURI}, nil
}

func documentEdit(document *text.Document, edits []lsp.TextEdit) *lsp.TextDocumentEdit {
	step := &lsp.TextDocumentEdit{Edits: make([]lsp.TextDocumentEditElement, len(edits))}
	if step.TextDocument.URI = uri.URI(document.URI); document.Open {
		step.TextDocument.Version = new(document.Version)
	}
	for i := range edits {
		step.Edits[i] = &edits[i]
	}
	return step
}
