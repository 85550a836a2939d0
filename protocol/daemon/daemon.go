// Package daemon lets many editors reach one [protocol.Server]: its listeners,
// the checks on who may connect, and the forwarder that an editor starts in
// place of a server. It never computes an answer about code.
package daemon

import (
	"context"
	"errors"
	"net"
	"os"
	"sync"
	"time"

	"github.com/tsferry/tsferry/protocol"
)

// acceptPause is the wait after a failed accept, as when file descriptors run out.
const acceptPause = 100 * time.Millisecond

// Daemon serves the editors that connect to its listeners.
type Daemon struct {
	Server *protocol.Server
	// Origin stands in for that of an editor that connects without a forwarder.
	Origin protocol.Origin
	// MaxEditors bounds the sessions, and on each listener the connections that have yet to speak.
	MaxEditors int
	// ExitAfter, if set, ends the daemon once it has had no editor for so long.
	ExitAfter time.Duration

	listeners []*Listener
	started   time.Time
	stop      context.CancelFunc
	// stopped is closed once every session and engine has ended.
	stopped     chan struct{}
	connections sync.WaitGroup

	mu      sync.Mutex
	editors int
	idle    *time.Timer
}

// Run serves until ctx ends or the daemon is told to stop, and then waits for its engines.
func (d *Daemon) Run(ctx context.Context, listeners []*Listener) {
	ctx, d.stop = context.WithCancel(ctx)
	defer d.stop()
	d.listeners, d.started, d.stopped = listeners, time.Now(), make(chan struct{})
	defer close(d.stopped)
	if d.ExitAfter > 0 {
		d.mu.Lock()
		d.idle = time.AfterFunc(d.ExitAfter, d.stopIfEmpty)
		d.mu.Unlock()
	}
	for _, listener := range listeners {
		d.connections.Go(func() { d.accept(ctx, listener) })
	}
	<-ctx.Done()
	for _, listener := range listeners {
		listener.Close()
	}
	d.connections.Wait()
	d.Server.Close()
}

func (d *Daemon) accept(ctx context.Context, listener *Listener) {
	silent := make(chan struct{}, d.MaxEditors)
	for {
		// Further connections wait in the system's queue, where they cost us nothing.
		select {
		case silent <- struct{}{}:
		case <-ctx.Done():
			return
		}
		conn, err := listener.socket.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			d.Server.Log.Warn().Err(err).Msg("cannot accept a connection")
			time.Sleep(acceptPause)
			<-silent
			continue
		}
		d.connections.Go(func() {
			visitor, err := admit(ctx, conn, listener.token, d.Server.InitializeTime)
			<-silent
			if err == nil {
				d.serve(ctx, visitor)
			} else if ctx.Err() == nil && !errors.Is(err, errSaidNothing) {
				d.Server.Log.Warn().Err(err).Stringer("peer", conn.RemoteAddr()).Msg("refused a connection")
			}
		})
	}
}

func (d *Daemon) serve(ctx context.Context, v *visitor) {
	switch v.first.Method {
	case methodStatus:
		v.reply(d.status())
		v.Close()
	case methodStop:
		v.reply(d.status())
		d.stop()
		// The end of the connection tells the caller that all has ended.
		go func() {
			<-d.stopped
			v.Close()
		}()
	default:
		if err := d.enter(ctx); err != nil {
			d.Server.Log.Warn().Err(err).Msg("refused an editor")
			v.refuse(err)
			return
		}
		defer d.leave()
		// Ours may be the first editor's, which a shell like nix's deletes as it ends. An engine reports a failure.
		_ = os.MkdirAll(os.TempDir(), 0o700)
		v.serve(ctx, d.Server, d.Origin)
	}
}

var (
	errStopping = errors.New("the daemon is stopping")
	errFull     = errors.New("the daemon has as many editors as --max-connections allows")
)

func (d *Daemon) enter(ctx context.Context) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	switch {
	case ctx.Err() != nil:
		return errStopping
	case d.editors >= d.MaxEditors:
		return errFull
	}
	d.editors++
	return nil
}

func (d *Daemon) leave() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.editors--; d.editors == 0 && d.idle != nil {
		d.idle.Reset(d.ExitAfter)
	}
}

func (d *Daemon) stopIfEmpty() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.editors == 0 {
		d.stop()
	}
}

func (d *Daemon) status() Status {
	status := Status{Pid: os.Getpid(), Version: d.Server.Version, Started: d.started.Unix(), Projects: d.Server.Status().Projects}
	for _, listener := range d.listeners {
		status.Addresses = append(status.Addresses, listener.Address.String())
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	status.Editors = d.editors
	return status
}
