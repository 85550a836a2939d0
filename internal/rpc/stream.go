package rpc

import (
	"bufio"
	"bytes"
	"context"
	stdjson "encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strconv"
	"sync"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/sourcegraph/jsonrpc2"
)

// Lenient accepts what editors really send: lone surrogates become U+FFFD,
// which is as wide, and the last of two equal names wins.
var Lenient = json.JoinOptions(jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true))

// stream is jsonrpc2's ObjectStream and Handler. jsonrpc2 decodes and encodes
// every message several times over, so it is shown only envelopes, and the
// payloads travel beside them.
type stream struct {
	conn   *Conn
	handle Handler
	in     *bufio.Reader
	out    *outbox
	closer io.Closer
	closed sync.Once

	// current belongs to the reading goroutine, from ReadObject until Handle.
	current Message
	// request belongs to it too, and is requestEnvelope as jsonrpc2 decodes it.
	request reflect.Value
	// outgoing is the call that jsonrpc2 is about to write, which calling guards.
	calling  sync.Mutex
	outgoing [][]byte
	// awaited maps the id of each unanswered call to its *Pending.
	awaited sync.Map
}

var requestEnvelope = []byte(`{"method":""}`)

type envelope struct {
	ID     jsontext.Value `json:"id"`
	Method *string        `json:"method"`
	Params jsontext.Value `json:"params"`
	Result jsontext.Value `json:"result"`
	Error  jsontext.Value `json:"error"`
}

func (s *stream) Handle(context.Context, *jsonrpc2.Conn, *jsonrpc2.Request) {
	message := s.current
	s.current = Message{}
	s.handle(s.conn, message)
}

func (s *stream) ReadObject(v any) error {
	<-s.conn.ready
	for {
		body, err := ReadFrame(s.in, MaxMessageSize)
		var light []byte
		if skipped, ok := errors.AsType[*FrameError](err); ok {
			light = s.refuse(skipped)
		} else if err != nil {
			return err
		} else {
			light = s.open(body)
		}
		if light != nil {
			return s.show(light, v)
		}
	}
}

// show decodes an envelope into jsonrpc2's own message type. All requests have the same, which is decoded once.
func (s *stream) show(light []byte, v any) error {
	isRequest, message := bytes.Equal(light, requestEnvelope), reflect.ValueOf(v).Elem()
	if isRequest && s.request.IsValid() {
		message.Set(s.request)
		return nil
	}
	err := v.(stdjson.Unmarshaler).UnmarshalJSON(light)
	if isRequest && err == nil {
		s.request = reflect.ValueOf(message.Interface())
	}
	return err
}

// open returns the envelope to show to jsonrpc2, or nil if the message is dealt with.
func (s *stream) open(body []byte) []byte {
	var e envelope
	if err := json.Unmarshal(body, &e, Lenient); err != nil {
		code := int64(jsonrpc2.CodeInvalidRequest)
		if _, syntax := errors.AsType[*jsontext.SyntacticError](err); syntax {
			code = jsonrpc2.CodeParseError
		}
		return s.reject(body, &Error{Code: code, Message: fmt.Sprintf("cannot read the message: %.300s", err)})
	}
	if e.ID.Kind() == 'n' {
		e.ID = nil
	}
	switch {
	case e.ID != nil && !isID(e.ID):
		s.conn.Fail(nil, &Error{Code: jsonrpc2.CodeInvalidRequest, Message: "the id is neither a number nor a string"})
	case e.Method != nil:
		s.current = Message{ID: e.ID, Method: *e.Method, Params: e.Params}
		return requestEnvelope
	case e.Result != nil || e.Error != nil || s.pending(e.ID) != nil:
		return s.openResponse(e)
	default:
		s.conn.Fail(e.ID, &Error{Code: jsonrpc2.CodeInvalidRequest, Message: "the message has no method"})
	}
	return nil
}

func (s *stream) pending(id jsontext.Value) *Pending {
	number, _ := strconv.ParseUint(string(id), 10, 64) // We never use id 0.
	found, _ := s.awaited.Load(number)
	p, _ := found.(*Pending)
	return p
}

func (s *stream) openResponse(e envelope) []byte {
	p := s.pending(e.ID)
	if p == nil {
		return nil
	}
	if e.Error != nil && e.Error.Kind() != 'n' {
		failure := &Error{}
		if stdjson.Unmarshal(e.Error, failure) != nil {
			failure = &Error{Code: jsonrpc2.CodeInternalError, Message: string(e.Error)}
		}
		return fmt.Appendf(nil, `{"id":%d,"error":%s}`, p.id, encodeError(failure))
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.result = e.Result; p.result == nil {
		p.result = jsontext.Value("null") // Lua cannot encode a nil member.
	}
	return fmt.Appendf(nil, `{"id":%d,"result":null}`, p.id)
}

// Dropped is the method of the notification that a Handler gets in place of
// one that could not be read. Its params are a [DroppedParams].
const Dropped = "$/tsferry/dropped"

// DroppedParams says what is known of a notification that could not be read.
type DroppedParams struct {
	Method string `json:"method"`
	Reason string `json:"reason"`
	Head   string `json:"head"`
}

// refuse is open for a frame that was skipped.
func (s *stream) refuse(skipped *FrameError) []byte {
	if skipped.Head == nil {
		s.conn.Fail(nil, &Error{Code: jsonrpc2.CodeParseError, Message: skipped.Reason})
		return nil
	}
	return s.reject(skipped.Head, &Error{Code: jsonrpc2.CodeInvalidRequest, Message: skipped.Reason})
}

// reject settles a message that cannot be read, so that nobody waits for it or misses it unawares.
func (s *stream) reject(known []byte, failure *Error) []byte {
	id, method := sniff(known)
	if method == "" && s.pending(id) != nil {
		return s.openResponse(envelope{ID: id, Error: encodeError(failure)})
	}
	if s.conn.Fail(id, failure); id != nil || method == "" && !bytes.Contains(known, []byte(`"uri"`)) {
		return nil
	}
	params, _ := json.Marshal(DroppedParams{method, failure.Message, string(known)}, Lenient)
	s.current = Message{Method: Dropped, Params: params}
	return requestEnvelope
}

// sniff finds what it can of the id and method of a message that cannot be read whole.
func sniff(head []byte) (id jsontext.Value, method string) {
	decoder := jsontext.NewDecoder(bytes.NewBuffer(head), Lenient)
	if token, err := decoder.ReadToken(); err != nil || token.Kind() != '{' {
		return nil, ""
	}
	for {
		token, err := decoder.ReadToken()
		if err != nil || token.Kind() != '"' {
			return id, method
		}
		name := token.String()
		value, err := decoder.ReadValue()
		switch {
		case err != nil:
			return id, method
		case name == "id" && isID(value):
			id = value.Clone()
		case name == "method":
			_ = json.Unmarshal(value, &method, Lenient)
		}
	}
}

func isID(v jsontext.Value) bool { return v.Kind() == '0' || v.Kind() == '"' }

// WriteObject is reached only from [Conn.Start].
func (s *stream) WriteObject(any) error { return s.conn.send(s.outgoing...) }

func (s *stream) Close() (err error) {
	s.closed.Do(func() {
		s.out.close()
		err = s.closer.Close()
	})
	return err
}

func quote(s string) []byte {
	quoted, _ := jsontext.AppendQuote(nil, s) // It only replaces what is not UTF-8.
	return quoted
}

func encodeError(failure *Error) []byte {
	encoded, _ := stdjson.Marshal(failure) // Its data, if any, was valid JSON when it was read.
	return encoded
}
