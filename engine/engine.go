// Package engine is the contract between the LSP front end and whatever
// answers for it: the engines, which a project root owns and editors share, and
// the add-ons, which one editor owns. It never does any of their work.
//
// An engine is told of no edits. Each request brings an immutable [View] of what
// its editor has open, and the engine brings its process in line with that view
// before it answers. Lazy starts, replay after a crash and the isolation of
// editors that share an engine are all that one step.
package engine

import (
	"context"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/internal/text"
)

// Engine is one project root's TypeScript. It is safe for concurrent use, and
// starts no process until a call needs one.
type Engine interface {
	// Serve answers an LSP request. A jsontext.Value result is sent as it is.
	Serve(ctx context.Context, request *Request) (any, error)
	// Check reports on each document, in order, and returns nil only when all are complete.
	Check(ctx context.Context, check Check) error
	// ProjectFiles lists the source files of the root's projects, libraries left out.
	ProjectFiles(ctx context.Context, view *View) ([]string, error)
	// FilesChanged passes on what an editor says has changed on disk.
	FilesChanged(changes []FileChange)
	// Restart replaces the processes of a kind, and forgets their past crashes.
	Restart(kind ProcessKind)
	// Processes returns the ids of those that run, 0 for those that do not.
	Processes() (syntax, semantic int)
	// Close ends the processes and waits for them.
	Close()
}

// Warmer is an [Engine] that has work to do ahead while its editor is idle.
type Warmer interface {
	// Rehearse does the part whose steps are too short to hold up an edit.
	Rehearse(ctx context.Context, view *View)
	// WarmUp prepares for typing in the view's first document.
	WarmUp(ctx context.Context, view *View)
}

// ProcessKind selects processes to restart.
type ProcessKind string

// The values are ts-bridge's.
const (
	SyntaxProcess   ProcessKind = "syntax"
	SemanticProcess ProcessKind = "semantic"
	BothProcesses   ProcessKind = "both"
)

// FileChange is one event on disk.
type FileChange struct {
	Path string
	Type lsp.FileChangeType
}

// Urgency says who waits for a check.
type Urgency int

const (
	// Awaited checks answer a request.
	Awaited Urgency = iota
	// AfterEdit checks yield to requests.
	AfterEdit
	// ProjectWide checks yield to everything.
	ProjectWide
)

// Check asks for diagnostics.
type Check struct {
	View *View
	// Documents may include some that are not open.
	Documents []*text.Document
	Urgency   Urgency
	// Edit, if set, is where the first document last changed.
	Edit *lsp.Range
	// Report must not be called after Check returns, nor concurrently.
	Report func(Report)
}

// Pass is a set of the parts that a document's diagnostics come in.
type Pass uint8

// A document is complete once AllPasses have been reported, together or in turn.
const (
	SyntaxPass Pass = 1 << iota
	SemanticPass
	SuggestionPass
	AllPasses = SyntaxPass | SemanticPass | SuggestionPass
)

// Report is part of one document's diagnostics, in its encoding. TypeScript's
// own have no source: the front end names it, applies the user's filters, and
// strips what the editor does not support.
type Report struct {
	Document *text.Document
	Pass     Pass
	// Preview marks some early findings of a pass that is still to come.
	Preview bool
	Items   []lsp.Diagnostic
}

// Events is how an engine reaches all the editors that use it. No call blocks
// or calls back into the engine.
type Events interface {
	// Loading and Loaded bracket a project's load, however it ends.
	Loading(project string)
	Loaded(project string)
	// Changed says that answers may differ although no view did.
	Changed()
	// ConfigDiagnostics replaces those of a tsconfig; convert runs once for each editor.
	ConfigDiagnostics(path string, convert func(*View) []lsp.Diagnostic)
	Message(level lsp.MessageType, message string)
}

// Need describes the place that an engine is wanted for.
type Need struct {
	Root string
	// Dir is where the search for the project's own TypeScript starts.
	Dir      string
	Settings *config.Settings
	Env      []string
	// EditorWatches says that the user has left file watching to an editor that can do it.
	EditorWatches bool
	// SkipWorkspace passes over the project's own TypeScript.
	SkipWorkspace bool
}

// Choice is the engine that meets a [Need].
type Choice struct {
	// Key is equal for choices of one root that may share an engine.
	Key string
	// Version and Source are those of $/typescriptVersion; Path is the package's folder.
	Version, Source, Path string
	// Warnings are shown once to each editor.
	Warnings []string
	Start    func(Events) Engine
}

// Catalog is what engines can do, known before any is chosen.
type Catalog struct {
	Choose   func(Need) (Choice, error)
	Methods  []string
	Commands []string
	// Advertise fills in the capabilities for Methods.
	Advertise func(*lsp.ServerCapabilities, *Client, *config.Settings)
}
