package tsserver

import (
	"path"
	"sync"

	"github.com/tsferry/tsferry/internal/text"
)

// watcher is a path that tsserver wants to hear of, when watching is left to the editor.
type watcher struct {
	ID           int    `json:"id"`
	Path         string `json:"path"`
	Recursive    bool   `json:"recursive"`
	IgnoreUpdate bool   `json:"ignoreUpdate"`
	directory    bool
}

type watchers struct {
	mu   sync.Mutex
	byID map[int]watcher
}

func (w *watchers) add(added watcher) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.byID == nil {
		w.byID = map[int]watcher{}
	}
	w.byID[added.ID] = added
}

func (w *watchers) remove(id int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	delete(w.byID, id)
}

// DiskChanges are paths by what happened to them.
type DiskChanges struct {
	Created []string `json:"created,omitempty"`
	Deleted []string `json:"deleted,omitempty"`
	Updated []string `json:"updated,omitempty"`
}

type watchChange struct {
	ID int `json:"id"`
	DiskChanges
}

func (w watcher) among(paths []string) (seen []string) {
	for _, name := range paths {
		if name == w.Path || w.directory && (path.Dir(name) == w.Path || w.Recursive && text.Within(name, w.Path)) {
			seen = append(seen, name)
		}
	}
	return seen
}

func (w *watchers) match(changes DiskChanges) (matched []watchChange) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for id, watcher := range w.byID {
		seen := DiskChanges{Created: watcher.among(changes.Created), Deleted: watcher.among(changes.Deleted)}
		if !watcher.IgnoreUpdate {
			seen.Updated = watcher.among(changes.Updated)
		}
		if seen.Created != nil || seen.Deleted != nil || seen.Updated != nil {
			matched = append(matched, watchChange{id, seen})
		}
	}
	return matched
}

// FilesChanged tells tsserver of changes that it does not watch for itself.
func (p *Pair) FilesChanged(changes DiskChanges) {
	p.epoch.Add(1)
	if process := p.semantic.running(); process != nil {
		if matched := process.watchers.match(changes); matched != nil {
			go process.send("watchChange", matched) //nolint:errcheck // Plain structs encode. A busy tsserver must not hold up the caller.
		}
	}
}
