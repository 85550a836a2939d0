package engine

import (
	"context"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
)

// Editor is one client, as engines and add-ons may address it.
type Editor interface {
	Notify(method string, params any)
	Call(ctx context.Context, method string, params any) (jsontext.Value, error)
	Show(level lsp.MessageType, message string)
	// ShowOnce drops a message that this editor has already been shown.
	ShowOnce(level lsp.MessageType, message string)
	// ApplyEdit fails if the editor cannot or does not apply the edit.
	ApplyEdit(ctx context.Context, label string, edit lsp.WorkspaceEdit) error
	// Progress does nothing in an editor that cannot show it.
	Progress(title string) Progress
	// Publish replaces one owner's diagnostics for a document; they are merged
	// with all others. Those for an open document count only while it is open,
	// and are ignored if its text has changed. Those for a document read from
	// disk show only while the file is not open.
	Publish(owner string, document *text.Document, items []lsp.Diagnostic)
	// Serve answers a request as if the editor had sent it. Observe must not call it.
	Serve(ctx context.Context, method string, params any) (any, error)
	// Views returns the current view of each root, with all of its open documents in All.
	Views() []*View
}

// Progress is a report under way.
type Progress interface {
	// Report shows no percentage when it is negative.
	Report(message string, percentage int)
	End()
}
