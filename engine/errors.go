package engine

import "fmt"

// Error is a failure with an LSP error code. Any other error reaches the editor as RequestFailed.
type Error struct {
	Code    int64
	Message string
}

func (e *Error) Error() string { return e.Message }

// LSP's error codes.
const (
	CodeInvalidRequest       = -32600
	CodeMethodNotFound       = -32601
	CodeInvalidParams        = -32602
	CodeInternalError        = -32603
	CodeServerNotInitialized = -32002
	CodeRequestCancelled     = -32800
	CodeContentModified      = -32801
	CodeRequestFailed        = -32803
)

// InvalidParams blames the request; the message should name the argument.
func InvalidParams(format string, args ...any) error {
	return &Error{CodeInvalidParams, fmt.Sprintf(format, args...)}
}

// MethodNotFound reports a method that nothing here answers.
func MethodNotFound(method string) error {
	return &Error{CodeMethodNotFound, "tsferry has no method " + method}
}

// ContentModified reports that the text has changed since what the request builds on.
func ContentModified(message string) error { return &Error{CodeContentModified, message} }
