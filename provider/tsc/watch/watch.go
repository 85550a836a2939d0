package watch

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/provider/tsc"
)

// Exit statuses of our own; any other is the compiler's.
const (
	statusBrokenHook = 2
	statusNoCompiler = 9 // as in tsc-watch
	statusSignalBase = 128
)

// Console is what a watch is connected to. Hooks inherit the three streams.
type Console struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Channel, if set, leads to a Node parent.
	Channel io.ReadWriter
	Signals <-chan os.Signal
}

// cyclic are the hooks that each start and end of a build stops.
var cyclic = []hook{onStarted, onComplete, onSuccess, onFailure}

// session is one watch. The goroutine in Run owns it, but for builds.
type session struct {
	Options
	Console
	hooks hooks

	// builds counts the starts and ends that the compiler has printed, and handled
	// those acted on. While it lags, a hook would be stopped as soon as it started.
	builds  atomic.Int64
	handled int64

	succeeded bool
	emitDue   <-chan time.Time // nil unless the emit hook is owed a run
}

// Run runs the compiler and the hooks until the compiler ends or a signal
// arrives, and returns the exit status.
func Run(o Options, host tsc.Host, console Console) int {
	host.Env = host.Env.Without(channelVariable).Without(modeVariable)
	out := console.Stdout
	if o.events {
		out = console.Stderr // stdout is for the events alone
	}
	s := &session{Options: o, Console: console, hooks: hooks{
		commands: o.hooks, grace: o.grace, dir: host.Dir, env: host.Env,
		stdin: console.Stdin, stdout: out, stderr: console.Stderr, ran: map[hook]*proc.Child{},
	}}
	status := s.run(host, out)
	if o.events {
		writeLine(s.Stdout, event{Name: "exit", Code: &status})
	}
	return status
}

func (s *session) run(host tsc.Host, out io.Writer) int {
	lines, requests, done := make(chan tsc.Line, 1024), make(chan hook), make(chan struct{})
	compiler, err := s.startCompiler(host, out, lines, done)
	if err != nil {
		fmt.Fprintln(s.Stderr, "tsferry:", err)
		return statusNoCompiler
	}
	defer func() {
		close(done)
		compiler.Terminate(s.grace)
		s.hooks.stop(slices.Collect(maps.Values(hookFlags))...)
	}()
	if s.Channel != nil {
		go readRequests(s.Channel, requests, done)
	}
	if !s.watching() {
		s.buildStarted(false)
	}

	for {
		var hookEnded <-chan struct{}
		if lines == nil { // a single build is over, and its hooks may finish
			if hookEnded = s.hooks.running(); hookEnded == nil {
				if s.hooks.broken {
					return cmp.Or(exitStatus(compiler.Err()), statusBrokenHook)
				}
				return exitStatus(compiler.Err())
			}
		}
		select {
		case line, open := <-lines:
			switch {
			case open:
				s.handle(line)
			case s.watching():
				return exitStatus(compiler.Err())
			default:
				lines = nil
				s.finishSingleBuild(compiler.Err() != nil)
			}
		case <-s.emitDue:
			s.runEmit()
		case name := <-requests:
			if s.hooks.ran[name] != nil {
				s.hooks.run(name)
			}
		case <-hookEnded:
		case received := <-s.Signals:
			number, _ := received.(syscall.Signal)
			return statusSignalBase + int(number)
		}
	}
}

func (s *session) handle(line tsc.Line) {
	if line.Kind == tsc.Emitted {
		s.send(event{Name: "file_emitted", Path: line.File})
		s.emitDue = time.After(s.debounce)
		return
	}
	s.handled++
	waits := s.hooks.running() != nil
	s.hooks.stop(cyclic...)
	overtaken := waits && s.builds.Load() > s.handled
	if line.Kind == tsc.BuildStarted {
		s.buildStarted(overtaken)
	} else {
		s.buildEnded(line.Failed, overtaken)
	}
}

func (s *session) buildStarted(overtaken bool) {
	if !overtaken {
		s.hooks.run(onStarted)
	}
	s.send(event{Name: "started"})
}

func (s *session) buildEnded(failed, overtaken bool) {
	launch := func(name hook) {
		if !overtaken {
			s.hooks.run(name)
		}
	}
	launch(onComplete)
	if failed {
		s.send(event{Name: "compile_errors"})
		launch(onFailure)
		return
	}
	if !s.succeeded {
		s.succeeded, s.emitDue = true, time.After(s.debounce)
		s.send(event{Name: "first_success"})
		s.hooks.run(onFirstSuccess)
	}
	s.send(event{Name: "success"})
	launch(onSuccess)
}

// finishSingleBuild ends the only build of --noWatch. TypeScript 7 can be done
// before the started hook has begun its work, so that hook gets time to finish.
func (s *session) finishSingleBuild(failed bool) {
	if started := s.hooks.ran[onStarted]; started != nil {
		select {
		case <-started.Done():
		case <-time.After(s.grace):
		}
	}
	s.hooks.stop(cyclic...)
	s.buildEnded(failed, false)
	if s.emitDue != nil {
		s.runEmit()
	}
}

func (s *session) runEmit() {
	s.emitDue = nil
	s.hooks.run(onEmit)
}

func (s *session) send(e event) {
	if s.events {
		writeLine(s.Stdout, e)
	}
	if s.Channel != nil {
		writeLine(s.Channel, e.message())
	}
}
