// Package rpc is a JSON-RPC connection with LSP's framing. It never looks
// inside a method's parameters, and no malformed message ends a connection.
package rpc

import (
	"bufio"
	"context"
	"errors"
	"io"
	"log"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/sourcegraph/jsonrpc2"
	lsp "go.lsp.dev/protocol"
)

// Error is an error reply.
type Error = jsonrpc2.Error

// ErrClosed reports that the connection has ended.
var ErrClosed = jsonrpc2.ErrClosed

// Message is an incoming request or notification.
type Message struct {
	// ID is the request's id as it was spelled, or nil for a notification.
	ID     jsontext.Value
	Method string
	Params jsontext.Value
}

// Handler receives messages one at a time, in order. Nothing more is read,
// replies included, until it returns.
type Handler func(*Conn, Message)

// Conn is safe for concurrent use. Sending never waits for the peer, and
// messages leave in the order of the calls that sent them.
type Conn struct {
	calls  *jsonrpc2.Conn
	stream *stream
	lastID atomic.Uint64
	ready  chan struct{}
}

// NewConn serves rwc until it ends or Close is called.
func NewConn(rwc io.ReadWriteCloser, handle Handler) *Conn {
	c := &Conn{ready: make(chan struct{})}
	c.stream = &stream{conn: c, handle: handle, in: bufio.NewReaderSize(rwc, 64<<10), out: newOutbox(rwc), closer: rwc}
	c.calls = jsonrpc2.NewConn(context.Background(), c.stream, c.stream, jsonrpc2.SetLogger(log.New(io.Discard, "", 0)))
	close(c.ready)
	return c
}

// Done is closed when the connection has ended.
func (c *Conn) Done() <-chan struct{} { return c.calls.DisconnectNotify() }

// Close sends what is still queued and ends the connection.
func (c *Conn) Close() {
	_ = c.calls.Close() // Its only error says that the peer was first.
	_ = c.stream.Close()
}

// Marshal encodes a payload. A jsontext.Value passes through untouched.
func Marshal(payload any) (jsontext.Value, error) {
	if raw, ok := payload.(jsontext.Value); ok && len(raw) > 0 {
		return raw, nil
	} else if ok || payload == nil {
		return jsontext.Value("null"), nil
	}
	return lsp.Marshal(payload)
}

// Reply answers a request with a result.
func (c *Conn) Reply(id jsontext.Value, result any) {
	encoded, err := Marshal(result)
	if err != nil {
		c.Fail(id, &Error{Code: jsonrpc2.CodeInternalError, Message: "cannot encode the result: " + err.Error()})
		return
	}
	c.respond(id, `,"result":`, encoded)
}

// Fail answers a request with an error. A nil id stands for one that could not be read.
func (c *Conn) Fail(id jsontext.Value, failure *Error) {
	if id == nil {
		id = jsontext.Value("null")
	}
	c.respond(id, `,"error":`, encodeError(failure))
}

func (c *Conn) respond(id jsontext.Value, member string, payload []byte) {
	_ = c.send([]byte(`{"jsonrpc":"2.0","id":`), id, []byte(member), payload, []byte("}")) // Nobody is left to tell.
}

// Notify sends a notification; nil params are left out.
func (c *Conn) Notify(method string, params any) error {
	parts, err := compose([]byte(`{"jsonrpc":"2.0"`), method, params)
	if err != nil {
		return err
	}
	return c.send(parts...)
}

func compose(head []byte, method string, params any) ([][]byte, error) {
	head = append(append(head, `,"method":`...), quote(method)...)
	if params == nil {
		return [][]byte{head, []byte("}")}, nil
	}
	encoded, err := Marshal(params)
	return [][]byte{head, []byte(`,"params":`), encoded, []byte("}")}, err
}

func (c *Conn) send(parts ...[]byte) error {
	err := c.stream.out.send(parts...)
	if errors.Is(err, errStalled) {
		go c.Close()
	}
	return err
}

// Pending is a request that was sent. Wait must be called on it.
type Pending struct {
	conn   *Conn
	id     uint64
	waiter jsonrpc2.Waiter

	mu     sync.Mutex
	result jsontext.Value
}

// Start sends a request without waiting for its reply; nil params are left out.
func (c *Conn) Start(method string, params any) (*Pending, error) {
	p := &Pending{conn: c, id: c.lastID.Add(1)}
	parts, err := compose(strconv.AppendUint([]byte(`{"jsonrpc":"2.0","id":`), p.id, 10), method, params)
	if err != nil {
		return nil, err
	}
	c.stream.awaited.Store(p.id, p)
	c.stream.calling.Lock()
	defer c.stream.calling.Unlock()
	c.stream.outgoing = parts
	waiter, err := c.calls.DispatchCall(context.Background(), method, nil, jsonrpc2.PickID(jsonrpc2.ID{Num: p.id}))
	c.stream.outgoing = nil
	if err != nil {
		c.stream.awaited.Delete(p.id)
		return nil, err
	}
	p.waiter = waiter
	return p, nil
}

// Wait returns the undecoded result. If ctx ends first, the peer is told to cancel.
func (p *Pending) Wait(ctx context.Context) (jsontext.Value, error) {
	defer p.conn.stream.awaited.Delete(p.id)
	if err := p.waiter.Wait(ctx, nil); err != nil {
		if errors.Is(err, ctx.Err()) {
			_ = p.conn.Notify("$/cancelRequest", jsontext.Value(`{"id":`+strconv.FormatUint(p.id, 10)+`}`))
		}
		return nil, err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.result, nil
}

// Call sends a request and waits for its undecoded result.
func (c *Conn) Call(ctx context.Context, method string, params any) (jsontext.Value, error) {
	p, err := c.Start(method, params)
	if err != nil {
		return nil, err
	}
	return p.Wait(ctx)
}
