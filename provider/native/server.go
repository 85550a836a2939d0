package native

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/internal/supervise"
	"github.com/tsferry/tsferry/internal/text"
)

// query is one request to the process, with the state that it must be answered in.
type query struct {
	view *engine.View
	// about may be nil. Its language chooses the preferences.
	about  *text.Document
	method string
	params any
	// load names a file of each further project that the answer must cover.
	load []string
	// imagined says that the view holds text of our own making.
	imagined bool
	// anyPreferences says that they do not bear on the answer.
	anyPreferences bool
}

// server is a process and its successors.
type server struct {
	options Options
	events  engine.Events
	disk    *disk
	crashes supervise.Crashes
	flights flights
	// turn is held from bringing the process in line with a query until the query is sent.
	turn chan struct{}

	mu      sync.Mutex
	process *process
	legend  lsp.SemanticTokensLegend
	closed  bool
	// lastFailure keeps a lasting fault from being announced at every request.
	lastFailure string
}

// ask answers in the process's own terms. A query that one crash cuts short is asked again.
func (s *server) ask(ctx context.Context, q query) (jsontext.Value, error) {
	for retried := false; ; {
		result, err := s.attempt(ctx, q)
		crash, crashed := errors.AsType[*crashError](err)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err() // The answer to a cancelled search may be partial.
		case errors.Is(err, errRestarted):
		case crashed && crash.retryable() && !retried:
			retried = true
		default:
			return result, err
		}
	}
}

func (s *server) attempt(ctx context.Context, q query) (jsontext.Value, error) {
	select {
	case s.turn <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	release := sync.OnceFunc(func() { <-s.turn })
	defer release()

	p, err := s.ensure(ctx, q.view)
	if err != nil {
		return nil, err
	}
	plan := p.held.planFor(q)
	if err := s.flights.awaitClear(ctx, q, plan); err != nil {
		return nil, err
	}
	defer p.expect(q.view)()
	reportChanges(s.disk.takeChanges(), p.conn)
	p.notices.view.Store(q.view)
	p.held.carryOut(plan, p.conn)
	for _, path := range q.load {
		_, err := p.conn.Call(ctx, projectInfo, documentParams{Document: identify(path)})
		if _, refused := errors.AsType[*rpc.Error](err); err != nil && !refused {
			return nil, p.explain(ctx, err)
		}
		p.watchdog.Heard()
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	s.trace(q)
	pending, err := p.conn.Start(q.method, q.params)
	if err != nil {
		return nil, p.explain(ctx, err)
	}
	defer s.flights.begin(q)()
	release()
	for _, document := range plan.open {
		s.disk.watchAround(document)
	}

	result, err := pending.Wait(ctx)
	if err == nil {
		p.watchdog.Heard()
		p.served.Store(true)
	}
	return result, p.explain(ctx, err)
}

func (s *server) trace(q query) {
	switch q.view.Settings.Supervisor.Trace {
	case "messages":
		s.events.Message(lsp.MessageTypeLog, "native -> "+q.method)
	case "verbose":
		s.events.Message(lsp.MessageTypeLog, fmt.Sprintf("native -> %s %s", q.method, engine.Encode(q.params)))
	}
}

// ensure returns a process that has shaken hands.
func (s *server) ensure(ctx context.Context, view *engine.View) (p *process, err error) {
	if s.disk.takeReload() {
		s.stop(errRestarted)
	}
	if p = s.running(); p == nil {
		if p, err = s.start(ctx, view); err != nil {
			return nil, err
		}
	}
	select {
	case <-p.ready:
		s.mu.Lock()
		defer s.mu.Unlock()
		s.legend = p.legend
		return p, nil
	case <-p.done:
		return nil, p.cause
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (s *server) start(ctx context.Context, view *engine.View) (*process, error) {
	err := s.crashes.Wait(ctx, gaveUp)
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil, errClosed
	}
	s.disk.watch()
	if s.process, err = startProcess(s.options, view, s.events, s.ended); err != nil {
		err = fmt.Errorf("cannot start TypeScript 7: %w", err)
		s.announce(err)
	}
	return s.process, err
}

func gaveUp(cause error) error {
	return fmt.Errorf("TypeScript 7 crashed %d times in a row and stays stopped; mend the cause, then run the command TSBRestartProject or restart the editor. %w",
		supervise.MaxCrashes, cause)
}

// announce needs mu.
func (s *server) announce(failure error) {
	if message := failure.Error(); message != s.lastFailure {
		s.lastFailure = message
		s.events.Message(lsp.MessageTypeError, message)
	}
}

func (s *server) ended(p *process) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.process = nil
	crash, crashed := errors.AsType[*crashError](p.cause)
	if !crashed {
		return
	}
	if s.crashes.Record(supervise.Crash{Cause: crash, Exit: crash.exit, Started: p.started, Served: p.served.Load()}) {
		s.announce(gaveUp(crash))
	}
	// A check that always hangs would otherwise be started anew for ever.
	if crash.retryable() && !s.crashes.Stopped() {
		s.events.Changed()
	}
}

func (s *server) running() *process {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.process
}

func (s *server) tokenLegend() lsp.SemanticTokensLegend {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.legend
}

func (s *server) stop(cause error) {
	if p := s.running(); p != nil {
		p.stop(cause)
	}
}

func (s *server) restart() {
	s.stop(errRestarted)
	s.crashes.Forget()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lastFailure = ""
}

func (s *server) close() {
	s.mu.Lock()
	s.closed = true
	s.mu.Unlock()
	s.stop(errClosed)
}
