package native

import (
	"context"
	"fmt"
	"sync"
	"time"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
)

// companion is a tsserver engine that does what TypeScript 7 cannot. It exists
// from the first such request until it has been idle for a while.
type companion struct {
	choose func() (engine.Choice, error)
	events engine.Events

	mu       sync.Mutex
	engine   engine.Engine
	users    int
	idle     *time.Timer
	closed   bool
	stopping sync.WaitGroup
}

// noCompanionError says that there is no TypeScript to run one on.
type noCompanionError struct{ cause error }

const noCompanionAdvice = "TypeScript 7 has no refactorings, no type hierarchy and few quick fixes. tsferry takes them from a TypeScript 6 " +
	"beside it, which needs Node: run `tsferry install-typescript`, or set tsserver.fallback_path."

func (e noCompanionError) Error() string {
	return fmt.Sprintf("%s\nCause: %v", noCompanionAdvice, e.cause)
}

func (c *companion) available() bool {
	_, err := c.choose()
	return err == nil
}

func (c *companion) serve(ctx context.Context, request *engine.Request) (any, error) {
	helper, err := c.acquire()
	if err != nil {
		return nil, err
	}
	defer c.release(request.View.Settings.Supervisor.CompanionIdle)
	return helper.Serve(ctx, request)
}

func viaCompanion(ctx context.Context, r *request) (any, error) {
	return r.engine.companion.serve(ctx, r.Request)
}

// acquire looks for the TypeScript anew at each start, so that an install needs no restart.
func (c *companion) acquire() (engine.Engine, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return nil, errClosed
	}
	if c.engine == nil {
		choice, err := c.choose()
		if err != nil {
			return nil, noCompanionError{err}
		}
		c.engine = choice.Start(companionEvents{c.events})
	}
	c.users++
	c.stopTimer()
	return c.engine, nil
}

func (c *companion) release(idle time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.users--; c.users > 0 || c.closed {
		return
	}
	var timer *time.Timer
	timer = time.AfterFunc(idle, func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.idle == timer {
			c.retire()
		}
	})
	c.idle = timer
}

// stopTimer and retire need mu.
func (c *companion) stopTimer() {
	if c.idle != nil {
		c.idle.Stop()
		c.idle = nil
	}
}

func (c *companion) retire() {
	c.stopTimer()
	if c.engine != nil {
		c.stopping.Go(c.engine.Close)
		c.engine = nil
	}
}

// ifRunning calls use without starting a companion or keeping one alive.
func (c *companion) ifRunning(use func(engine.Engine)) {
	c.mu.Lock()
	helper := c.engine
	c.mu.Unlock()
	if helper != nil {
		use(helper)
	}
}

func (c *companion) close() {
	c.mu.Lock()
	c.closed = true
	c.retire()
	c.mu.Unlock()
	c.stopping.Wait()
}

// companionEvents lets through progress and messages, but nothing about
// diagnostics: those come from the project's own TypeScript alone.
type companionEvents struct{ engine.Events }

const companionLabel = " (for refactorings)"

func (e companionEvents) Loading(project string) { e.Events.Loading(project + companionLabel) }
func (e companionEvents) Loaded(project string)  { e.Events.Loaded(project + companionLabel) }
func (companionEvents) Changed()                 {}

func (companionEvents) ConfigDiagnostics(string, func(*engine.View) []lsp.Diagnostic) {}
