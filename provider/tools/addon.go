// Package tools runs linters, formatters, custom code actions, ctags and
// inline assist beside TypeScript, for documents of any language. It never
// uses a shell, never writes to the user's files, never makes TypeScript's
// diagnostics wait, and sends text to a model only when the user picks that
// action.
package tools

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/text"
)

// The commands that our code actions carry.
const (
	commandApplyEdit = "tsferry.applyToolEdit"
	commandFixAll    = "tsferry.eslintFixAll"
	commandAssist    = "tsferry.inlineAssist"
)

// requestSlots bounds the tools that one editor's requests run at once.
// Linters have slots of their own, so that they never hold up a save.
const requestSlots = 4

type addon struct {
	editor  engine.Editor
	sources *registry
	linter  *linter
	pool    pool
}

// New returns the add-on for one editor.
func New(editor engine.Editor) engine.Addon {
	a := &addon{editor: editor, sources: newRegistry(), pool: pool{make(chan struct{}, requestSlots), &proc.Keeper{}}}
	a.linter = newLinter(a, max(2, runtime.NumCPU()/2))
	return a
}

// Advertise claims its features whatever the settings, which may change at any time.
func (a *addon) Advertise(capabilities *lsp.ServerCapabilities, _ *engine.View) {
	capabilities.ExecuteCommandProvider.Commands = append(capabilities.ExecuteCommandProvider.Commands,
		commandApplyEdit, commandFixAll, commandAssist)
	if options, ok := capabilities.CodeActionProvider.(*lsp.CodeActionOptions); ok && len(options.CodeActionKinds) > 0 {
		options.CodeActionKinds = append(options.CodeActionKinds[:len(options.CodeActionKinds):len(options.CodeActionKinds)], kindFixAll, kindAssist)
	}
}

func (a *addon) Observe(event engine.Event, view *engine.View, document *text.Document) {
	if event == engine.Configured {
		a.sources.configure(view)
	}
	a.linter.observe(event, view, document)
}

func (a *addon) Serve(ctx context.Context, request *engine.Request, next engine.Handler) (any, error) {
	switch request.Method {
	case "textDocument/formatting", "textDocument/rangeFormatting", "textDocument/onTypeFormatting":
		return a.format(ctx, request, next)
	case "textDocument/codeAction":
		return a.codeActions(ctx, request, next)
	case "codeAction/resolve":
		return resolveAction(ctx, request, next)
	case "workspace/symbol":
		return a.workspaceSymbols(ctx, request, next)
	case "workspace/executeCommand":
		switch request.Command {
		case commandApplyEdit:
			return nil, a.applyToolEdit(ctx, request)
		case commandFixAll:
			return nil, a.applyFixAll(ctx, request)
		case commandAssist:
			return nil, a.assist(ctx, request)
		}
	}
	if action, ok := strings.CutPrefix(request.Method, methodSources); ok && (action == "" || action[0] == '/') {
		return a.manageSources(request, strings.TrimPrefix(action, "/"))
	}
	return next(ctx, request)
}

func (a *addon) Close() {
	a.linter.close()
	a.pool.servers.Close()
}

// note takes the outcome of a run that the user did not ask for. A source's
// failure is shown once, until it has worked again.
func (a *addon) note(s *source, err error) {
	if errors.Is(err, context.Canceled) {
		return
	}
	if changed := a.sources.setFailing(s, err != nil); changed && err != nil {
		a.show(err)
	}
}

func (a *addon) show(err error) {
	if _, missing := errors.AsType[*missingError](err); missing {
		a.editor.ShowOnce(lsp.MessageTypeWarning, err.Error())
	} else if !errors.Is(err, context.Canceled) {
		a.editor.Show(lsp.MessageTypeWarning, err.Error())
	}
}

// alongside appends our items to the engine's, working on both at once.
func (a *addon) alongside(ctx context.Context, request *engine.Request, next engine.Handler, ours func() []any) (any, error) {
	found := make(chan []any, 1)
	go func() {
		var items []any
		defer func() { found <- items }()
		defer a.recoverPanic()
		items = ours()
	}()
	result, err := next(ctx, request)
	items := <-found
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case len(items) == 0:
		return result, err
	case err != nil:
		if _, coded := errors.AsType[*engine.Error](err); coded {
			return nil, err
		}
		a.editor.ShowOnce(lsp.MessageTypeWarning, "The answer lacks TypeScript's part: "+err.Error())
		return items, nil
	}
	var theirs []jsontext.Value
	if err := engine.Convert(result, &theirs); err != nil {
		return nil, err
	}
	all := make([]any, 0, len(theirs)+len(items))
	for _, item := range theirs {
		all = append(all, item)
	}
	return append(all, items...), nil
}

// recoverPanic is for our own goroutines, which the front end cannot guard.
func (a *addon) recoverPanic() {
	if cause := recover(); cause != nil {
		a.editor.ShowOnce(lsp.MessageTypeError, fmt.Sprint("tsferry failed while running a tool: ", cause))
	}
}
