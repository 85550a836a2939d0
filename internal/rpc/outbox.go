package rpc

import (
	"errors"
	"io"
	"sync"
	"time"
)

const (
	// maxUnread bounds what is held for a peer that has stopped reading.
	maxUnread = 256 << 20
	// flushTime is how long closing waits for such a peer.
	flushTime = time.Second
)

var errStalled = errors.New("the peer has stopped reading")

// outbox lets any goroutine send without waiting for the peer.
type outbox struct {
	mu      sync.Mutex
	pending []byte
	err     error

	wake chan struct{}
	done chan struct{}
}

func newOutbox(w io.Writer) *outbox {
	o := &outbox{wake: make(chan struct{}, 1), done: make(chan struct{})}
	go o.drain(w)
	return o
}

func (o *outbox) send(parts ...[]byte) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.err == nil && len(o.pending) > maxUnread {
		o.pending, o.err = nil, errStalled
	}
	if o.err == nil {
		o.pending = AppendFrame(o.pending, parts...)
	}
	o.signal()
	return o.err
}

func (o *outbox) signal() {
	select {
	case o.wake <- struct{}{}:
	default:
	}
}

func (o *outbox) drain(w io.Writer) {
	defer close(o.done)
	for range o.wake {
		o.mu.Lock()
		batch, stopped := o.pending, o.err != nil
		o.pending = nil
		o.mu.Unlock()
		if len(batch) > 0 {
			if _, err := w.Write(batch); err != nil {
				o.stop(err)
				return
			}
		}
		if stopped {
			return
		}
	}
}

func (o *outbox) stop(cause error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.err == nil {
		o.err = cause
	}
	o.signal()
}

func (o *outbox) close() {
	o.stop(ErrClosed)
	select {
	case <-o.done:
	case <-time.After(flushTime):
	}
}
