package supervise

import (
	"fmt"
	"sync"
	"time"
)

const tick = 250 * time.Millisecond

// Hang is why a process was given up on.
type Hang struct {
	// Frozen processes used no CPU, so the request is not to blame and may be retried.
	Frozen bool
	After  time.Duration
}

func (h *Hang) Error() string {
	if h.Frozen {
		return fmt.Sprintf("it was frozen for %s (the limit is tsserver.freeze_timeout)", h.After)
	}
	return fmt.Sprintf("it gave no answer for %s (the limit is tsserver.request_timeout)", h.After)
}

// Watchdog times a process while it owes answers, and stops at the next tick after that.
// It counts ticks, not clock time, so that a suspended laptop is no hang.
type Watchdog struct {
	CPUTime func() (time.Duration, bool)
	OnHang  func(*Hang)

	mu                       sync.Mutex
	ticking                  bool
	owed                     int
	silentLimit, frozenLimit time.Duration
	silent, frozen, cpu      time.Duration
}

// Expect notes an answer that is owed until done is called. A limit of 0 is none.
func (w *Watchdog) Expect(silentLimit, frozenLimit time.Duration) (done func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.silentLimit, w.frozenLimit = silentLimit, frozenLimit
	if w.owed++; w.owed == 1 {
		w.silent, w.frozen = 0, 0
		if !w.ticking {
			w.ticking = true
			time.AfterFunc(tick, w.check)
		}
	}
	return func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.owed--
	}
}

// Heard notes a sign of life.
func (w *Watchdog) Heard() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.silent, w.frozen = 0, 0
}

func (w *Watchdog) check() {
	if hang := w.advance(); hang != nil {
		w.OnHang(hang)
	}
}

func (w *Watchdog) advance() *Hang {
	cpu, known := w.CPUTime()
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.ticking = false; w.owed == 0 {
		return nil
	}
	w.silent, w.frozen = w.silent+tick, w.frozen+tick
	if !known || cpu != w.cpu {
		w.cpu, w.frozen = cpu, 0
	}
	switch {
	case w.frozenLimit > 0 && w.frozen >= w.frozenLimit:
		return &Hang{Frozen: true, After: w.frozenLimit}
	case w.silentLimit > 0 && w.silent >= w.silentLimit:
		return &Hang{After: w.silentLimit}
	}
	w.ticking = true
	time.AfterFunc(tick, w.check)
	return nil
}
