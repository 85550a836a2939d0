package native

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/internal/supervise"
)

const (
	stderrLinesShown = 8
	// exitGrace lets a process that has closed its output say how it ends.
	exitGrace = time.Second
)

var (
	errClosed    = errors.New("TypeScript 7 has been shut down")
	errRestarted = errors.New("TypeScript 7 was restarted")
)

// process is one running native server.
type process struct {
	child    *proc.Child
	conn     *rpc.Conn
	stderr   proc.Tail
	started  time.Time
	watchdog supervise.Watchdog
	served   atomic.Bool
	notices  *notices

	// ready is closed once the handshake has succeeded and legend is set.
	ready  chan struct{}
	legend lsp.SemanticTokensLegend
	// held belongs to the holder of the server's turn.
	held held

	stopCause atomic.Pointer[error]
	// cause is set before done is closed.
	cause error
	done  chan struct{}
}

// pipes is our end of a child's standard input and output.
type pipes struct{ in, out *os.File }

func (p pipes) Read(b []byte) (int, error)  { return p.out.Read(b) }
func (p pipes) Write(b []byte) (int, error) { return p.in.Write(b) }
func (p pipes) Close() error                { return errors.Join(p.in.Close(), p.out.Close()) }

// startProcess calls ended once, before those who wait on the process hear of its end.
func startProcess(options Options, view *engine.View, events engine.Events, ended func(*process)) (*process, error) {
	childIn, in, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer childIn.Close()
	out, childOut, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, in.Close())
	}
	defer childOut.Close()

	p := &process{started: time.Now(), notices: newNotices(events), ready: make(chan struct{}), done: make(chan struct{})}
	cmd := options.command("--lsp", "--stdio")
	cmd.Stdin, cmd.Stdout, cmd.Stderr = childIn, childOut, &p.stderr
	if p.child, err = proc.Start(cmd); err != nil {
		return nil, errors.Join(err, pipes{in, out}.Close())
	}
	p.watchdog.CPUTime = p.child.CPUTime
	p.watchdog.OnHang = func(hang *supervise.Hang) { p.stop(hang) }
	p.conn = rpc.NewConn(pipes{in, out}, func(conn *rpc.Conn, message rpc.Message) {
		p.watchdog.Heard()
		p.notices.handle(conn, message)
	})
	go func() {
		var greeting sync.WaitGroup
		greeting.Go(func() { p.greet(options, view) })
		p.awaitEnd()
		greeting.Wait()
		ended(p)
		close(p.done)
	}()
	return p, nil
}

func (o Options) command(args ...string) *exec.Cmd {
	cmd := exec.Command(o.Executable, args...)
	cmd.Env = append([]string{}, o.Env...)
	if info, err := os.Stat(o.Root); err == nil && info.IsDir() {
		cmd.Dir = o.Root
	}
	return cmd
}

// greet runs apart from any request, so that none can cancel it halfway.
func (p *process) greet(options Options, view *engine.View) {
	defer p.expect(view)()
	var result struct {
		Capabilities struct {
			Tokens struct {
				Legend lsp.SemanticTokensLegend `json:"legend"`
			} `json:"semanticTokensProvider"`
		} `json:"capabilities"`
	}
	raw, err := p.conn.Call(context.Background(), "initialize", newInitializeParams(options, view))
	if err == nil {
		err = engine.Convert(raw, &result)
	}
	if err == nil {
		err = p.conn.Notify("initialized", jsontext.Value("{}"))
	}
	switch {
	case err == nil:
		p.legend = result.Capabilities.Tokens.Legend
		close(p.ready)
	case !errors.Is(err, rpc.ErrClosed):
		p.kill(fmt.Errorf("it refused to start: %w", err))
	}
}

func (p *process) expect(view *engine.View) (done func()) {
	return p.watchdog.Expect(view.Settings.Supervisor.RequestTimeout, view.Settings.Supervisor.FreezeTimeout)
}

func (p *process) awaitEnd() {
	select {
	case <-p.child.Done():
	case <-p.conn.Done():
		select {
		case <-p.child.Done():
		case <-time.After(exitGrace):
		}
	}
	p.child.Kill()
	p.conn.Close()
	p.notices.end()
	if stopped := p.stopCause.Load(); stopped != nil {
		p.cause = *stopped
	}
	if !errors.Is(p.cause, errClosed) && !errors.Is(p.cause, errRestarted) {
		p.cause = &crashError{exit: p.child.Err(), reason: p.cause, stderr: p.stderr.String()}
	}
}

func (p *process) kill(cause error) {
	p.stopCause.CompareAndSwap(nil, &cause)
	p.child.Kill()
}

func (p *process) stop(cause error) {
	p.kill(cause)
	<-p.done
}

// explain turns a failed call into its cause.
func (p *process) explain(ctx context.Context, err error) error {
	if refusal, ok := errors.AsType[*rpc.Error](err); ok {
		if refusal.Code == engine.CodeRequestFailed || refusal.Code == engine.CodeContentModified {
			return &engine.Error{Code: refusal.Code, Message: refusal.Message}
		}
		return &engine.Error{Code: engine.CodeRequestFailed, Message: "TypeScript 7: " + refusal.Message}
	}
	if err == nil {
		return nil
	}
	select {
	case <-p.done:
		return p.cause
	case <-ctx.Done():
		return ctx.Err()
	}
}

// crashError is the end of a process that nobody asked for.
type crashError struct {
	exit error
	// reason is why we ended it, if we did.
	reason error
	stderr string
}

// retryable is false for a request that kept the process busy past the limit, as it would again.
func (c *crashError) retryable() bool {
	hang, hung := errors.AsType[*supervise.Hang](c.reason)
	return !hung || hang.Frozen
}

func (c *crashError) Error() string {
	if c.reason != nil {
		return "TypeScript 7 was ended because " + c.reason.Error()
	}
	message := "TypeScript 7 ended with exit status 0"
	if c.exit != nil {
		message = "TypeScript 7 ended with " + c.exit.Error()
	}
	// Go prints the cause first, and then every goroutine's stack.
	cause, _, _ := strings.Cut(c.stderr, "\ngoroutine ")
	lines := strings.FieldsFunc(cause, func(r rune) bool { return r == '\n' || r == '\r' })
	if len(lines) > 0 {
		message += ". Its last output:"
	}
	for _, line := range lines[max(0, len(lines)-stderrLinesShown):] {
		message += fmt.Sprintf("\n%.300s", line)
	}
	return message
}
