package proc

import (
	"context"
	"os/exec"
	"slices"
	"sync"
	"time"
)

const (
	// detachInterval is well below the time that a launcher waits for its server to start.
	detachInterval = 20 * time.Millisecond
	// keeperGrace lets a server remove its socket or port file.
	keeperGrace = time.Second
)

// Keeper runs commands that start a server for their later runs, as prettierd
// does. Such a server lasts until Close or the end of this program; one that was
// already running is left alone. The zero value is ready for use.
type Keeper struct {
	mu     sync.Mutex
	kept   []*Child
	closed bool
}

// Run is like the function [Run], but what cmd leaves running is kept. A nil Keeper keeps nothing.
func (k *Keeper) Run(ctx context.Context, cmd *exec.Cmd, outputLimit int) (stdout, stderr []byte, err error) {
	return run(ctx, cmd, outputLimit, k)
}

// Close ends all that was kept, and waits for it.
func (k *Keeper) Close() {
	k.mu.Lock()
	kept := k.kept
	k.kept, k.closed = nil, true
	k.mu.Unlock()
	for _, child := range kept {
		child.Terminate(keeperGrace)
	}
}

// keep reports false if it is too late.
func (k *Keeper) keep(child *Child) bool {
	k.mu.Lock()
	defer k.mu.Unlock()
	if !k.closed {
		k.kept = slices.DeleteFunc(append(k.kept, child), (*Child).dropped)
	}
	return !k.closed
}

func (c *Child) dropped() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.tree == nil
}

// followDetached adds descendants that leave the child's group to its tree, until
// the child or ctx ends. Once the child is gone, nothing shows whose they were.
func (c *Child) followDetached(ctx context.Context) {
	for began := time.Now(); ; {
		select {
		case <-c.done:
			return
		case <-ctx.Done():
			return
		case <-time.After(max(detachInterval, time.Since(began)/16)):
			c.signal((*tree).adoptDetached)
		}
	}
}
