package moves

import (
	"context"
	"fmt"
	"path"
	"slices"
	"sync"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/project"
)

const editLabel = "Update imports"

type addon struct {
	editor engine.Editor
	memory memory
	// reportsMoves says that the editor sends didRenameFiles.
	reportsMoves bool

	ctx     context.Context
	cancel  context.CancelFunc
	running sync.WaitGroup

	mu       sync.Mutex
	watchers map[string]*rootWatcher
}

// New makes the add-on for one editor.
func New(editor engine.Editor) engine.Addon {
	a := &addon{editor: editor, watchers: map[string]*rootWatcher{}}
	a.ctx, a.cancel = context.WithCancel(context.Background())
	return a
}

func (a *addon) Advertise(capabilities *lsp.ServerCapabilities, view *engine.View) {
	capabilities.ExecuteCommandProvider.Commands = append(capabilities.ExecuteCommandProvider.Commands, returnCommand, applyCommand)
	var declared struct {
		Workspace struct {
			FileOperations struct {
				DidRename bool `json:"didRename"`
			} `json:"fileOperations"`
		} `json:"workspace"`
	}
	_ = engine.Decode(view.Client.Capabilities, &declared) // What is malformed is not declared.
	a.reportsMoves = declared.Workspace.FileOperations.DidRename
}

func (a *addon) Close() {
	a.mu.Lock()
	a.cancel()
	a.mu.Unlock()
	a.running.Wait()
}

func (a *addon) Serve(ctx context.Context, request *engine.Request, next engine.Handler) (any, error) {
	switch {
	case request.Command == returnCommand || request.Command == applyCommand:
		return a.serveCommand(ctx, request, next)
	case request.Method == "textDocument/rename":
		result, err := next(ctx, request)
		a.noteRenameSteps(result, request.View)
		return result, err
	case request.Method != WillRename && request.Method != DidRename:
		return next(ctx, request)
	}
	var params Params
	if err := engine.Decode(request.Params, &params); err != nil {
		return nil, err
	}
	list, err := params.Moves(request.View.Names)
	if err != nil {
		return nil, err
	}
	list = slices.DeleteFunc(list, func(move Move) bool {
		return !move.Matters(request.View.Settings) || policy(move, request.View) == config.UpdateNever
	})
	if request.Method == WillRename {
		return a.before(ctx, request, next, list)
	}
	return nil, a.after(ctx, request, next, list)
}

// policy is the setting of the moved file's language; a folder has TypeScript's.
func policy(move Move, view *engine.View) string {
	return view.Language(view.NewDocument(move.Old, "")).UpdateImportsOnMove
}

// before leaves a move that needs the user's consent for later: editors give this request only moments.
func (a *addon) before(ctx context.Context, request *engine.Request, next engine.Handler, list []Move) (any, error) {
	list = slices.DeleteFunc(a.memory.unapplied(list), func(move Move) bool {
		return a.reportsMoves && request.View.Client.ApplyEdit && policy(move, request.View) == config.UpdatePrompt
	})
	edit, err := editFor(ctx, request, next, WillRename, list)
	if err != nil || ctx.Err() != nil {
		return nil, err
	}
	a.memory.announce(list, false)
	return edit, nil
}

func (a *addon) after(ctx context.Context, request *engine.Request, next engine.Handler, list []Move) error {
	list = a.memory.claim(list)
	edit, err := editFor(ctx, request, next, DidRename, list)
	if err != nil || edit == nil {
		return err
	}
	view := request.View
	prompts := slices.ContainsFunc(list, func(move Move) bool { return policy(move, view) == config.UpdatePrompt })
	if prompts || ctx.Value(noticedOnDisk{}) != nil && view.Settings.Moves.Confirm {
		if agreed, err := a.confirm(ctx, list, view); err != nil || !agreed {
			return err
		}
		// The text may have changed while the question stood.
		if edit, err = editFor(ctx, request, next, DidRename, list); err != nil || edit == nil {
			return err
		}
	}
	return a.editor.ApplyEdit(ctx, editLabel, edit.typed())
}

func (a *addon) confirm(ctx context.Context, list []Move, view *engine.View) (bool, error) {
	question := fmt.Sprintf("Update imports for %d moved files and folders?", len(list))
	if len(list) == 1 {
		question = fmt.Sprintf("%s has moved to %s. Update imports?", path.Base(list[0].Old), project.Relative(view.Root, list[0].New))
	}
	raw, err := a.editor.Call(ctx, "window/showMessageRequest", &lsp.ShowMessageRequestParams{
		Type: lsp.MessageTypeInfo, Message: question, Actions: []lsp.MessageActionItem{{Title: "Yes"}, {Title: "No"}},
	})
	var answer lsp.MessageActionItem
	_ = engine.Decode(raw, &answer) // Anything else is no consent.
	return answer.Title == "Yes", err
}

// editFor asks the engines. It gives nil when no import needs an update.
func editFor(ctx context.Context, request *engine.Request, next engine.Handler, method string, list []Move) (*Edit, error) {
	if len(list) == 0 {
		return nil, nil
	}
	turned := *request
	turned.Method, turned.Params, turned.Command, turned.Arguments = method, engine.Encode(ParamsOf(list, request.View.Names)), "", nil
	result, err := next(ctx, &turned)
	var edit *Edit
	if err == nil {
		err = engine.Convert(result, &edit)
	}
	return edit, err
}

// noteRenameSteps remembers the file renames in a rename's edit, which has their imports too.
func (a *addon) noteRenameSteps(result any, view *engine.View) {
	var edit struct {
		Steps []File `json:"documentChanges"`
	}
	if engine.Convert(result, &edit) == nil {
		list, _ := Params{slices.DeleteFunc(edit.Steps, func(step File) bool { return step.OldURI == "" })}.Moves(view.Names)
		a.memory.announce(list, false)
	}
}
