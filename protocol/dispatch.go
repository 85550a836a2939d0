package protocol

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/rpc"
)

const executeCommand = "workspace/executeCommand"

// notifications run on the loop, under the session's lock.
var notifications = map[string]func(*session, jsontext.Value) error{
	"initialized":                         (*session).initialized,
	"textDocument/didOpen":                (*session).didOpen,
	"textDocument/didChange":              (*session).didChange,
	"textDocument/didSave":                (*session).didSave,
	"textDocument/didClose":               (*session).didClose,
	"workspace/didChangeConfiguration":    (*session).didChangeConfiguration,
	"workspace/didChangeWorkspaceFolders": (*session).didChangeWorkspaceFolders,
	"workspace/didChangeWatchedFiles":     (*session).didChangeWatchedFiles,
	"ts-bridge/control":                   (*session).control,
	rpc.Dropped:                           (*session).dropped,
}

// inOrder are the methods and commands that change the session. They run like
// notifications, so that whatever the editor sends next sees their effect.
var inOrder = map[string]func(*session, *engine.Request) (any, error){
	"TSBRestartProject":               (*session).restartProject,
	"typescript.restartTsServer":      (*session).restartAll,
	"_typescript.configurePlugin":     (*session).configurePluginCommand,
	"typescriptTools/configurePlugin": (*session).configurePluginMethod,
}

// own are the methods and commands that no single engine answers.
var own = map[string]func(*session, context.Context, *engine.Request, *route) (any, error){
	"textDocument/diagnostic":            (*session).pullDocument,
	"typescriptTools/diagnostic":         (*session).pullRelated,
	"workspace/diagnostic":               (*session).pullWorkspace,
	"workspace/symbol":                   (*session).workspaceSymbols,
	"workspace/willRenameFiles":          (*session).renameFiles,
	"workspace/didRenameFiles":           (*session).renameFiles,
	"ts-bridge/status":                   (*session).status,
	"tsferry/runtime":                    (*session).runtimeFigures,
	"typescript.selectTypeScriptVersion": (*session).selectVersion,
}

var ownCommands = []string{"TSBRestartProject", "typescript.restartTsServer", "typescript.selectTypeScriptVersion", "_typescript.configurePlugin"}

// name is what the tables know a request by.
func name(request *engine.Request) string {
	if request.Method == executeCommand {
		return request.Command
	}
	if !strings.Contains(request.Method, "/") {
		return "" // A command's name is no method.
	}
	return request.Method
}

func (s *session) notify(message rpc.Message) {
	switch handle := notifications[message.Method]; {
	case message.Method == "exit":
		if s.phase != shutDown {
			s.exitErr = ErrNoShutdown
		}
		s.end()
	case s.phase != running:
	case handle != nil:
		var err error
		s.locked(func() {
			s.catchUp()
			err = handle(s, message.Params)
		})
		s.complain(message.Method, err)
		s.awaitSettings()
	case message.Method == "workspace/didRenameFiles" || inOrder[message.Method] != nil:
		answer := s.prepare(message.Method, message.Params)
		s.spawn(func() {
			_, err := answer(s.ctx)
			s.complain(message.Method, err)
		})
	}
}

// catchUp looks for what may have changed on disk since the editor's last message.
func (s *session) catchUp() {
	if s.phase == running {
		s.noticeConfigFiles()
		s.placeStranded()
	}
}

// complain reports a notification's failure, which has no reply to carry it.
func (s *session) complain(method string, err error) {
	if err != nil && s.ctx.Err() == nil {
		s.log.Warn().Err(err).Str("method", method).Msg("notification failed")
		s.editor.ShowOnce(lsp.MessageTypeWarning, fmt.Sprintf("tsferry could not apply %s: %v", method, err))
	}
}

// begin runs on the loop. Only the loop changes the phase, so it reads it without the lock.
func (s *session) begin(c *call, message rpc.Message) {
	defer s.recoverInto(func(err error) { c.finish(nil, err) })
	switch {
	case c.ctx.Err() != nil:
	case s.phase == uninitialized && message.Method == "initialize":
		c.finish(s.initialize(message.Params))
	case s.phase == uninitialized:
		c.finish(nil, &engine.Error{Code: engine.CodeServerNotInitialized, Message: "initialize must come first"})
	case s.phase == shutDown:
		c.finish(nil, &engine.Error{Code: engine.CodeInvalidRequest, Message: "the server has been shut down"})
	case message.Method == "initialize":
		c.finish(nil, &engine.Error{Code: engine.CodeInvalidRequest, Message: "the server is already initialized"})
	case message.Method == "shutdown":
		s.locked(s.retire)
		c.finish(nil, nil)
	default:
		answer := s.prepare(message.Method, message.Params)
		s.background.Go(func() {
			defer s.recoverInto(func(err error) { c.finish(nil, err) })
			c.finish(answer(c.ctx))
		})
	}
}

func (s *session) recoverInto(fail func(error)) {
	if cause := recover(); cause != nil {
		s.log.Error().Interface("panic", cause).Bytes("stack", debug.Stack()).Msg("internal error")
		fail(&engine.Error{Code: engine.CodeInternalError, Message: fmt.Sprint("tsferry met an internal error: ", cause)})
	}
}

// prepare takes a request's snapshot now, and returns the part that may wait.
func (s *session) prepare(method string, params jsontext.Value) func(context.Context) (any, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.catchUp()
	request, destination, err := s.newRequest(method, params)
	var result any
	handle := inOrder[name(request)]
	if err == nil && handle != nil {
		result, err = handle(s, request)
	}
	if err != nil || handle != nil {
		return func(context.Context) (any, error) { return result, err }
	}
	serve := engine.Handler(func(ctx context.Context, request *engine.Request) (any, error) {
		return s.serve(ctx, request, destination)
	})
	for _, addon := range slices.Backward(s.addons) {
		next := serve
		serve = func(ctx context.Context, request *engine.Request) (any, error) {
			return addon.Serve(ctx, request, next)
		}
	}
	// A settings change may retire the route while the request is under way.
	release := destination.hold()
	return func(ctx context.Context) (any, error) {
		defer release()
		return serve(ctx, request)
	}
}

func (s *session) serve(ctx context.Context, request *engine.Request, destination *route) (any, error) {
	if handle := own[name(request)]; handle != nil {
		return handle(s, ctx, request, destination)
	}
	switch catalog := s.server.Catalog; {
	case request.Method == executeCommand && !slices.Contains(catalog.Commands, request.Command):
		return nil, &engine.Error{Code: engine.CodeMethodNotFound, Message: "tsferry has no command " + request.Command}
	case !slices.Contains(catalog.Methods, request.Method) && request.Method != executeCommand:
		return nil, engine.MethodNotFound(request.Method)
	}
	if destination.engine == nil {
		return nil, destination.err
	}
	return destination.engine.Serve(ctx, request)
}
