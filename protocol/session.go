package protocol

import (
	"context"
	"io"
	"sync"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/rs/zerolog"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/internal/text"
)

// drainTime is how long a script that has closed our input still gets its answers.
const drainTime = time.Second

type phase int

const (
	uninitialized phase = iota
	running
	shutDown
)

// session is one editor. The connection's goroutine takes cancellations and
// queues all else; the loop applies notifications in order and gives each
// request a snapshot and a goroutine of its own.
type session struct {
	server *Server
	id     int
	origin Origin
	log    zerolog.Logger
	ctx    context.Context
	end    context.CancelFunc

	editor   *editor
	ledger   *ledger
	requests requests
	inbox    chan func()
	events   mailbox
	// background counts the goroutines that must end before the session has.
	background sync.WaitGroup

	// These belong to the loop.
	exitErr       error
	settingsPulls settingsPulls

	// These are set by initialize, before any other goroutine reads them.
	client *engine.Client
	addons []engine.Addon

	// mu guards the rest. No add-on is called, and no engine waited for, under it.
	mu          sync.Mutex
	phase       phase
	configured  config.Editor
	folders     []text.Folder
	names       text.Names
	roots       map[string]*root
	documents   documents
	plugins     map[string]jsontext.Value
	indentation map[string]engine.Indentation
	// active and completing are where requests that name no file go.
	active, completing *route
	skipWorkspace      bool
	watchersRegistered bool
	typing             typing
	// observations wait to be given to the add-ons outside the lock.
	observations []func()
	// changed ends whenever diagnostics may differ from before.
	changed       context.Context
	signalChange  context.CancelFunc
	workspacePull workspacePull
}

func newSession(ctx context.Context, server *Server, origin Origin) *session {
	s := &session{
		server: server, origin: origin, id: int(server.sessions.Add(1)),
		inbox: make(chan func(), maxPendingRequests), events: mailbox{wake: make(chan struct{}, 1)}, roots: map[string]*root{},
	}
	s.log = server.Log.With().Int("session", s.id).Logger()
	s.ctx, s.end = context.WithCancel(ctx)
	s.changed, s.signalChange = context.WithCancel(s.ctx)
	s.editor = &editor{session: s}
	s.ledger = &ledger{session: s, entries: map[string]*entry{}}
	return s
}

func (s *session) run(rwc io.ReadWriteCloser) error {
	conn := rpc.NewConn(drainingInput{rwc, s}, s.receive)
	s.editor.conn = conn
	for s.ctx.Err() == nil {
		select {
		case step := <-s.inbox:
			s.step(step)
		case <-s.events.wake:
			for _, step := range s.events.take() {
				s.step(step)
			}
		case <-conn.Done():
			s.end()
		case <-s.ctx.Done():
		}
	}
	s.locked(s.retire)
	s.requests.cancelAll()
	conn.Close()
	s.ledger.stop()
	for _, addon := range s.addons {
		addon.Close()
	}
	s.background.Wait()
	return s.exitErr
}

// step runs one piece of the loop's work, and then tells the add-ons of it.
func (s *session) step(work func()) {
	defer s.recoverInto(s.showPanic)
	work()
	for {
		var due []func()
		s.locked(func() { due, s.observations = s.observations, nil })
		if due == nil {
			return
		}
		for _, observe := range due {
			observe()
		}
	}
}

// showPanic is for a panic that no reply can carry. One editor's must not end the daemon.
func (s *session) showPanic(err error) { s.editor.ShowOnce(lsp.MessageTypeError, err.Error()) }

func (s *session) spawn(work func()) {
	s.background.Go(func() {
		defer s.recoverInto(s.showPanic)
		work()
	})
}

func (s *session) locked(work func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	work()
}

// post has the loop run work under the lock. It never blocks, so engines and timers may call it.
func (s *session) post(work func()) {
	s.events.put(func() {
		s.locked(func() {
			if s.phase == running {
				work()
			}
		})
	})
}

func (s *session) observe(event engine.Event, view *engine.View, document *text.Document) {
	s.observations = append(s.observations, func() {
		for _, addon := range s.addons {
			addon.Observe(event, view, document)
		}
	})
	s.events.put(func() {}) // The caller may not be the loop.
}

func (s *session) receive(conn *rpc.Conn, message rpc.Message) {
	s.log.Debug().Str("method", message.Method).Bytes("id", message.ID).Msg("received")
	switch {
	case message.ID != nil:
		if call := s.requests.admit(s.ctx, conn, message.ID); call != nil {
			s.enqueue(func() { s.begin(call, message) })
		}
	case message.Method == "$/cancelRequest":
		s.requests.cancel(message.Params)
	default:
		s.enqueue(func() { s.notify(message) })
	}
}

func (s *session) enqueue(step func()) {
	select {
	case s.inbox <- step:
	case <-s.ctx.Done():
	}
}

// drainingInput holds back the end of input while answers are owed.
type drainingInput struct {
	io.ReadWriteCloser
	session *session
}

func (d drainingInput) Read(p []byte) (int, error) {
	n, err := d.ReadWriteCloser.Read(p)
	if n == 0 && err != nil {
		ctx, drained := context.WithTimeout(d.session.ctx, drainTime)
		defer drained()
		d.session.enqueue(func() { d.session.requests.whenIdle(drained) })
		<-ctx.Done()
	}
	return n, err
}
