package editor

import (
	"encoding/json"
	"fmt"
)

// JSON is text that is sent, or was received, as it stands.
type JSON = json.RawMessage

// Position is LSP's Position.
type Position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

// Before reports whether p comes before q.
func (p Position) Before(q Position) bool {
	return p.Line < q.Line || p.Line == q.Line && p.Character < q.Character
}

// Range is LSP's Range.
type Range struct {
	Start Position `json:"start"`
	End   Position `json:"end"`
}

// Touches reports whether the ranges overlap or meet.
func (r Range) Touches(other Range) bool {
	return !r.End.Before(other.Start) && !other.End.Before(r.Start)
}

// Location is LSP's Location.
type Location struct {
	URI   string `json:"uri"`
	Range Range  `json:"range"`
}

// TextEdit is LSP's TextEdit.
type TextEdit struct {
	Range   Range  `json:"range"`
	NewText string `json:"newText"`
}

// Document is LSP's TextDocumentIdentifier, with or without a version.
type Document struct {
	URI     string `json:"uri"`
	Version *int   `json:"version,omitempty"`
}

// Params holds the parameters of most requests about a document.
type Params struct {
	TextDocument Document  `json:"textDocument"`
	Position     *Position `json:"position,omitempty"`
	Range        *Range    `json:"range,omitempty"`
	Context      any       `json:"context,omitempty"`
	Options      any       `json:"options,omitempty"`
	NewName      string    `json:"newName,omitempty"`
}

// Command is LSP's Command.
type Command struct {
	Command   string `json:"command"`
	Arguments []JSON `json:"arguments,omitempty"`
}

// Error is a JSON-RPC error reply.
type Error struct {
	Code    int    `json:"code"`
	Message string `json:"message"`
	Data    JSON   `json:"data,omitempty"`
}

func (e *Error) Error() string { return fmt.Sprintf("error %d: %s", e.Code, e.Message) }

// Message is any JSON-RPC message.
type Message struct {
	Version string `json:"jsonrpc"`
	ID      JSON   `json:"id,omitempty"`
	Method  string `json:"method,omitempty"`
	Params  JSON   `json:"params,omitempty"`
	Result  JSON   `json:"result,omitempty"`
	Error   *Error `json:"error,omitempty"`
}
