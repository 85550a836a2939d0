package editor

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"time"
)

func (e *Editor) send(m Message) {
	m.Version = "2.0"
	body := Encode(m)
	e.wire.note("->", body)
	e.wire.send(Frame(string(body)))
}

func encodeParams(params any) JSON {
	if params == nil {
		return nil
	}
	return Encode(params)
}

// Notify sends a notification.
func (e *Editor) Notify(method string, params any) {
	e.send(Message{Method: method, Params: encodeParams(params)})
}

// Raw sends bytes as they are; see Frame. From then on a reply to no known
// request is no fault, and is recorded under the method StrayReply.
func (e *Editor) Raw(data []byte) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.sentRaw = true
	e.wire.note("-> raw", data)
	e.wire.send(data)
}

// Pending is a request that has been sent.
type Pending struct {
	ID     int
	Method string
	editor *Editor
	reply  *Message
}

// Send sends a request without waiting for its reply.
func (e *Editor) Send(method string, params any) *Pending {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.lastID++
	p := &Pending{ID: e.lastID, Method: method, editor: e}
	e.pending[p.ID] = p
	e.send(Message{ID: Encode(p.ID), Method: method, Params: encodeParams(params)})
	return p
}

// Cancel sends $/cancelRequest.
func (p *Pending) Cancel() { p.editor.Notify("$/cancelRequest", map[string]int{"id": p.ID}) }

// Wait returns the result. An error reply is an *Error.
func (p *Pending) Wait() (JSON, error) {
	err := p.editor.await(func() error {
		if p.reply == nil {
			return fmt.Errorf("no reply to %s (id %d)", p.Method, p.ID)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if p.reply.Error != nil {
		return nil, p.reply.Error
	}
	return p.reply.Result, nil
}

// Request sends a request and waits. It may be used from any goroutine.
func (e *Editor) Request(method string, params any) (JSON, error) {
	return e.Send(method, params).Wait()
}

// Call is Request for one that must succeed; it decodes into result unless nil.
func (e *Editor) Call(method string, params, result any) {
	e.t.Helper()
	if err := e.call(method, params, result); err != nil {
		e.t.Fatalf("%s: %v", method, err)
	}
}

func (e *Editor) call(method string, params, result any) error {
	raw, err := e.Request(method, params)
	if err != nil || result == nil {
		return err
	}
	return json.Unmarshal(raw, result)
}

func (e *Editor) locked(f func() error) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	return f()
}

// await tries a condition, under the lock, each time a message has arrived.
func (e *Editor) await(condition func() error) error {
	return e.WaitUntil(func() error { return e.locked(condition) })
}

// WaitUntil tries a condition now and after each message from the server. It
// gives up, with the last error, at Timeout or when the connection ends.
func (e *Editor) WaitUntil(condition func() error) error {
	timeout := time.NewTimer(Timeout)
	defer timeout.Stop()
	for {
		e.mu.Lock()
		arrived, ended := e.arrived, e.ended
		e.mu.Unlock()
		err := condition()
		if err == nil {
			return nil
		}
		if ended {
			return fmt.Errorf("the connection ended: %w", err)
		}
		select {
		case <-arrived:
		case <-timeout.C:
			return fmt.Errorf("after %v: %w", Timeout, err)
		}
	}
}

// Eventually polls a condition that no message announces, until Timeout.
func Eventually(condition func() error) error {
	deadline := time.Now().Add(Timeout)
	for pause := 10 * time.Millisecond; ; pause = min(2*pause, 250*time.Millisecond) {
		err := condition()
		if err == nil || time.Now().After(deadline) {
			return err
		}
		time.Sleep(pause)
	}
}

// update changes state that someone may be waiting on.
func (e *Editor) update(f func()) {
	e.mu.Lock()
	defer e.mu.Unlock()
	f()
	close(e.arrived)
	e.arrived = make(chan struct{})
}

// fault notes, under the lock, something that fails the test at its end.
func (e *Editor) fault(format string, args ...any) {
	e.faults = append(e.faults, fmt.Sprintf(format, args...))
}

func (e *Editor) read() {
	r := bufio.NewReader(e.wire.conn)
	for {
		body, err := readFrame(r)
		var m Message
		if err == nil && (json.Unmarshal(body, &m) != nil || m.Version != "2.0") {
			err = fmt.Errorf("%w: %s", errNotAFrame, clip(string(body), 200))
		}
		if err != nil {
			e.update(func() {
				e.ended = true
				if errors.Is(err, errNotAFrame) {
					e.fault("%v", err)
				}
			})
			return
		}
		e.wire.note("<-", body)
		if m.Method == "" {
			e.update(func() { e.takeReply(m) })
			continue
		}
		// A request is answered first, so that whoever waits for it sees its effect.
		if m.ID != nil {
			e.answer(m)
		}
		e.update(func() { e.record(m) })
	}
}

func (e *Editor) takeReply(m Message) {
	if (m.Result == nil) == (m.Error == nil) {
		e.fault("reply %s must have either a result or an error", m.ID)
	}
	id, _ := strconv.Atoi(string(m.ID))
	p := e.pending[id]
	switch {
	case p != nil:
		p.reply = &m
		delete(e.pending, id)
		e.initialized = e.initialized || p.Method == "initialize"
		e.checkDeclared(p.Method, m.Result)
	case e.sentRaw:
		e.received = append(e.received, Message{Method: StrayReply, Params: Encode(m)})
	default:
		e.fault("reply %s is a second one, or answers nothing", m.ID)
	}
}
