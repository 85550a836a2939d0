package moves

import (
	"slices"
	"sync"
	"time"

	"github.com/tsferry/tsferry/internal/text"
)

const (
	// announcedTime lets an editor ask its user between willRenameFiles and the move.
	announcedTime = 10 * time.Minute
	// echoTime lets the editor and the disk both report one finished move.
	echoTime = 30 * time.Second
)

// memory holds the moves whose imports have been seen to.
type memory struct {
	mu      sync.Mutex
	entries []entry
}

type entry struct {
	Move
	until time.Time
	// applied says that we applied the edit ourselves, rather than handing it to the editor.
	applied bool
}

// find also matches a file that went with its folder.
func (m *memory) find(move Move) *entry {
	m.entries = slices.DeleteFunc(m.entries, func(e entry) bool { return time.Now().After(e.until) })
	if i := slices.IndexFunc(m.entries, func(e entry) bool { return Destination(move.Old, e.Move) == move.New }); i >= 0 {
		return &m.entries[i]
	}
	return nil
}

// add forgets the earlier moves to where these start, so that a move made again after its undoing is new.
func (m *memory) add(list []Move, keep time.Duration, applied bool) {
	m.entries = slices.DeleteFunc(m.entries, func(e entry) bool {
		return slices.ContainsFunc(list, func(move Move) bool { return e.Move == move || text.Within(e.New, move.Old) })
	})
	for _, move := range list {
		m.entries = append(m.entries, entry{move, time.Now().Add(keep), applied})
	}
}

// announce notes moves whose edit has been made, though they may not have happened yet.
func (m *memory) announce(list []Move, applied bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.add(list, announcedTime, applied)
}

func (m *memory) forget(list []Move) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.entries = slices.DeleteFunc(m.entries, func(e entry) bool { return slices.Contains(list, e.Move) })
}

// unapplied drops the moves whose edit is already in the editor's buffers.
func (m *memory) unapplied(list []Move) []Move {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.DeleteFunc(list, func(move Move) bool {
		known := m.find(move)
		return known != nil && known.applied
	})
}

// claim returns those of some finished moves that nobody has seen to, and notes that the caller will.
func (m *memory) claim(list []Move) (fresh []Move) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, move := range list {
		if known := m.find(move); known != nil {
			known.until, known.applied = time.Now().Add(echoTime), false
		} else {
			fresh = append(fresh, move)
		}
	}
	m.add(fresh, echoTime, false)
	return fresh
}
