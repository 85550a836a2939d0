package tsserver

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tsferry/tsferry/internal/supervise"
)

type role string

const (
	syntaxRole   role = "syntax"
	semanticRole role = "semantic"
)

const (
	tidyDelay = 250 * time.Millisecond
	// maxFruitless processes in a row may end without having checked a file.
	maxFruitless = 2 * supervise.MaxCrashes
)

var (
	errClosed    = errors.New("tsserver has been shut down")
	errRestarted = errors.New("tsserver was restarted")
)

// server is one role of the pair: a process and its successors.
type server struct {
	pair      *Pair
	role      role
	queue     queue
	crashes   supervise.Crashes
	fruitless atomic.Int32

	// mu guards process and closed. Only the holder of the queue starts a process.
	mu      sync.Mutex
	process *process
	closed  bool

	// afterTurn tidies up when no other work follows. It belongs to the holder of the queue.
	afterTurn *time.Timer
}

// run does work on a process that holds state. Work that is interrupted runs
// again, and so does work that was cut short by one crash, if retry allows.
func (s *server) run(ctx context.Context, t *ticket, state *State, retry bool, work func(context.Context, *process) error) error {
	if t.Priority == Idle {
		s.queue.awaitLull(ctx, t)
	}
	for crashes := 0; ; {
		interrupted, err := s.attempt(ctx, t, state, work)
		crash, crashed := errors.AsType[*crashError](err)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case interrupted:
			s.queue.awaitLull(ctx, t)
		case retry && errors.Is(err, errRestarted):
		case retry && crashed && crash.retryable() && crashes == 0:
			crashes++
		default:
			return err
		}
	}
}

func (s *server) attempt(ctx context.Context, t *ticket, state *State, work func(context.Context, *process) error) (interrupted bool, err error) {
	turn, err := s.queue.acquire(ctx, t)
	if err != nil {
		return false, err
	}
	defer s.queue.release(t)
	process, err := s.ensure(turn)
	if err == nil {
		defer process.watchdog.Expect(state.Supervisor.RequestTimeout, state.Supervisor.FreezeTimeout)()
		defer s.tidyLater(process, state)
		err = process.assume(turn, state)
	}
	if err == nil {
		if err = work(turn, process); err == nil {
			process.served.Store(true)
		}
	}
	return errors.Is(err, context.Canceled) && errors.Is(context.Cause(turn), errInterrupted), err
}

// tidyLater closes the files that were opened from disk, once requests for them
// have stopped: tsserver does not watch an open file.
func (s *server) tidyLater(process *process, state *State) {
	if s.afterTurn != nil {
		s.afterTurn.Stop()
	}
	if s.role == syntaxRole {
		s.restLater(process)
		return
	}
	if !slices.ContainsFunc(state.Files, func(f File) bool { return f.FromDisk }) {
		return
	}
	s.idleTurnAfter(tidyDelay, func() {
		defer process.watchdog.Expect(state.Supervisor.RequestTimeout, state.Supervisor.FreezeTimeout)()
		// A failure leaves the files to the next request.
		_ = process.closeAllBut(slices.DeleteFunc(slices.Collect(maps.Values(process.held.files)), func(f File) bool { return f.FromDisk }))
	})
}

// idleTurnAfter gives work a turn after delay, unless another command comes first.
func (s *server) idleTurnAfter(delay time.Duration, work func()) {
	s.afterTurn = time.AfterFunc(delay, func() {
		t := newTicket(Rank{Priority: Idle})
		_, _ = s.queue.acquire(context.Background(), t) // Only a context can fail it.
		defer s.queue.release(t)
		work()
	})
}

func (s *server) ensure(ctx context.Context) (*process, error) {
	if process := s.running(); process != nil {
		return process, nil
	}
	err := s.crashes.Wait(ctx, gaveUp)
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil, errClosed
	}
	if s.process, err = startProcess(s); err != nil {
		err = fmt.Errorf("cannot start tsserver: %w", err)
		s.pair.listener.Failure(err.Error())
	}
	return s.process, err
}

func gaveUp(cause error) error {
	return fmt.Errorf("tsserver crashed %d times in a row and stays stopped; mend the cause, then run the command TSBRestartProject or restart the editor. %w",
		supervise.MaxCrashes, cause)
}

// ended is called once for each process, before those who wait on it hear of its end.
func (s *server) ended(process *process, cause error) {
	crash, crashed := errors.AsType[*crashError](cause)
	recheck := crashed && s.noteCrash(process, crash)
	s.mu.Lock()
	if s.process == process {
		s.process = nil
	}
	s.mu.Unlock()
	if recheck && s.role == semanticRole {
		s.pair.changed()
	}
}

// noteCrash tells the user what they need to know, and reports whether to go on unasked.
func (s *server) noteCrash(process *process, crash *crashError) bool {
	served := process.served.Load()
	if process.checked.Load() {
		s.fruitless.Store(0)
	}
	switch {
	case s.crashes.Record(supervise.Crash{Cause: crash, Exit: crash.exit, Started: process.started, Served: served}):
		s.pair.listener.Failure(gaveUp(crash).Error())
		return false
	// A check that always hangs, or that the system always kills for its memory, must not be started anew for ever.
	case !crash.retryable() || s.role == semanticRole && s.fruitless.Add(1) > maxFruitless:
		s.pair.listener.Failure(crash.Error() + ". Diagnostics may be out of date until the next edit.")
		return false
	case crash.outOfMemory && served:
		s.pair.listener.Failure(crash.Error())
	}
	return !s.crashes.Stopped()
}

func (s *server) running() *process {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.process
}

func (s *server) pid() int {
	if process := s.running(); process != nil {
		return process.child.Pid()
	}
	return 0
}

func (s *server) restart() {
	if process := s.running(); process != nil {
		process.stop(errRestarted)
	}
	s.crashes.Forget()
	s.fruitless.Store(0)
}

func (s *server) close() {
	s.mu.Lock()
	s.closed = true
	process := s.process
	s.mu.Unlock()
	if process != nil {
		process.stop(errClosed)
	}
}
