// Package proc starts child processes and ends them, each with everything it
// has started in turn. It never lets one outlive this program, however the
// program ends, and never looks for a program on this program's own PATH.
package proc

import (
	"errors"
	"os/exec"
	"runtime"
	"sync"
	"time"
)

const (
	// drainLimit bounds the wait for output that a dead child's descendants hold open.
	drainLimit = 2 * time.Second
	// killLimit bounds the wait for descendants that SIGKILL cannot end at once,
	// such as one blocked on a dead network mount.
	killLimit = 5 * time.Second
	// The descendants of a dead child are looked for ever less often, since a server may stay for hours.
	firstStrayInterval = 500 * time.Millisecond
	lastStrayInterval  = 8 * time.Second
)

// Child is a started process together with its descendants.
type Child struct {
	pid  int
	done chan struct{}
	err  error // set before done closes

	// mu guards tree. Once the tree is empty its ids may be given to other
	// programs, so it is dropped and never signalled again.
	mu    sync.Mutex
	tree  *tree
	empty chan struct{} // closed when tree is dropped
}

// Start starts cmd and reaps it, so the caller must not call cmd.Wait, nor use
// cmd.StdoutPipe, which reaping closes: pass writers or os.Pipe files.
//
// Descendants that remain when the child exits by itself run on until Kill,
// Terminate or the end of this program.
func Start(cmd *exec.Cmd) (*Child, error) {
	if cmd.WaitDelay == 0 {
		cmd.WaitDelay = drainLimit
	}
	c := &Child{done: make(chan struct{}), empty: make(chan struct{})}
	started := make(chan error)
	go c.run(cmd, started)
	if err := <-started; err != nil {
		return nil, err
	}
	return c, nil
}

func (c *Child) run(cmd *exec.Cmd, started chan<- error) {
	// Linux sends the parent-death signal when the starting thread exits, not
	// the process, so that thread is held for as long as the child lives.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()

	var err error
	if c.tree, err = startTree(cmd); err != nil {
		started <- err
		return
	}
	c.pid = cmd.Process.Pid
	started <- nil

	if c.err = cmd.Wait(); errors.Is(c.err, exec.ErrWaitDelay) {
		c.err = nil
	}
	gone := c.gone()
	close(c.done)
	for interval := firstStrayInterval; !gone; interval = min(2*interval, lastStrayInterval) {
		select {
		case <-c.empty:
		case <-time.After(interval):
		}
		gone = c.gone()
	}
}

// Pid returns the child's process id.
func (c *Child) Pid() int { return c.pid }

// Done is closed once the child has exited and its output has been written.
func (c *Child) Done() <-chan struct{} { return c.done }

// Err returns what exec.Cmd.Wait returned, or nil while the child runs.
func (c *Child) Err() error {
	if !c.exited() {
		return nil
	}
	return c.err
}

// CPUTime returns the processor time that the running child has used, without
// its descendants', or false where that is unknown.
func (c *Child) CPUTime() (time.Duration, bool) {
	if c.exited() {
		return 0, false
	}
	return cpuTime(c.pid)
}

// Kill ends the child and its descendants at once and waits for them.
func (c *Child) Kill() {
	c.signal((*tree).kill)
	<-c.done
	c.awaitGone(killLimit)
}

// Terminate asks the child and its descendants to end, kills those that remain
// after grace, and waits for them.
func (c *Child) Terminate(grace time.Duration) {
	c.signal((*tree).terminate)
	c.awaitGone(grace)
	c.Kill()
}

func (c *Child) exited() bool {
	select {
	case <-c.done:
		return true
	default:
		return false
	}
}

func (c *Child) signal(send func(*tree)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.tree != nil {
		send(c.tree)
	}
}

// gone reports whether no process of the tree is left, and drops it if so.
func (c *Child) gone() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.tree != nil && !c.tree.alive() {
		c.tree.release()
		c.tree = nil
		close(c.empty)
	}
	return c.tree == nil
}

// awaitGone polls, since only a parent is told of a process's end.
func (c *Child) awaitGone(limit time.Duration) {
	deadline := time.Now().Add(limit)
	for pause := 2 * time.Millisecond; !c.gone() && time.Now().Before(deadline); pause = min(2*pause, 50*time.Millisecond) {
		select {
		case <-c.empty:
		case <-time.After(pause):
		}
	}
}
