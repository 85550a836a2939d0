package doctor

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/rpc"
)

// exitGrace is how long a server gets to exit by itself.
const exitGrace = 10 * time.Second

// client is the least of an editor.
type client struct {
	conn    *rpc.Conn
	server  *proc.Child
	log     proc.Tail
	timeout time.Duration

	mu       sync.Mutex
	messages []string // the warnings and errors shown to the user
	version  string   // of the TypeScript that the server says it runs
}

// pipes joins a child's output and input.
type pipes struct {
	io.ReadCloser
	input io.WriteCloser
}

func (p pipes) Write(data []byte) (int, error) { return p.input.Write(data) }

func (p pipes) Close() error { return errors.Join(p.input.Close(), p.ReadCloser.Close()) }

func startClient(o Options, root string) (*client, error) {
	c := &client{timeout: o.Timeout}
	cmd := exec.Command(o.Server, "--stdio")
	cmd.Dir, cmd.Env, cmd.Stderr = root, o.Env, &c.log
	output, serverEnd, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer serverEnd.Close()
	cmd.Stdout = serverEnd
	input, err := cmd.StdinPipe()
	if err == nil {
		c.server, err = proc.Start(cmd)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("cannot start the server: %w", err), output.Close())
	}
	c.conn = rpc.NewConn(pipes{output, input}, c.receive)
	return c, nil
}

func (c *client) receive(conn *rpc.Conn, message rpc.Message) {
	if message.ID != nil {
		conn.Reply(message.ID, nil)
	}
	var params struct {
		Type    lsp.MessageType `json:"type"`
		Message string          `json:"message"`
		Version string          `json:"version"`
	}
	if json.Unmarshal(message.Params, &params, rpc.Lenient) != nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case message.Method == "$/typescriptVersion":
		c.version = params.Version
	case strings.HasPrefix(message.Method, "window/showMessage") && params.Type <= lsp.MessageTypeWarning:
		c.messages = append(c.messages, params.Message)
	}
}

// call sends a request and decodes its answer into result, unless that is nil.
func (c *client) call(ctx context.Context, method string, params, result any) error {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	answer, err := c.conn.Call(ctx, method, params)
	if refusal, ok := errors.AsType[*rpc.Error](err); ok {
		return fmt.Errorf("%s failed: %s", method, refusal.Message)
	}
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return c.withLog(fmt.Sprintf("%s got no answer in %v", method, c.timeout))
	case err != nil:
		c.close() // so that its log is whole
		return c.withLog("the server stopped during " + method)
	case result != nil:
		if err := json.Unmarshal(answer, result, rpc.Lenient); err != nil {
			return fmt.Errorf("the answer to %s cannot be read: %w", method, err)
		}
	}
	return nil
}

func (c *client) withLog(failure string) error {
	return errors.New(strings.TrimSpace(failure + "\n" + c.log.String()))
}

// A connection that is lost shows in the next call.
func (c *client) notify(method string, params any) { _ = c.conn.Notify(method, params) }

func (c *client) initialize(ctx context.Context, rootURI string) error {
	err := c.call(ctx, "initialize", jsontext.Value(fmt.Sprintf(`{
		"processId": %d, "rootUri": %s, "clientInfo": {"name": "tsferry doctor"},
		"capabilities": {"textDocument": {"hover": {"contentFormat": ["plaintext"]}, "diagnostic": {}}},
		"initializationOptions": {"tsferry": {"tsserver": {"disable_automatic_type_acquisition": true}}}
	}`, os.Getpid(), engine.Encode(rootURI))), nil)
	if err == nil {
		c.notify("initialized", struct{}{})
	}
	return err
}

// quit ends the session as the protocol says, and fails if the server does not.
func (c *client) quit(ctx context.Context) error {
	if err := c.call(ctx, "shutdown", nil, nil); err != nil {
		return err
	}
	c.notify("exit", nil)
	select {
	case <-c.server.Done():
		if err := c.server.Err(); err != nil {
			return c.withLog(fmt.Sprintf("the server ended with %v", err))
		}
		return nil
	case <-time.After(exitGrace):
		return c.withLog("the server did not exit")
	}
}

func (c *client) close() {
	c.server.Terminate(time.Second)
	c.conn.Close()
}
