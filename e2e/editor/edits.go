package editor

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
)

// ApplyEdits applies text edits to a document, which it opens if need be, as
// real editors do. Edits that overlap or lie outside the text are an error.
func (e *Editor) ApplyEdits(name string, edits []TextEdit) error {
	return e.locked(func() error { return e.applyEdits(Document{URI: e.uri(name)}, edits) })
}

func (e *Editor) applyEdits(doc Document, edits []TextEdit) (err error) {
	if len(edits) == 0 {
		return nil
	}
	b := e.buffers[e.Project.key(doc.URI)]
	switch {
	case b == nil:
		if b, err = e.load(doc.URI, ""); err != nil {
			return err
		}
	case doc.URI != b.uri:
		return fmt.Errorf("an edit names %s, which was opened as %s", doc.URI, b.uri)
	case doc.Version != nil && *doc.Version != b.version:
		return fmt.Errorf("an edit is for version %d of %s, which is at %d", *doc.Version, b.uri, b.version)
	}
	replacements, err := e.encoding.lastToFirst(b.text, edits)
	if err != nil {
		return fmt.Errorf("editing %s: %w", b.uri, err)
	}
	e.change(b, replacements)
	return nil
}

// lastToFirst orders edits so that making one leaves the others' offsets right.
func (enc Encoding) lastToFirst(text string, edits []TextEdit) ([]replacement, error) {
	var rs []replacement
	for _, edit := range edits {
		start, end, err := enc.Offsets(text, edit.Range)
		if err != nil {
			return nil, err
		}
		rs = append(rs, replacement{span{start, end}, edit.NewText})
	}
	slices.SortStableFunc(rs, func(a, b replacement) int { return cmp.Or(a.start-b.start, a.end-b.end) })
	for i := 1; i < len(rs); i++ {
		if rs[i].start < rs[i-1].end {
			return nil, fmt.Errorf("the edits %q and %q overlap", rs[i-1].text, rs[i].text)
		}
	}
	slices.Reverse(rs)
	return rs, nil
}

// Apply returns text with the edits made, as strictly as ApplyEdits.
func (enc Encoding) Apply(text string, edits []TextEdit) (string, error) {
	replacements, err := enc.lastToFirst(text, edits)
	for _, r := range replacements {
		text = text[:r.start] + r.text + text[r.end:]
	}
	return text, err
}

type workspaceEdit struct {
	Changes         map[string][]TextEdit
	DocumentChanges []documentChange
}

type documentChange struct {
	TextDocument              Document
	Edits                     []TextEdit
	Kind, URI, OldURI, NewURI string
	Options                   struct{ Overwrite, IgnoreIfExists bool }
}

// ApplyWorkspaceEdit applies a WorkspaceEdit. Edited files are left open and
// unsaved; files are created, renamed and deleted on disk.
func (e *Editor) ApplyWorkspaceEdit(raw JSON) error {
	var edit *workspaceEdit
	if err := json.Unmarshal(raw, &edit); err != nil || edit == nil {
		return fmt.Errorf("not a workspace edit: %s", raw)
	}
	steps := edit.DocumentChanges
	if steps == nil {
		for _, uri := range slices.Sorted(maps.Keys(edit.Changes)) {
			steps = append(steps, documentChange{TextDocument: Document{URI: uri}, Edits: edit.Changes[uri]})
		}
	}
	return e.locked(func() error {
		for _, step := range steps {
			if err := e.applyStep(step); err != nil {
				return err
			}
		}
		return nil
	})
}

func (e *Editor) applyStep(step documentChange) error {
	if step.Kind == "create" || step.Kind == "rename" {
		target := cmp.Or(step.URI, step.NewURI)
		if _, err := os.Stat(e.Project.Path(target)); err == nil && !step.Options.Overwrite {
			if step.Options.IgnoreIfExists {
				return nil
			}
			return fmt.Errorf("cannot %s %s: it exists", step.Kind, target)
		}
	}
	switch step.Kind {
	case "":
		return e.applyEdits(step.TextDocument, step.Edits)
	case "create":
		return e.Project.write(step.URI, "", nil)
	case "rename":
		return e.move(step.OldURI, step.NewURI)
	case "delete":
		if b := e.buffers[e.Project.key(step.URI)]; b != nil {
			e.close(b)
		}
		return os.RemoveAll(e.Project.Path(step.URI))
	}
	return errors.New("unknown resource operation " + step.Kind)
}

// move renames on disk and reopens the moved buffers under their new names.
func (e *Editor) move(oldName, newName string) error {
	if err := e.Project.Move(oldName, newName); err != nil {
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(e.buffers)) {
		if rest, ok := below(e.Project.Path(oldName), key); ok {
			b := e.buffers[key]
			e.close(b)
			e.open(&buffer{uri: e.Project.URI(e.Project.Path(newName) + rest), text: b.text, markers: b.markers})
		}
	}
	return nil
}

// RenameFiles moves files or folders, given as old and new names in turn, as a
// file explorer does: with willRenameFiles and didRenameFiles where declared.
func (e *Editor) RenameFiles(oldAndNew ...string) error {
	type rename struct {
		OldURI string `json:"oldUri"`
		NewURI string `json:"newUri"`
	}
	files := []rename{}
	for pair := range slices.Chunk(oldAndNew, 2) {
		files = append(files, rename{e.URI(pair[0]), e.URI(pair[1])})
	}
	params := map[string][]rename{"files": files}
	if e.Declares("workspace.fileOperations.willRename") {
		edit, err := e.Request("workspace/willRenameFiles", params)
		if err == nil && !isNull(edit) {
			err = e.ApplyWorkspaceEdit(edit)
		}
		if err != nil {
			return err
		}
	}
	for _, file := range files {
		if err := e.locked(func() error { return e.move(file.OldURI, file.NewURI) }); err != nil {
			return err
		}
	}
	if e.Declares("workspace.fileOperations.didRename") {
		e.Notify("workspace/didRenameFiles", params)
	}
	return nil
}
