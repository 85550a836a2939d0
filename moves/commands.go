package moves

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

// Neither command moves the file. The first returns the edit and the second applies it.
const (
	returnCommand = "TSBRenameFile"
	applyCommand  = "_typescript.applyRenameFile"
)

type commandArgument struct {
	File
	Files     []File `json:"files"`
	OldSnake  string `json:"old_uri"`
	NewSnake  string `json:"new_uri"`
	SourceURI string `json:"sourceUri"`
	TargetURI string `json:"targetUri"`
}

func commandMoves(request *engine.Request) ([]Move, error) {
	oldKey, newKey := "oldUri", "newUri"
	if request.Command == applyCommand {
		oldKey, newKey = "sourceUri", "targetUri"
	}
	var argument commandArgument
	if err := request.Argument(0, "{"+oldKey+", "+newKey+"}", &argument); err != nil {
		return nil, err
	}
	files := argument.Files
	if len(files) == 0 {
		files = []File{{cmp.Or(argument.OldURI, argument.OldSnake, argument.SourceURI), cmp.Or(argument.NewURI, argument.NewSnake, argument.TargetURI)}}
	}
	for i := range files {
		for j, name := range []*string{&files[i].OldURI, &files[i].NewURI} {
			if filepath.IsAbs(*name) {
				*name = text.FileURI(*name)
			}
			if !isFileURI(*name) {
				return nil, engine.InvalidParams("%s: %s must be a file URI", request.Command, []string{oldKey, newKey}[j])
			}
		}
	}
	list, err := Params{files}.Moves(request.View.Names)
	for _, move := range list {
		if !exists(move.Old) && !exists(move.New) && request.View.All[move.Old] == nil {
			return nil, engine.InvalidParams("%s: %s names %s, which does not exist", request.Command, oldKey, move.Old)
		}
	}
	return list, err
}

// serveCommand does not wait for the move, which some callers make just before and others just after they send the command.
func (a *addon) serveCommand(ctx context.Context, request *engine.Request, next engine.Handler) (any, error) {
	list, err := commandMoves(request)
	if err != nil {
		return nil, err
	}
	applies := request.Command == applyCommand
	isDone := func() bool { return slices.ContainsFunc(list, Move.isDone) }
	done := isDone()
	if applies && done {
		list = a.memory.claim(list)
	} else {
		if applies {
			list = a.memory.unapplied(list)
		}
		a.memory.announce(list, applies)
	}
	var edit *Edit
	if !done {
		edit, err = editFor(ctx, request, next, WillRename, list)
	}
	if isDone() {
		edit, err = editFor(ctx, request, next, DidRename, list)
	}
	if err == nil && applies && edit != nil {
		err = a.editor.ApplyEdit(ctx, editLabel, edit.typed())
	}
	if err != nil {
		a.memory.forget(list)
	}
	if err != nil || applies {
		return nil, err
	}
	return edit.asChanges(), nil
}
