package daemon

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"github.com/sourcegraph/jsonrpc2"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/protocol"
)

const (
	// A forwarder gives the daemon up once it has died maxDeaths times within deathMemory.
	maxDeaths, deathMemory = 4, time.Minute
	// partingTime is how long a session may take to end once its editor has left.
	partingTime = 5 * time.Second
	readBuffer  = 64 << 10
)

// Forwarder stands between an editor and its session in a daemon. It copies
// their messages, and when the daemon dies it opens another session.
type Forwarder struct {
	Attach func(context.Context) (Link, error)
	// Fallback, if set, gives a session when Attach cannot.
	Fallback func() Link
	Log      zerolog.Logger
	// SessionLog takes the lines that the session logs in the daemon.
	SessionLog io.Writer

	talk *conversation
	// writing keeps frames to the editor whole.
	writing sync.Mutex
	editor  io.Writer

	// These belong to the loop. session is nil while there is none.
	session *remoteSession
	deaths  []time.Time
}

type remoteSession struct {
	Link
	// ended is closed once all its output has been passed on.
	ended chan struct{}
	// stopped, set before ended is closed, says that the daemon ended on purpose.
	stopped bool
}

// incoming is a frame from the editor, or why one was skipped.
type incoming struct {
	body    []byte
	skipped *rpc.FrameError
}

// Run forwards until the editor exits or disconnects, or ctx ends. Its result is [protocol.Server.Serve]'s.
func (f *Forwarder) Run(ctx context.Context, editor io.ReadWriteCloser) error {
	defer editor.Close()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	f.talk, f.editor = newConversation(), editor
	input, result := make(chan incoming), make(chan error, 1)
	go readEditor(ctx, editor, input)
	go func() {
		err := f.loop(ctx, input)
		if f.session != nil {
			_ = f.session.Close()
		}
		result <- err
	}()
	select {
	case err := <-result:
		return err
	case <-ctx.Done():
	}
	// The loop may be writing to an editor that no longer reads.
	select {
	case err := <-result:
		return err
	case <-time.After(partingTime):
		return nil
	}
}

func readEditor(ctx context.Context, editor io.Reader, input chan<- incoming) {
	defer close(input)
	in := bufio.NewReaderSize(editor, readBuffer)
	for {
		body, err := rpc.ReadFrame(in, rpc.MaxMessageSize)
		skipped, _ := errors.AsType[*rpc.FrameError](err)
		if err != nil && skipped == nil {
			return
		}
		select {
		case input <- incoming{body, skipped}:
		case <-ctx.Done():
			return
		}
	}
}

func (f *Forwarder) loop(ctx context.Context, input <-chan incoming) error {
	for {
		var ended chan struct{}
		if f.session != nil {
			ended = f.session.ended
		}
		select {
		case <-ctx.Done():
			return nil
		case <-ended:
			f.recover(ctx)
		case next, open := <-input:
			if !open {
				f.part(ctx)
				return nil
			}
			if next.skipped != nil {
				next.body = f.standIn(next.skipped)
			}
			if next.body == nil || f.forward(ctx, next.body) != "exit" {
				continue
			}
			f.part(ctx)
			if _, shutDown, _ := f.talk.standing(); !shutDown {
				return protocol.ErrNoShutdown
			}
			return nil
		}
	}
}

// needsSession is false for what a daemon should not be started only to hear.
func (f *Forwarder) needsSession(m message) bool {
	initialized, shutDown, _ := f.talk.standing()
	isReply := initialized && m.Method == "" && m.ID != nil
	switch {
	case shutDown || isReply || m.Method == "exit":
		return false
	case slices.Contains([]string{"shutdown", "textDocument/didClose", "$/cancelRequest"}, m.Method):
		return !initialized // Only a session can refuse it.
	}
	return true
}

// forward passes on one message of the editor's, and returns its method if it is a notification.
func (f *Forwarder) forward(ctx context.Context, body []byte) string {
	m, err := parse(body)
	if err != nil {
		m = message{} // The session says what is wrong with it.
	}
	var unreachable error
	if f.session == nil && f.needsSession(m) {
		unreachable = f.connect(ctx)
	}
	switch verdict := f.talk.fromEditor(&m); {
	case unreachable != nil:
		f.tell(f.talk.failAll(unreachable)...)
	case f.session == nil:
		f.tell(f.talk.sessionEnded()...)
	case verdict == rewritten:
		f.session.send(m.frame())
	case verdict == pass:
		f.session.send(rpc.AppendFrame(nil, body))
	}
	if m.ID != nil {
		return ""
	}
	return m.Method
}

// standIn answers a frame that cannot be passed on as a session would, and
// returns what the session must hear in its place, if anything.
func (f *Forwarder) standIn(skipped *rpc.FrameError) []byte {
	if skipped.Head == nil {
		f.tell(failure(nil, jsonrpc2.CodeParseError, skipped.Reason))
		return nil
	}
	m := skim(skipped.Head)
	refused := failure(m.ID, engine.CodeInvalidRequest, skipped.Reason)
	if m.Method == "" && m.ID != nil {
		return encode(refused)
	}
	if f.tell(refused); m.ID != nil {
		return nil
	}
	return encode(notification(rpc.Dropped, rpc.DroppedParams{Method: m.Method, Reason: skipped.Reason, Head: string(skipped.Head)}))
}

// part lets the session send what it still owes an editor that has left.
func (f *Forwarder) part(ctx context.Context) {
	if f.session == nil {
		return
	}
	_ = f.session.CloseWrite()
	select {
	case <-f.session.ended:
	case <-ctx.Done():
	case <-time.After(partingTime):
	}
}

// recover follows the end of a session. After `tsferry stop` the next one waits until the editor has need of it.
func (f *Forwarder) recover(ctx context.Context) {
	_ = f.session.Close()
	stopped := f.session.stopped
	f.session = nil
	f.tell(f.talk.sessionEnded()...)
	initialized, shutDown, waiting := f.talk.standing()
	if ctx.Err() != nil || shutDown || !waiting && (stopped || !initialized) {
		return
	}
	if !stopped {
		f.Log.Warn().Msg("lost the daemon; reconnecting")
		f.deaths = append(f.deaths, time.Now())
	}
	if err := f.connect(ctx); err != nil {
		f.tell(f.talk.failAll(err)...)
	}
}

func (f *Forwarder) connect(ctx context.Context) error {
	f.deaths = slices.DeleteFunc(f.deaths, func(at time.Time) bool { return time.Since(at) > deathMemory })
	var link Link
	err := fmt.Errorf("it has died %d times within a minute", len(f.deaths))
	if len(f.deaths) < maxDeaths {
		link, err = f.Attach(ctx)
	}
	if err != nil {
		err = fmt.Errorf("tsferry cannot use the daemon: %w", err)
		if f.Log.Warn().Msg(err.Error()); f.Fallback == nil || ctx.Err() != nil {
			return err
		}
		f.tell(notification("window/showMessage", struct {
			Type    lsp.MessageType `json:"type"`
			Message string          `json:"message"`
		}{lsp.MessageTypeWarning, err.Error() + ". This editor gets a server of its own."}))
		link = f.Fallback()
	}
	f.session = &remoteSession{Link: link, ended: make(chan struct{})}
	replay := frames(f.talk.resume())
	go f.relay(ctx, f.session)
	f.session.send(replay)
	return nil
}

func (s *remoteSession) send(data []byte) {
	if len(data) > 0 {
		_, _ = s.Write(data) // A dead session shows on the reading side, and the conversation has what it missed.
	}
}

// relay passes on a session's output. A frame that its death cuts short never reaches the editor.
func (f *Forwarder) relay(ctx context.Context, session *remoteSession) {
	defer close(session.ended)
	defer context.AfterFunc(ctx, func() { _ = session.Close() })()
	in := bufio.NewReaderSize(session, readBuffer)
	for {
		body, err := rpc.ReadFrame(in, math.MaxInt32)
		if err != nil {
			return
		}
		switch m := skim(body); m.Method {
		case methodStopping:
			session.stopped = true
		case methodLog:
			_, _ = f.SessionLog.Write(append(m.Params, '\n'))
		default:
			switch f.talk.fromSession(&m) {
			case pass:
				f.write(rpc.AppendFrame(nil, body))
			case rewritten:
				f.tell(m)
			case acknowledge:
				go session.send(message{ID: m.ID, Result: null}.frame())
			}
		}
	}
}

func (f *Forwarder) tell(messages ...message) {
	if len(messages) > 0 {
		f.write(frames(messages))
	}
}

func (f *Forwarder) write(data []byte) {
	f.writing.Lock()
	defer f.writing.Unlock()
	_, _ = f.editor.Write(data) // An editor that has gone shows on the reading side.
}
