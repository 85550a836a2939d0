package engine

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/internal/text"
)

// Request is one LSP request with all that is needed to answer it.
type Request struct {
	Method string
	Params jsontext.Value
	// Command and Arguments are set for workspace/executeCommand.
	Command   string
	Arguments []jsontext.Value
	// View is the editor's state when the request arrived. It includes Document.
	View *View
	// Document is the file that the request is about, read from disk if it is
	// not open. It is never nil for a textDocument/ method. For others it is
	// found in item.uri, data.uri or a command's first argument, and may be nil.
	Document *text.Document
	Editor   Editor
	// Arrival orders requests; an engine serves the lowest first.
	Arrival uint64
}

// Decode reads JSON from an editor into v, and fails with InvalidParams. It
// takes [] for an empty object, as Lua sends it, and clamps positions. Give
// URIs the type string: go.lsp.dev's types would respell them.
func Decode(raw jsontext.Value, v any) error {
	if len(raw) == 0 {
		return nil
	}
	if json.Unmarshal(raw, v, rpc.Lenient) == nil {
		return nil
	}
	reflect.ValueOf(v).Elem().SetZero()
	err := json.Unmarshal(raw, v, forgiving)
	if wrong, ok := errors.AsType[*json.SemanticError](err); ok && wrong.JSONPointer != "" {
		return InvalidParams("%s has the wrong type or value", strings.ReplaceAll(string(wrong.JSONPointer[1:]), "/", "."))
	} else if err != nil {
		return InvalidParams("the parameters have the wrong form: %.200s", raw)
	}
	return nil
}

var forgiving = json.JoinOptions(rpc.Lenient, json.WithUnmarshalers(json.JoinUnmarshalers(
	json.UnmarshalFromFunc(func(d *jsontext.Decoder, p *lsp.Position) error {
		var wide struct {
			Line      float64 `json:"line"`
			Character float64 `json:"character"`
		}
		err := json.UnmarshalDecode(d, &wide)
		*p = lsp.Position{Line: clamp(wide.Line), Character: clamp(wide.Character)}
		return err
	}),
	json.UnmarshalFromFunc(func(d *jsontext.Decoder, r *lsp.Range) error {
		type withoutMethods lsp.Range
		return json.UnmarshalDecode(d, (*withoutMethods)(r))
	}),
	json.UnmarshalFromFunc(func(d *jsontext.Decoder, v any) error {
		if kind := reflect.TypeOf(v).Elem().Kind(); d.PeekKind() != '[' || kind != reflect.Struct && kind != reflect.Map {
			return errors.ErrUnsupported
		}
		var list []jsontext.Value
		if err := json.UnmarshalDecode(d, &list); err != nil || len(list) == 0 {
			return err
		}
		return errors.New("a list stands where an object belongs")
	}),
)))

func clamp(n float64) uint32 { return uint32(min(max(n, 0), math.MaxInt32)) }

// Argument decodes a command's argument, which must be present. Its errors use name.
func (r *Request) Argument(index int, name string, v any) error {
	if index >= len(r.Arguments) || r.Arguments[index].Kind() == 'n' {
		return InvalidParams("%s: argument %d (%s) is missing", r.Command, index+1, name)
	}
	if err := Decode(r.Arguments[index], v); err != nil {
		return InvalidParams("%s: argument %d (%s): %v", r.Command, index+1, name, err)
	}
	return nil
}

// Encode is for values of our own types that go into an LSPAny field.
func Encode(v any) jsontext.Value {
	encoded, err := rpc.Marshal(v)
	if err != nil {
		panic(fmt.Sprintf("cannot encode %T: %v", v, err))
	}
	return encoded
}

// Convert reads a handler's result, whatever its Go type, into v.
func Convert(result, v any) error {
	encoded, err := rpc.Marshal(result)
	if err != nil {
		return err
	}
	return json.Unmarshal(encoded, v, rpc.Lenient)
}
