package native

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	lsp "go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/moves"
)

var errNotRenamable = errors.New("this element cannot be renamed")

func prepareRename(ctx context.Context, r *request) (any, error) {
	params, err := r.place()
	if err != nil {
		return nil, err
	}
	raw, err := r.ask(ctx, "textDocument/prepareRename", params)
	if err == nil && raw.Kind() == 'n' {
		err = errNotRenamable
	}
	return raw, err
}

func rename(ctx context.Context, r *request) (any, error) {
	var params struct {
		documentParams
		NewName string `json:"newName"`
	}
	var err error
	if params.documentParams, err = r.place(&params); err != nil {
		return nil, err
	}
	tags, err := r.matchingTags(ctx, params.documentParams)
	if err != nil {
		return nil, err
	}
	if tags != nil {
		files := fileEdits{}
		for _, tag := range tags {
			files.add(r.Document.Path, []lsp.TextEdit{{Range: tag, NewText: params.NewName}})
		}
		return r.workspaceEdit(files)
	}
	if err := r.coverUsersOf(ctx, params.documentParams); err != nil {
		return nil, err
	}
	edit, err := r.engine.askForEdit(ctx, r.query(r.Method, params))
	if err != nil {
		return nil, err
	}
	if edit == nil {
		// A refusal comes as an empty answer here; only prepareRename says why.
		if _, err = prepareRename(ctx, r); err == nil {
			err = errNotRenamable
		}
		return nil, err
	}
	for _, step := range edit.Steps {
		if step.OldURI != "" {
			return r.renameModule(ctx, moves.Move{Old: processPath(step.OldURI), New: processPath(step.NewURI)})
		}
	}
	return r.workspaceEdit(edit.byFile())
}

// renameModule answers a rename on a module specifier. The process gives only
// the move, and counts on a willRenameFiles that few editors send for an edit.
func (r *request) renameModule(ctx context.Context, move moves.Move) (*lsp.WorkspaceEdit, error) {
	if !r.client().RenameFiles {
		return nil, errors.New("to rename a module, rename its file")
	}
	if taken, err := os.Lstat(move.New); err == nil {
		// Names that differ in case are one file on some systems.
		if old, err := os.Lstat(move.Old); err != nil || !os.SameFile(old, taken) {
			return nil, fmt.Errorf("%s already exists", move.New)
		}
	}
	files, err := r.editsForMoves(ctx, []moves.Move{move}, false)
	if err != nil {
		return nil, err
	}
	edit, err := r.versionedEdit(files)
	if err != nil {
		return nil, err
	}
	edit.DocumentChanges = append(edit.DocumentChanges, &lsp.RenameFile{
		Kind: "rename", OldURI: uri.URI(r.View.URI(move.Old)), NewURI: uri.URI(r.View.URI(move.New)),
	})
	return edit, nil
}

// matchingTags finds the names of an intrinsic JSX element such as div, whose rename is its two tags.
func (r *request) matchingTags(ctx context.Context, params documentParams) ([]lsp.Range, error) {
	if !r.language().RenameMatchingJSXTags || r.Document.ScriptLanguage() == "typescript" {
		return nil, nil
	}
	linked, err := decoded[lsp.LinkedEditingRanges](r.engine.server.ask(ctx, r.query("textDocument/linkedEditingRange", params)))
	if len(linked.Ranges) == 0 {
		return nil, err
	}
	first := linked.Ranges[0]
	name := r.Document.String()[r.Document.OffsetOf(first.Start, text.UTF16):r.Document.OffsetOf(first.End, text.UTF16)]
	if name == "" || name[0] < 'a' || name[0] > 'z' || strings.Contains(name, ".") {
		return nil, nil
	}
	return linked.Ranges, nil
}
