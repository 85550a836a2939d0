package native

import (
	"context"
	"slices"
	"sync"
)

// flights are the queries that await their answers. The process may read its
// state at any time until it answers, so one editor's text must not arrive
// while another's query is in flight.
type flights struct {
	mu  sync.Mutex
	all []*flight
}

type flight struct {
	query  query
	landed chan struct{}
}

func (f *flights) begin(q query) (end func()) {
	started := &flight{q, make(chan struct{})}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.all = append(f.all, started)
	return func() {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.all = slices.DeleteFunc(f.all, func(other *flight) bool { return other == started })
		close(started.landed)
	}
}

// awaitClear waits for the flights that carrying out q's plan would disturb.
func (f *flights) awaitClear(ctx context.Context, q query, p plan) error {
	if p.empty() {
		return nil
	}
	f.mu.Lock()
	all := slices.Clone(f.all)
	f.mu.Unlock()
	for _, other := range all {
		foreign := other.query.view.Session != q.view.Session || other.query.imagined || q.imagined
		unloads := len(other.query.load) > 0 && p.opensOrCloses()
		if !foreign && !unloads && !p.rewinds {
			continue
		}
		select {
		case <-other.landed:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}
