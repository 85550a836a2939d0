package complete

import (
	"slices"
	"sync"
	"sync/atomic"
)

const offersPerEditor, maxOffers = 8, 256

// lastOfferID is shared by all engines, so that none takes another's item for its own.
var lastOfferID atomic.Uint64

// Offers remembers each editor's latest lists, whose items it may still resolve. The zero value is ready.
type Offers[T any] struct {
	mu  sync.Mutex
	all []offered[T]
}

type offered[T any] struct {
	session int
	id      uint64
	list    T
}

// Add returns the id by which [Offers.Find] knows the list.
func (o *Offers[T]) Add(session int, list T) uint64 {
	o.mu.Lock()
	defer o.mu.Unlock()
	own, oldest := 0, 0
	for i, earlier := range slices.Backward(o.all) {
		if earlier.session == session {
			own, oldest = own+1, i
		}
	}
	if own >= offersPerEditor {
		o.all = slices.Delete(o.all, oldest, oldest+1)
	} else if len(o.all) >= maxOffers {
		o.all = slices.Delete(o.all, 0, 1)
	}
	id := lastOfferID.Add(1)
	o.all = append(o.all, offered[T]{session, id, list})
	return id
}

// Find returns the zero value for a list that is forgotten, or another editor's.
func (o *Offers[T]) Find(session int, id uint64) (list T) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if i := slices.IndexFunc(o.all, func(one offered[T]) bool { return one.id == id && one.session == session }); i >= 0 {
		list = o.all[i].list
	}
	return list
}
