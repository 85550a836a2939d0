package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net/textproto"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"time"
)

// A process is a server that writes Content-Length frames, as LSP and tsserver both do.
type process struct {
	ctx      context.Context // ends with the trial or the server's output
	end      context.CancelCauseFunc
	cmd      *exec.Cmd
	launched time.Time
	stdin    io.WriteCloser
	stdout   io.Reader
	stderr   string
	writing  sync.Mutex
	stopping sync.Once
	farewell func()
}

// A frame carries the time of its last byte, so that our decoding is never counted.
type frame struct {
	body []byte
	at   time.Time
}

func (t *trial) start(command []string) (*process, error) {
	stderr, err := os.CreateTemp(t.work.scratch, "stderr")
	if err != nil {
		return nil, err
	}
	defer stderr.Close()
	p := &process{cmd: t.work.command(t.ctx, t.project.root, command[0], command[1:]...), stderr: stderr.Name()}
	p.cmd.Stderr = stderr
	if p.stdin, err = p.cmd.StdinPipe(); err != nil {
		return nil, err
	}
	if p.stdout, err = p.cmd.StdoutPipe(); err != nil {
		return nil, err
	}
	p.launched = time.Now()
	if err := p.cmd.Start(); err != nil {
		return nil, err
	}
	p.ctx, p.end = context.WithCancelCause(t.ctx)
	t.started = append(t.started, p)
	return p, nil
}

func (p *process) pid() int { return p.cmd.Process.Pid }

func (p *process) sinceLaunch(at time.Time) float64 { return milliseconds(at.Sub(p.launched)) }

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

// write leaves a failure to the next wait, which every script comes to.
func (p *process) write(data []byte) {
	p.writing.Lock()
	defer p.writing.Unlock()
	if _, err := p.stdin.Write(data); err != nil {
		p.fail(err)
	}
}

func (p *process) fail(err error) {
	output, _ := os.ReadFile(p.stderr)
	p.end(fmt.Errorf("lost the server: %w; stderr: %s", err, brief(output[max(0, len(output)-briefLength):])))
}

func (p *process) read(handle func(frame) error) {
	reader := bufio.NewReaderSize(p.stdout, 1<<16)
	for {
		body, err := readFrame(reader)
		if err == nil {
			err = handle(frame{body, time.Now()})
		}
		if err != nil {
			p.fail(err)
			return
		}
	}
}

func readFrame(reader *bufio.Reader) ([]byte, error) {
	header, err := textproto.NewReader(reader).ReadMIMEHeader()
	if err != nil {
		return nil, err
	}
	length, err := strconv.ParseUint(header.Get("Content-Length"), 10, 30)
	if err != nil {
		return nil, errors.New("a message has no usable Content-Length")
	}
	body := make([]byte, length)
	_, err = io.ReadFull(reader, body)
	return body, err
}

func (p *process) stop() {
	p.stopping.Do(func() {
		overdue := time.AfterFunc(2*time.Second, func() {
			p.end(errors.New("stopped"))
			_ = p.cmd.Process.Kill()
		})
		defer overdue.Stop()
		if p.farewell != nil {
			p.farewell()
		}
		p.stdin.Close()
		_ = p.cmd.Wait() // Servers disagree on their exit status.
	})
}

const briefLength = 300

func brief(text []byte) string {
	return strings.Join(strings.Fields(strings.ToValidUTF8(string(text[:min(len(text), briefLength)]), "")), " ")
}

// An exchange is one request and its reply.
type exchange struct {
	method  string
	sent    time.Time
	done    chan struct{}
	reply   frame
	result  []byte
	failure error
}

func (e *exchange) wait() float64 { return milliseconds(e.reply.at.Sub(e.sent)) }

// exchanges are the requests that await a reply.
type exchanges struct {
	mutex   sync.Mutex
	lastID  int
	pending map[int]*exchange
}

func (x *exchanges) begin(method string) (int, *exchange) {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	if x.pending == nil {
		x.pending = map[int]*exchange{}
	}
	x.lastID++
	x.pending[x.lastID] = &exchange{method: method, sent: time.Now(), done: make(chan struct{})}
	return x.lastID, x.pending[x.lastID]
}

func (x *exchanges) finish(id int, reply frame, result []byte, failure error) {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	if e := x.pending[id]; e != nil {
		delete(x.pending, id)
		e.reply, e.result, e.failure = reply, result, failure
		close(e.done)
	}
}

func (p *process) await(e *exchange) error {
	select {
	case <-e.done:
		if e.failure != nil {
			return fmt.Errorf("%s: %w", e.method, e.failure)
		}
		return nil
	case <-p.ctx.Done():
		return fmt.Errorf("%s: %w", e.method, context.Cause(p.ctx))
	}
}
