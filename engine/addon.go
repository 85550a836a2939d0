package engine

import (
	"context"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
)

// Handler answers a request.
type Handler func(ctx context.Context, request *Request) (any, error)

// Addon serves one editor beside the engines, for documents of any language.
type Addon interface {
	// Advertise adds to the capabilities, its commands among them. View has no documents yet.
	Advertise(capabilities *lsp.ServerCapabilities, view *View)
	// Observe is told of events in order, and must not block. The document is nil for Configured.
	Observe(event Event, view *View, document *text.Document)
	// Serve sees every request, known or not, before the engines. It answers,
	// calls next, or both. Next gives nil for a document that no engine takes,
	// and may give any type that encodes to the method's result: see [Convert].
	// workspace/didRenameFiles comes this way too; its result is dropped.
	Serve(ctx context.Context, request *Request, next Handler) (any, error)
	// Close ends all its work and waits for it.
	Close()
}

// NewAddon makes an add-on for one editor.
type NewAddon func(Editor) Addon

// Event is something that happened in the editor.
type Event int

const (
	// Opened, Edited, Saved and Closed follow LSP's notifications.
	Opened Event = iota
	Edited
	Saved
	Closed
	// Configured comes once for each root when its settings are first known, and whenever they change.
	Configured
)
