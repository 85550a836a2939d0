package tsserver

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/internal/supervise"
)

// maxResponseSize is above the longest string that Node can make.
const maxResponseSize = 2<<30 - 1

// process is one running tsserver.
type process struct {
	server   *server
	child    *proc.Child
	stdin    *os.File
	stderr   proc.Tail
	scratch  string
	started  time.Time
	watchdog supervise.Watchdog
	served   atomic.Bool
	checked  atomic.Bool
	trace    atomic.Pointer[string]
	watchers watchers

	removeScratch func()

	// held belongs to the holder of the server's queue.
	held held
	// loading belongs to the reading goroutine.
	loading map[string]bool

	// writing keeps lines whole and seq in order.
	writing sync.Mutex
	seq     int

	// exchange is the one command under way.
	exchange  atomic.Pointer[exchange]
	stopCause atomic.Pointer[error]
	// cause is set before done is closed.
	cause error
	done  chan struct{}
}

type message struct {
	Type       string         `json:"type"`
	Event      string         `json:"event"`
	RequestSeq int            `json:"request_seq"`
	Success    bool           `json:"success"`
	Message    string         `json:"message"`
	Body       jsontext.Value `json:"body"`
	whole      []byte
}

func startProcess(s *server) (_ *process, err error) {
	p := &process{server: s, started: time.Now(), done: make(chan struct{}), loading: map[string]bool{}}
	if p.scratch, p.removeScratch, err = proc.TempDir("tsferry-"); err != nil {
		return nil, err
	}
	var stdout *os.File
	defer func() {
		if err != nil {
			p.release(stdout)
		}
	}()
	cmd, err := s.pair.options.command(s.role, p.scratch)
	if err != nil {
		return nil, err
	}
	var childIn, childOut *os.File
	if childIn, p.stdin, err = os.Pipe(); err != nil {
		return nil, err
	}
	defer childIn.Close()
	if stdout, childOut, err = os.Pipe(); err != nil {
		return nil, err
	}
	defer childOut.Close()
	cmd.Stdin, cmd.Stdout, cmd.Stderr = childIn, childOut, &p.stderr
	if p.child, err = proc.Start(cmd); err != nil {
		return nil, err
	}
	p.watchdog.CPUTime = p.child.CPUTime
	p.watchdog.OnHang = func(hang *supervise.Hang) { p.stop(hang) }
	go p.live(stdout)
	return p, nil
}

func (p *process) release(stdout *os.File) {
	_, _ = p.stdin.Close(), stdout.Close()
	p.removeScratch()
}

// live reads until the process ends, and then settles all that it leaves.
func (p *process) live(stdout *os.File) {
	var reading sync.WaitGroup
	reading.Go(func() {
		p.read(stdout)
		// A process that closes its output is of no more use, but one that is
		// exiting should be left to tell us how.
		select {
		case <-p.child.Done():
		case <-time.After(time.Second):
			p.child.Kill()
		}
	})
	<-p.child.Done()
	p.child.Kill()
	p.release(stdout)
	reading.Wait()
	for project := range p.loading {
		p.server.pair.listener.Loaded(project)
	}
	if stopped := p.stopCause.Load(); stopped != nil {
		p.cause = *stopped
	}
	if !errors.Is(p.cause, errClosed) && !errors.Is(p.cause, errRestarted) {
		p.cause = newCrash(p.child.Err(), p.cause, p.stderr.String(), p.server.pair.options.Launch.MaxMemoryMB)
	}
	p.server.ended(p, p.cause)
	close(p.done)
}

func (p *process) stop(cause error) {
	p.stopCause.CompareAndSwap(nil, &cause)
	p.child.Kill()
	<-p.done
}

func (p *process) read(stdout io.Reader) {
	in := bufio.NewReaderSize(stdout, 64<<10)
	for {
		m, err := readMessage(in)
		if err != nil {
			return
		}
		p.watchdog.Heard()
		p.traceMessage("<-", m.Type+" "+m.Event, m.whole)
		if m.Type == "event" && p.announce(m) {
			continue
		}
		if current := p.exchange.Load(); current != nil {
			select {
			case current.messages <- m:
			case <-current.over:
			}
		}
	}
}

// readMessage passes over whatever else a plugin prints.
func readMessage(in *bufio.Reader) (*message, error) {
	for {
		body, err := rpc.ReadFrame(in, maxResponseSize)
		if _, skipped := errors.AsType[*rpc.FrameError](err); skipped {
			continue
		}
		if err != nil {
			return nil, err
		}
		m := &message{whole: body}
		if json.Unmarshal(body, m, rpc.Lenient) == nil {
			return m, nil
		}
	}
}

// send ignores a failed write: the process has ended, and done will say why.
func (p *process) send(command string, arguments any) (seq int, err error) {
	p.writing.Lock()
	defer p.writing.Unlock()
	p.seq++
	// Node 24 would end the line at a raw U+2028.
	line, err := json.Marshal(struct {
		Seq       int    `json:"seq"`
		Type      string `json:"type"`
		Command   string `json:"command"`
		Arguments any    `json:"arguments,omitzero"`
	}{p.seq, "request", command, arguments}, rpc.Lenient, jsontext.EscapeForJS(true))
	if err != nil {
		return 0, err
	}
	p.traceMessage("->", command, line)
	_, _ = p.stdin.Write(append(line, '\n'))
	return p.seq, nil
}

func (p *process) traceMessage(direction, summary string, whole []byte) {
	level := p.trace.Load()
	if level == nil || *level == "" || *level == "off" {
		return
	}
	if *level == "verbose" {
		summary = string(whole)
	}
	p.server.pair.listener.Trace(fmt.Sprintf("%s %s %s", p.server.role, direction, strings.TrimSpace(summary)))
}
