// Package translate is the tsserver engine: one file for each LSP method turns
// its request into tsserver commands, and their answers into its result. It
// never touches a connection or a process.
package translate

import (
	"context"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/tokens"
	"github.com/tsferry/tsferry/tsserver"
)

// Engine translates for one tsserver pair.
type Engine struct {
	pair   *tsserver.Pair
	events engine.Events

	completions completionMemory
	tokens      *tokens.Memory
	warmth      warmth
}

// New starts no process.
func New(options tsserver.Options, events engine.Events) *Engine {
	return &Engine{
		pair: tsserver.NewPair(options, listener{events}), events: events,
		tokens: tokens.NewMemory(),
	}
}

// Serve runs the request's translator.
func (e *Engine) Serve(ctx context.Context, request *engine.Request) (any, error) {
	table, name := methods, request.Method
	if request.Command != "" {
		table, name = commands, request.Command
	}
	translate := table[name]
	if translate == nil {
		return nil, engine.MethodNotFound(name)
	}
	return translate(e.newCall(ctx, request))
}

// FilesChanged matters only where watching is left to the editor.
func (e *Engine) FilesChanged(changes []engine.FileChange) {
	var sorted tsserver.DiskChanges
	for _, change := range changes {
		switch change.Type {
		case lsp.FileChangeTypeCreated:
			sorted.Created = append(sorted.Created, change.Path)
		case lsp.FileChangeTypeDeleted:
			sorted.Deleted = append(sorted.Deleted, change.Path)
		default:
			sorted.Updated = append(sorted.Updated, change.Path)
		}
	}
	e.pair.FilesChanged(sorted)
}

func (e *Engine) Restart(kind engine.ProcessKind) {
	e.pair.Restart(kind != engine.SemanticProcess, kind != engine.SyntaxProcess)
}

func (e *Engine) Processes() (syntax, semantic int) { return e.pair.Pids() }

func (e *Engine) Close() { e.pair.Close() }

// listener turns the pair's events into the engine's.
type listener struct{ engine.Events }

func (l listener) Failure(message string) { l.Message(lsp.MessageTypeError, message) }
func (l listener) Warning(message string) { l.Message(lsp.MessageTypeWarning, message) }
func (l listener) Trace(message string)   { l.Message(lsp.MessageTypeLog, message) }

func (l listener) ConfigDiagnostics(path string, found []tsserver.Diagnostic) {
	l.Events.ConfigDiagnostics(path, func(view *engine.View) []lsp.Diagnostic {
		return newFiles(view).configDiagnostics(path, found)
	})
}
