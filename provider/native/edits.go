package native

import (
	"context"
	"fmt"
	"maps"
	"os"
	"slices"

	lsp "go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

// processEdit is a workspace edit as the process gives it.
type processEdit struct {
	Changes map[string][]lsp.TextEdit `json:"changes"`
	Steps   []struct {
		Document identifier     `json:"textDocument"`
		Edits    []lsp.TextEdit `json:"edits"`
		// OldURI is set in a step that renames a file.
		OldURI string `json:"oldUri"`
		NewURI string `json:"newUri"`
	} `json:"documentChanges"`
}

// fileEdits holds edits by path, in the process's encoding.
type fileEdits map[string][]lsp.TextEdit

// askForEdit asks again if the answer edits a closed file that has been written
// since the process began. The watcher may have missed that, and edits to the old text would wreck the new.
func (e *Engine) askForEdit(ctx context.Context, q query) (*processEdit, error) {
	for reread := map[string]bool{}; ; {
		edit, err := decoded[*processEdit](e.server.ask(ctx, q))
		p, before := e.server.running(), len(reread)
		if err != nil || p == nil {
			return edit, err
		}
		for file := range edit.byFile() {
			if reread[file] || slices.ContainsFunc(q.view.Documents, func(d *text.Document) bool { return d.Path == file }) {
				continue
			}
			if info, err := os.Stat(file); err == nil && info.ModTime().After(p.started.Add(-clockSlack)) {
				reread[file] = true
				e.disk.changed(engine.FileChange{Path: file, Type: lsp.FileChangeTypeChanged})
			}
		}
		if len(reread) == before {
			return edit, nil
		}
	}
}

// byFile takes a nil edit for an empty one.
func (e *processEdit) byFile() fileEdits {
	files := fileEdits{}
	if e == nil {
		return files
	}
	for name, edits := range e.Changes {
		files.add(processPath(name), edits)
	}
	for _, step := range e.Steps {
		files.add(processPath(step.Document.URI), step.Edits)
	}
	return files
}

// add leaves out the repeats that come from a file's being in several projects.
func (f fileEdits) add(path string, edits []lsp.TextEdit) {
	earlier := f[path]
	for _, edit := range edits {
		if !slices.Contains(earlier, edit) {
			f[path] = append(f[path], edit)
		}
	}
}

// spliceOf also mends the line endings: the process writes LF into any file.
func spliceOf(document *text.Document, edit lsp.TextEdit) text.Splice {
	return text.Splice{
		Start: document.OffsetOf(edit.Range.Start, text.UTF16), End: document.OffsetOf(edit.Range.End, text.UTF16),
		Text: text.WithLineEnding(edit.NewText, document.LineEnding()),
	}
}

func textEdits(document *text.Document, edits []lsp.TextEdit) []lsp.TextEdit {
	converted := make([]lsp.TextEdit, len(edits))
	for i, edit := range edits {
		splice := spliceOf(document, edit)
		converted[i] = lsp.TextEdit{Range: document.Range(splice.Start, splice.End), NewText: splice.Text}
	}
	return converted
}

// plainEdit always has `changes`, which scripts read whatever their editor declares.
type plainEdit struct {
	Changes map[string][]lsp.TextEdit `json:"changes"`
}

func (e plainEdit) typed() *lsp.WorkspaceEdit {
	typed := &lsp.WorkspaceEdit{Changes: map[uri.URI][]lsp.TextEdit{}}
	for name, edits := range e.Changes {
		typed.Changes[uri.URI(name)] = edits
	}
	return typed
}

// eachFile visits the edits in the editor's terms, in order of path.
func (m *mapper) eachFile(files fileEdits, visit func(*text.Document, []lsp.TextEdit)) error {
	for _, path := range slices.Sorted(maps.Keys(files)) {
		document := m.document(path)
		if document == nil {
			return fmt.Errorf("cannot edit %s: it cannot be read", path)
		}
		if err := m.view.Editable(document); err != nil {
			return err
		}
		visit(document, textEdits(document, files[path]))
	}
	return nil
}

func (m *mapper) plainEdit(files fileEdits) (plainEdit, error) {
	edit := plainEdit{map[string][]lsp.TextEdit{}}
	return edit, m.eachFile(files, func(document *text.Document, edits []lsp.TextEdit) { edit.Changes[document.URI] = edits })
}

// versionedEdit carries the editor's own versions.
func (m *mapper) versionedEdit(files fileEdits) (*lsp.WorkspaceEdit, error) {
	edit := &lsp.WorkspaceEdit{}
	return edit, m.eachFile(files, func(document *text.Document, edits []lsp.TextEdit) {
		step := &lsp.TextDocumentEdit{}
		if step.TextDocument.URI = uri.URI(document.URI); document.Open {
			step.TextDocument.Version = new(document.Version)
		}
		for i := range edits {
			step.Edits = append(step.Edits, &edits[i])
		}
		edit.DocumentChanges = append(edit.DocumentChanges, step)
	})
}

// workspaceEdit uses documentChanges where the editor declares them.
func (m *mapper) workspaceEdit(files fileEdits) (*lsp.WorkspaceEdit, error) {
	if m.view.Client.DocumentChanges {
		return m.versionedEdit(files)
	}
	edit, err := m.plainEdit(files)
	return edit.typed(), err
}

func (f fileEdits) equal(other fileEdits) bool { return maps.EqualFunc(f, other, slices.Equal) }

// apply has the editor make the edits, if there are any.
func (r *request) apply(ctx context.Context, label string, files fileEdits) error {
	edit, err := r.workspaceEdit(files)
	if err != nil || len(files) == 0 {
		return err
	}
	return r.Editor.ApplyEdit(ctx, label, *edit)
}
