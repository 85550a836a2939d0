package tools

import (
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

// registry holds one editor's sources: each root's from its settings, and those
// registered at run time, which serve every root.
type registry struct {
	mu         sync.Mutex
	byRoot     map[string][]*source
	registered []*source
	// ids lets a source keep its id, and with it its state, while other
	// settings change, and share them between roots.
	ids      map[string]int
	lastID   int
	states   map[int]state
	reserved []string
}

type state struct{ disabled, removed, failing bool }

func newRegistry() *registry {
	return &registry{byRoot: map[string][]*source{}, ids: map[string]int{}, states: map[int]state{}}
}

// configure replaces the sources of a root's settings.
func (r *registry) configure(view *engine.View) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.load(view)
	maps.DeleteFunc(r.ids, func(_ string, id int) bool {
		for _, sources := range r.byRoot {
			if slices.ContainsFunc(sources, func(s *source) bool { return s.id == id }) {
				return false
			}
		}
		delete(r.states, id)
		return true
	})
}

func (r *registry) load(view *engine.View) {
	sources := sourcesOf(&view.Settings.Tools)
	copies := map[string]int{}
	for _, s := range sources {
		copies[s.definition]++
		key := fmt.Sprint(copies[s.definition], s.definition)
		if r.ids[key] == 0 {
			r.lastID++
			r.ids[key] = r.lastID
		}
		s.id = r.ids[key]
	}
	r.byRoot[view.Root] = sources
}

// all lists the sources of some roots, disabled ones included.
func (r *registry) all(views ...*engine.View) []*source {
	r.mu.Lock()
	defer r.mu.Unlock()
	var sources []*source
	for _, view := range views {
		if _, known := r.byRoot[view.Root]; !known {
			r.load(view)
		}
		sources = append(sources, r.byRoot[view.Root]...)
	}
	seen := map[int]bool{}
	return slices.DeleteFunc(append(sources, r.registered...), func(s *source) bool {
		repeated := seen[s.id]
		seen[s.id] = true
		return repeated || r.states[s.id].removed
	})
}

// serving lists the enabled sources for a method and, unless it is nil, a document.
func (r *registry) serving(method string, view *engine.View, document *text.Document) []*source {
	return slices.DeleteFunc(r.all(view), func(s *source) bool {
		return !s.has(method) || document != nil && !s.serves(method, document) || r.stateOf(s).disabled
	})
}

func (r *registry) register(declared []config.Source) []*source {
	r.mu.Lock()
	defer r.mu.Unlock()
	var sources []*source
	for _, one := range declared {
		s := commandSource(one)
		r.lastID++
		s.id = r.lastID
		sources = append(sources, s)
	}
	r.registered = append(r.registered, sources...)
	return sources
}

func (r *registry) stateOf(s *source) state {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.states[s.id]
}

func (r *registry) change(sources []*source, apply func(*state)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, s := range sources {
		current := r.states[s.id]
		apply(&current)
		r.states[s.id] = current
	}
	r.registered = slices.DeleteFunc(r.registered, func(s *source) bool { return r.states[s.id].removed })
}

func (r *registry) setFailing(s *source, failing bool) (changed bool) {
	r.change([]*source{s}, func(current *state) { changed, current.failing = current.failing != failing, failing })
	return changed
}

// reserve keeps a name, so that an integration can tell that it has run.
func (r *registry) reserve(name string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.reserved = append(r.reserved, name)
}

func (r *registry) isReserved(matches func(name string) bool) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.ContainsFunc(r.reserved, matches)
}

func (r *registry) dropReservations() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.reserved = nil
}
