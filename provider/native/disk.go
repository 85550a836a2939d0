package native

import (
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/monorepo"
	"github.com/tsferry/tsferry/internal/text"
)

const (
	// editPause and installPause are the quiet that ends a burst of events.
	editPause    = 30 * time.Millisecond
	installPause = 300 * time.Millisecond
	// longestBurst keeps a file that is written without pause from hiding the others.
	longestBurst = time.Second
)

// disk collects what has changed on disk. The process hears of it before its
// next query, and editors as soon as a burst of changes is over.
type disk struct {
	root   string
	events engine.Events
	// blindSpot, once set, says why some changes go unseen.
	blindSpot atomic.Pointer[string]

	mu      sync.Mutex
	watcher *watcher
	closed  bool
	// created holds each changed path, and whether it may be new.
	created map[string]bool
	// reload asks for a new process.
	reload bool
	diskVersion

	burstStart          time.Time
	burst, installBurst *time.Timer
}

// diskVersion counts all changes, and those that may alter which files a project has.
type diskVersion struct{ changes, layout int }

// watch starts the watcher, unless it runs.
func (d *disk) watch() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.watcher == nil && !d.closed && d.root != "" {
		d.watcher = startWatcher(d.root, d)
	}
}

// alsoWatch adds a folder that the process reads, if it lies outside the root.
func (d *disk) alsoWatch(dir string) {
	if text.Within(dir, d.root) || text.Within(d.root, dir) || strings.Contains(dir+"/", "/node_modules/") || !filepath.IsAbs(dir) {
		return
	}
	d.watch()
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.watcher != nil {
		d.watcher.extend(filepath.Clean(dir))
	}
}

// watchAround covers a document that the process is given, and what it imports by a path.
func (d *disk) watchAround(document *text.Document) {
	dir := path.Dir(document.Path)
	d.alsoWatch(dir)
	for _, specifier := range monorepo.Specifiers(document.String()) {
		if strings.HasPrefix(specifier.Text, "../") {
			d.alsoWatch(path.Dir(path.Join(dir, specifier.Text)))
		}
	}
}

func (d *disk) changed(change engine.FileChange) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return
	}
	if d.created == nil {
		d.created = map[string]bool{}
	}
	d.changes++
	d.created[change.Path] = d.created[change.Path] || change.Type != lsp.FileChangeTypeChanged
	if change.Type != lsp.FileChangeTypeChanged || isJSON(change.Path) {
		d.layout++
	}
	if d.burst == nil || !d.burst.Stop() {
		d.burstStart = time.Now()
	}
	d.burst = time.AfterFunc(min(editPause, longestBurst-time.Since(d.burstStart)), d.events.Changed)
}

// reconfigured asks for a new process. The running one does not always report
// a config's errors anew when a source has changed along with it.
func (d *disk) reconfigured() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.reload = true
}

// installed notes a change among the dependencies, which are too many to watch one by one.
func (d *disk) installed() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.installBurst != nil {
		d.installBurst.Stop()
	}
	if d.closed {
		return
	}
	d.installBurst = time.AfterFunc(installPause, func() {
		d.mu.Lock()
		d.reload = true
		d.layout++
		d.changes++
		d.mu.Unlock()
		d.events.Changed()
	})
}

// lostSight tells the editors that there are now; [Engine.Serve] tells those that come later.
func (d *disk) lostSight(message string) {
	d.blindSpot.Store(&message)
	d.warn(message)
}

func (d *disk) warn(message string) { d.events.Message(lsp.MessageTypeWarning, message) }

// takeChanges describes each path as it is now, whatever happened to it on the way.
func (d *disk) takeChanges() (changes []engine.FileChange) {
	d.mu.Lock()
	created := d.created
	d.created = nil
	d.mu.Unlock()
	for name, isNew := range created {
		change := engine.FileChange{Path: name, Type: lsp.FileChangeTypeChanged}
		if _, err := os.Stat(name); err != nil {
			change.Type = lsp.FileChangeTypeDeleted
		} else if isNew {
			change.Type = lsp.FileChangeTypeCreated
		}
		changes = append(changes, change)
	}
	return changes
}

func (d *disk) takeReload() (reload bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	reload, d.reload = d.reload, false
	return reload
}

func (d *disk) version() diskVersion {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.diskVersion
}

func (d *disk) close() {
	d.mu.Lock()
	d.closed = true
	for _, timer := range []*time.Timer{d.burst, d.installBurst} {
		if timer != nil {
			timer.Stop()
		}
	}
	watcher := d.watcher
	d.mu.Unlock()
	if watcher != nil {
		watcher.close()
	}
}
