package tsserver

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"
)

// Priority orders work; what is lower interrupts what is higher.
type Priority int

const (
	// Interactive work is never interrupted.
	Interactive Priority = iota
	// Checking is the diagnostics of open files.
	Checking
	// Idle work runs only when nothing else waits.
	Idle
)

// Rank is a command's place in the queue.
type Rank struct {
	Priority Priority
	// Arrival breaks ties, lowest first.
	Arrival uint64
	// Session tells editors apart, so that a busy one cannot starve another's checks.
	Session int
}

// patience is how long a check yields to other editors without finishing a file.
const patience = 2 * time.Second

var errInterrupted = errors.New("interrupted by more urgent work")

// ticket is one piece of work, over all its attempts.
type ticket struct {
	Rank
	// The queue's mutex guards these.
	progressed time.Time
	granted    chan struct{}
	interrupt  context.CancelCauseFunc
}

func newTicket(rank Rank) *ticket { return &ticket{Rank: rank, progressed: time.Now()} }

func (t *ticket) priorityAgainst(other *ticket) Priority {
	if t.Priority == Checking && t.Session != other.Session && time.Since(t.progressed) > patience {
		return Interactive
	}
	return t.Priority
}

func (t *ticket) precedes(other *ticket) bool {
	if mine, theirs := t.priorityAgainst(other), other.priorityAgainst(t); mine != theirs {
		return mine < theirs
	}
	return t.Arrival < other.Arrival
}

// queue gives the process to one ticket at a time. tsserver works through its
// input in order, so only what we hold back can be reordered or dropped.
type queue struct {
	mu      sync.Mutex
	holder  *ticket
	waiting []*ticket
	// lastRequest is when interactive work last ended.
	lastRequest time.Time
}

// acquire waits for t's turn. The context ends with errInterrupted when more urgent work comes.
func (q *queue) acquire(ctx context.Context, t *ticket) (context.Context, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	turn, interrupt := context.WithCancelCause(ctx)
	granted := make(chan struct{})
	q.mu.Lock()
	t.granted, t.interrupt = granted, interrupt
	q.waiting = append(q.waiting, t)
	q.arbitrate()
	q.mu.Unlock()
	select {
	case <-granted:
		return turn, nil
	case <-ctx.Done():
		q.release(t)
		return nil, ctx.Err()
	}
}

func (q *queue) release(t *ticket) {
	q.mu.Lock()
	defer q.mu.Unlock()
	t.interrupt(nil)
	if q.holder == t {
		if q.holder = nil; t.Priority == Interactive {
			q.lastRequest = time.Now()
		}
	} else {
		q.waiting = slices.DeleteFunc(q.waiting, func(other *ticket) bool { return other == t })
	}
	q.arbitrate()
}

// lulls are the pauses in requests that background work waits for. Requests come
// in runs, and each one that has to interrupt loses TypeScript's type checker.
var lulls = map[Priority]time.Duration{Checking: 50 * time.Millisecond, Idle: 250 * time.Millisecond}

// awaitLull gives up at patience, so that no stream of requests holds work back for ever.
func (q *queue) awaitLull(ctx context.Context, t *ticket) {
	for start := time.Now(); ctx.Err() == nil && time.Since(start) < patience; {
		q.mu.Lock()
		left := lulls[t.Priority] - time.Since(q.lastRequest)
		if q.holder != nil && q.holder.Priority == Interactive || slices.ContainsFunc(q.waiting, func(w *ticket) bool { return w.Priority == Interactive }) {
			left = lulls[t.Priority]
		}
		q.mu.Unlock()
		if left <= 0 {
			return
		}
		select {
		case <-time.After(left):
		case <-ctx.Done():
		}
	}
}

func (q *queue) busy() bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.holder != nil
}

// progress notes that a check has finished a file.
func (q *queue) progress(t *ticket) {
	q.mu.Lock()
	defer q.mu.Unlock()
	t.progressed = time.Now()
	q.arbitrate()
}

func (q *queue) arbitrate() {
	if len(q.waiting) == 0 || q.holder != nil && q.holder.Priority == Interactive {
		return
	}
	first := 0
	for i, t := range q.waiting {
		if t.precedes(q.waiting[first]) {
			first = i
		}
	}
	next := q.waiting[first]
	if q.holder == nil {
		q.holder, q.waiting = next, slices.Delete(q.waiting, first, first+1)
		close(next.granted)
	} else if next.priorityAgainst(q.holder) < q.holder.priorityAgainst(next) {
		q.holder.interrupt(errInterrupted)
	}
}
