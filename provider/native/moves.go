package native

import (
	"cmp"
	"context"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/monorepo"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/moves"
)

// renameFiles gives the edit that mends imports: to the old files before a move, to the new ones after it.
func renameFiles(ctx context.Context, r *request) (any, error) {
	var params moves.Params
	if err := engine.Decode(r.Params, &params); err != nil {
		return nil, err
	}
	list, err := params.Moves(r.View.Names)
	if err != nil || len(list) == 0 {
		return nil, err
	}
	files, err := r.editsForMoves(ctx, list, r.Method == moves.DidRename)
	if err != nil || len(files) == 0 {
		return nil, err
	}
	return r.workspaceEdit(files)
}

// editsForMoves gives the edits under the names that the files have now.
func (r *request) editsForMoves(ctx context.Context, list []moves.Move, done bool) (fileEdits, error) {
	if err := r.coverImportersOf(ctx, list); err != nil {
		return nil, err
	}
	view, back := r.View, []moves.Move(nil)
	if done {
		for _, move := range list {
			view, back = withMoveUndone(view, move), append(back, moves.Move{Old: move.New, New: move.Old})
		}
	}
	// The process takes each move as if it were the only one, so they are asked one by one and merged here.
	// A file that moves apart from its moving folder comes later, and so has the last word.
	own, others := fileEdits{}, fileEdits{}
	for _, move := range slices.SortedStableFunc(slices.Values(list), func(a, b moves.Move) int { return cmp.Compare(len(a.Old), len(b.Old)) }) {
		q := r.query(moves.WillRename, moves.Params{Files: []moves.File{{OldURI: processURI(move.Old), NewURI: processURI(move.New)}}})
		q.view, q.imagined = view, done
		edit, err := r.engine.askForEdit(ctx, q)
		if err != nil {
			return nil, err
		}
		for file, edits := range edit.byFile() {
			if isCopy := moves.Destination(file, back...) != file; isCopy || file == monorepo.LooseAnchor {
				continue
			}
			for i, edit := range edits {
				if monorepo.IsRelative(edit.NewText) {
					edits[i].NewText = moves.Rebase(edit.NewText, moves.Destination(file, move), moves.Destination(file, list...))
				}
			}
			if text.Within(file, move.Old) {
				own.overrule(file, edits)
			} else {
				others.overrule(file, edits)
			}
		}
	}
	// Where both ends of an import move, the edit that knows the target's new place wins.
	for file, edits := range others {
		own.overrule(file, edits)
	}
	current := fileEdits{}
	for file, edits := range own {
		if done {
			file = moves.Destination(file, list...)
		}
		current.add(file, r.effective(file, edits))
	}
	return current, nil
}

// overrule adds edits in place of any that replace the same text.
func (f fileEdits) overrule(file string, edits []lsp.TextEdit) {
	f[file] = slices.DeleteFunc(f[file], func(old lsp.TextEdit) bool {
		return old.Range.Start != old.Range.End && slices.ContainsFunc(edits, func(edit lsp.TextEdit) bool { return edit.Range == old.Range })
	})
	f.add(file, edits)
}

// effective leaves out edits that change nothing, as between files that move together.
func (r *request) effective(file string, edits []lsp.TextEdit) []lsp.TextEdit {
	document := r.document(file)
	return slices.DeleteFunc(edits, func(edit lsp.TextEdit) bool {
		return document != nil && changesNothing(document, []lsp.TextEdit{edit})
	})
}

// withMoveUndone also holds the moved files under their old names, since the
// process rewrites only the imports that still resolve.
func withMoveUndone(view *engine.View, move moves.Move) *engine.View {
	extended := *view
	// An editor may still have them open under those names, with other text than the edits will meet.
	extended.Documents = slices.DeleteFunc(slices.Clone(view.Documents), func(d *text.Document) bool { return text.Within(d.Path, move.Old) })
	restore := func(file string) {
		if document, err := view.Document(file); err == nil && isInput(file) {
			extended.Documents = append(extended.Documents, view.NewDocument(move.Old+file[len(move.New):], document.String()))
		}
	}
	if info, err := os.Stat(move.New); err != nil || !info.IsDir() {
		restore(move.New)
		return &extended
	}
	_ = project.Walk(move.New, func(file string, entry fs.DirEntry) error {
		if !entry.IsDir() {
			restore(text.CleanPath(file))
		}
		return nil
	})
	return &extended
}

// fileReferences finds the imports of the document as those that a new name would change.
func (r *request) fileReferences(ctx context.Context) ([]location, error) {
	file := r.Document.Path
	files, err := r.editsForMoves(ctx, []moves.Move{{Old: file, New: path.Join(path.Dir(file), "renamed-"+path.Base(file))}}, false)
	found := []location{}
	for name, edits := range files {
		for _, edit := range edits {
			if !isJSON(name) {
				found = append(found, r.location(location{processURI(name), edit.Range}))
			}
		}
	}
	slices.SortStableFunc(found, func(a, b location) int { return strings.Compare(a.URI, b.URI) })
	return found, err
}
