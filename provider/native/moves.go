package native

import (
	"context"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
)

// move is a file's or a folder's, by path.
type move struct{ from, to string }

// apply gives the new name of a path that the move takes along.
func (m move) apply(name string) (moved string, ok bool) {
	if !text.Within(name, m.from) {
		return name, false
	}
	return m.to + name[len(m.from):], true
}

type fileRename struct {
	OldURI string `json:"oldUri"`
	NewURI string `json:"newUri"`
}

type fileRenames struct {
	Files []fileRename `json:"files"`
}

func (r *request) moveOf(rename fileRename) move {
	return move{r.View.Names.Path(rename.OldURI), r.View.Names.Path(rename.NewURI)}
}

// renameFiles answers both before and after the files have moved.
func renameFiles(ctx context.Context, r *request) (any, error) {
	var params fileRenames
	if err := engine.Decode(r.Params, &params); err != nil {
		return nil, err
	}
	var moves []move
	for _, rename := range params.Files {
		moves = append(moves, r.moveOf(rename))
	}
	files, err := r.editsForMoves(ctx, moves)
	if err != nil || len(files) == 0 {
		return nil, err
	}
	return r.workspaceEdit(files)
}

// editsForMoves gives the edits under the names that the files have now.
func (r *request) editsForMoves(ctx context.Context, moves []move) (fileEdits, error) {
	view, done, changed := r.View, []move(nil), []string(nil)
	for _, m := range moves {
		if _, err := os.Stat(m.from); err != nil {
			view, done = withMoveUndone(view, m), append(done, m)
		}
		changed = append(changed, m.from, m.to)
	}
	if err := r.coverDependents(changed...); err != nil {
		return nil, err
	}
	// The process takes each move as if it were the only one, so they are asked one by one and merged here.
	own, others := fileEdits{}, fileEdits{}
	for _, m := range moves {
		q := r.query("workspace/willRenameFiles", fileRenames{[]fileRename{{processURI(m.from), processURI(m.to)}}})
		q.view, q.imagined = view, done != nil
		edit, err := decoded[*processEdit](r.engine.server.ask(ctx, q))
		if err != nil {
			return nil, err
		}
		for file, edits := range edit.byFile() {
			if _, isCopy := moveOfFile(reversed(done), file); isCopy {
				continue
			}
			if _, moved := m.apply(file); moved {
				own.add(file, edits)
			} else {
				others.add(file, rebased(edits, file, moves))
			}
		}
	}
	// Where both ends of an import move, the edit that knows the target's new place wins.
	for file, edits := range own {
		others.add(file, slices.DeleteFunc(edits, func(edit lsp.TextEdit) bool {
			return slices.ContainsFunc(others[file], func(other lsp.TextEdit) bool { return other.Range == edit.Range })
		}))
	}
	current := fileEdits{}
	for file, edits := range others {
		name, _ := moveOfFile(done, file)
		current.add(name, edits)
	}
	return current, nil
}

func moveOfFile(moves []move, file string) (string, bool) {
	for _, m := range moves {
		if name, moved := m.apply(file); moved {
			return name, true
		}
	}
	return file, false
}

func reversed(moves []move) (back []move) {
	for _, m := range moves {
		back = append(back, move{m.to, m.from})
	}
	return back
}

// rebased corrects relative specifiers for the move of the file that holds them.
func rebased(edits []lsp.TextEdit, file string, moves []move) []lsp.TextEdit {
	name, moved := moveOfFile(moves, file)
	for i, edit := range edits {
		if moved && strings.HasPrefix(edit.NewText, ".") {
			specifier := project.Relative(filepath.FromSlash(path.Dir(name)), filepath.FromSlash(path.Join(path.Dir(file), edit.NewText)))
			if specifier != "." && specifier != ".." && !strings.HasPrefix(specifier, "../") {
				specifier = "./" + specifier
			}
			edits[i].NewText = specifier
		}
	}
	return edits
}

// withMoveUndone also holds the moved files under their old names, since the
// process rewrites only the imports that still resolve.
func withMoveUndone(view *engine.View, m move) *engine.View {
	extended := *view
	extended.Documents = slices.Clone(view.Documents)
	_ = project.NewIgnore(view.Root).Walk(filepath.Dir(m.to), func(file string, entry fs.DirEntry) error {
		file = text.CleanPath(file)
		old, moved := move{m.to, m.from}.apply(file)
		if entry.IsDir() && !moved && file != path.Dir(m.to) {
			return fs.SkipDir
		}
		if !moved || entry.IsDir() || !isInput(file) {
			return nil
		}
		if document, err := view.Document(file); err == nil {
			extended.Documents = append(extended.Documents, view.NewDocument(old, document.String()))
		}
		return nil
	})
	return &extended
}

// fileReferences finds the imports of the document as those that a new name would change.
func (r *request) fileReferences(ctx context.Context) ([]location, error) {
	file := r.Document.Path
	files, err := r.editsForMoves(ctx, []move{{file, path.Join(path.Dir(file), "renamed-"+path.Base(file))}})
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
