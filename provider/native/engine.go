// Package native is the engine for TypeScript 7: it runs that compiler's own
// language server, fills its gaps, and borrows what it lacks altogether from a
// companion tsserver engine. It never lets an editor and that server talk to
// each other directly, and never takes diagnostics from the companion.
package native

import (
	"context"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/tokens"
	"github.com/tsferry/tsferry/moves"
)

// Options says how to run one project root's engine.
type Options struct {
	// Executable is the compiler in TypeScript's platform package.
	Executable string
	Root       string
	Env        []string
	// Companion finds a tsserver engine, or says why there is none.
	Companion func() (engine.Choice, error)
}

// Engine implements [engine.Engine].
type Engine struct {
	server    *server
	disk      *disk
	projects  *projects
	companion *companion
	tokens    *tokens.Memory
	offers    offers
}

// New starts no process.
func New(options Options, events engine.Events) *Engine {
	d := &disk{root: options.Root, events: events}
	return &Engine{
		server:    &server{options: options, events: events, disk: d, turn: make(chan struct{}, 1)},
		disk:      d,
		projects:  &projects{options: options, disk: d},
		companion: &companion{choose: options.Companion, events: events},
		tokens:    tokens.NewMemory(),
	}
}

type handler func(context.Context, *request) (any, error)

// methods are those that the process answers. All others go to the companion.
var methods = map[string]handler{
	"textDocument/hover":                     hover,
	"textDocument/signatureHelp":             signatureHelp,
	"textDocument/completion":                completion,
	"completionItem/resolve":                 resolveCompletion,
	"textDocument/definition":                definition,
	"textDocument/typeDefinition":            typeDefinition,
	"textDocument/implementation":            implementation,
	"textDocument/references":                references,
	"textDocument/documentHighlight":         passThrough,
	"textDocument/prepareCallHierarchy":      passThrough,
	"callHierarchy/incomingCalls":            calls,
	"callHierarchy/outgoingCalls":            calls,
	"textDocument/prepareRename":             prepareRename,
	"textDocument/rename":                    rename,
	"textDocument/linkedEditingRange":        passThrough,
	"textDocument/documentSymbol":            documentSymbols,
	"workspace/symbol":                       workspaceSymbols,
	"textDocument/formatting":                format,
	"textDocument/rangeFormatting":           format,
	"textDocument/onTypeFormatting":          format,
	"textDocument/foldingRange":              foldingRanges,
	"textDocument/selectionRange":            passThrough,
	"textDocument/semanticTokens/full":       fullTokens,
	"textDocument/semanticTokens/full/delta": fullTokens,
	"textDocument/semanticTokens/range":      rangeTokens,
	"textDocument/inlayHint":                 inlayHints,
	"textDocument/codeLens":                  codeLenses,
	"codeLens/resolve":                       resolveCodeLens,
	moves.WillRename:                         renameFiles,
	moves.DidRename:                          renameFiles,
	"textDocument/codeAction":                codeActions,
	"codeAction/resolve":                     resolveCodeAction,
	"typescriptTools/organizeImports":        organizeImportsMethod,
	"typescriptTools/fileReferences":         fileReferences,
	"typescriptTools/jsxClosingTag":          jsxClosingTag,
}

// Serve implements [engine.Engine].
func (e *Engine) Serve(ctx context.Context, request *engine.Request) (any, error) {
	if warning := e.disk.blindSpot.Load(); warning != nil {
		request.Editor.ShowOnce(lsp.MessageTypeWarning, *warning)
	}
	handle := methods[request.Method]
	if request.Command != "" {
		handle = commands[request.Command]
	}
	switch {
	case strings.HasPrefix(request.Method, "textDocument/") && request.Document.ScriptLanguage() == "":
		return nil, nil // The language of a tsserver plugin.
	case handle == nil:
		handle = viaCompanion
	}
	return handle(ctx, e.newRequest(request))
}

func (e *Engine) newRequest(r *engine.Request) *request {
	return &request{Request: r, mapper: newMapper(r.View), engine: e}
}

// FilesChanged adds to what our own watcher sees.
func (e *Engine) FilesChanged(changes []engine.FileChange) {
	for _, change := range changes {
		if !strings.Contains(change.Path, "/.git/") {
			e.disk.changed(change)
		}
	}
	e.companion.ifRunning(func(helper engine.Engine) { helper.FilesChanged(changes) })
}

// Restart takes the one process for every kind, as it does the work of both.
func (e *Engine) Restart(kind engine.ProcessKind) {
	e.server.restart()
	e.projects.forget()
	e.companion.ifRunning(func(helper engine.Engine) { helper.Restart(kind) })
}

// Processes gives the native server as the semantic process.
func (e *Engine) Processes() (syntax, semantic int) {
	if p := e.server.running(); p != nil {
		semantic = p.child.Pid()
	}
	return 0, semantic
}

// Close implements [engine.Engine].
func (e *Engine) Close() {
	e.server.close()
	e.disk.close()
	e.companion.close()
}
