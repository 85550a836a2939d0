// Package supervise decides when a language process counts as hung, and when
// and whether one that ended is started again. It never starts one itself.
package supervise

import (
	"context"
	"errors"
	"os/exec"
	"sync"
	"syscall"
	"time"
)

const (
	// MaxCrashes in a row stop the restarts.
	MaxCrashes = 4
	firstDelay = 100 * time.Millisecond
	// stableAfter is the age from which a process's crash starts a new row.
	stableAfter = time.Minute
	// coolDown lets a daemon's project recover once its cause is mended.
	coolDown = 2 * time.Minute
)

// Crashes is the record of one process and its successors. The zero value is ready.
type Crashes struct {
	mu    sync.Mutex
	inRow int
	last  time.Time
	cause error
}

// Crash describes one unwanted end.
type Crash struct {
	// Cause is what users are told.
	Cause error
	// Exit is the error from waiting for the process.
	Exit    error
	Started time.Time
	// Served says that the process had answered real work.
	Served bool
}

// Record notes a crash and reports whether it is the one that stops the restarts.
func (c *Crashes) Record(crash Crash) (givenUp bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if crash.Served && (time.Since(crash.Started) > stableAfter || killedFromOutside(crash.Exit)) {
		c.inRow = 0
	}
	c.inRow++
	c.last, c.cause = time.Now(), crash.Cause
	return c.inRow == MaxCrashes
}

// Wait holds back the next start. Once the restarts have stopped, it fails with what explain makes of the last crash's cause.
func (c *Crashes) Wait(ctx context.Context, explain func(cause error) error) error {
	delay, cause := c.delay()
	if cause != nil {
		return explain(cause)
	}
	select {
	case <-time.After(delay):
	case <-ctx.Done():
	}
	return ctx.Err()
}

// Stopped reports whether the restarts have stopped.
func (c *Crashes) Stopped() bool {
	_, cause := c.delay()
	return cause != nil
}

func (c *Crashes) delay() (time.Duration, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.inRow < 2:
		return 0, nil
	case c.inRow >= MaxCrashes && time.Since(c.last) < coolDown:
		return 0, c.cause
	}
	return max(0, firstDelay<<(min(c.inRow, MaxCrashes)-2)-time.Since(c.last)), nil
}

// Forget clears the record, for a restart that the user asked for.
func (c *Crashes) Forget() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.inRow = 0
}

func killedFromOutside(exit error) bool {
	exited, ok := errors.AsType[*exec.ExitError](exit)
	if !ok {
		return false
	}
	status, ok := exited.Sys().(syscall.WaitStatus)
	return ok && status.Signaled() && (status.Signal() == syscall.SIGKILL || status.Signal() == syscall.SIGTERM)
}
