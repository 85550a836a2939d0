package tsserver

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestQueueServesByPriorityThenArrival(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var q queue
		holder := newTicket(Rank{Priority: Checking})
		turn, _ := q.acquire(t.Context(), holder)
		var served []uint64
		for _, rank := range []Rank{{Idle, 1, 0}, {Checking, 2, 0}, {Interactive, 4, 0}, {Interactive, 3, 0}} {
			if synctest.Wait(); rank.Arrival == 4 && turn.Err() != nil {
				t.Error("a check was interrupted by work that is no more urgent")
			}
			go func() {
				waiting := newTicket(rank)
				_, _ = q.acquire(t.Context(), waiting)
				served = append(served, rank.Arrival)
				q.release(waiting)
			}()
		}
		if synctest.Wait(); !errors.Is(context.Cause(turn), errInterrupted) {
			t.Error("a request did not interrupt the check")
		}
		q.release(holder)
		if synctest.Wait(); !slices.Equal(served, []uint64{3, 4, 2, 1}) {
			t.Errorf("served %v", served)
		}
	})
}

func TestOtherEditorsCannotStarveACheck(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var q queue
		check, request := newTicket(Rank{Priority: Checking, Session: 1}), newTicket(Rank{Session: 2})
		time.Sleep(2 * patience) // The bubble's clock is not real.
		turn, _ := q.acquire(t.Context(), check)
		go func() {
			_, _ = q.acquire(t.Context(), request)
			q.release(request)
		}()
		if synctest.Wait(); turn.Err() != nil {
			t.Error("an overdue check was interrupted")
		}
		if q.progress(check); turn.Err() == nil {
			t.Error("the check did not yield after finishing a file")
		}
		q.release(check)
	})
}
