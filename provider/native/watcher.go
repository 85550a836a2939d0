package native

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
)

const (
	// maxWatchedFolders bounds the cost of a root as large as a home directory.
	maxWatchedFolders = 20000
	// maxIgnoredFolders bounds one ignored tree that a project reads all the same.
	maxIgnoredFolders = 500
	// monorepoDelay leaves the processors to the first answers. What is written meanwhile is caught up on.
	monorepoDelay = time.Second
	// clockSlack covers file times, which lag the clock by up to a scheduler tick.
	clockSlack = 10 * time.Millisecond
)

// installMarkers are what package managers write in node_modules when they finish.
var installMarkers = []string{".package-lock.json", ".modules.yaml", ".yarn-state.yml", ".yarn-integrity"}

// watcher watches the disk for the process, which on Linux does not do so
// itself. All but close and extend belong to its goroutine.
type watcher struct {
	root   string
	disk   *disk
	notify *fsnotify.Watcher
	stop   context.CancelFunc
	done   chan struct{}

	// wanted holds the folders that extend has named, each with the time from which its changes count.
	wanted sync.Map
	wake   chan struct{}

	// top is the folder of the monorepo around the root, or the root.
	top string
	// inside and outside are Git's rules for the root and for the rest of top.
	inside, outside *project.Ignore
	configs         map[string]*project.Config
	// folders holds what is watched, and whether new folders in it are too.
	folders map[string]bool
	// passedOver holds the ignored folders that no project is known to read.
	passedOver map[string]bool
	// packageLinks are those in node_modules that have yet to be followed.
	packageLinks []string
	warned       bool
}

func startWatcher(root string, d *disk) *watcher {
	ctx, stop := context.WithCancel(context.Background())
	w := &watcher{
		root: filepath.Clean(root), top: filepath.Clean(root), disk: d, stop: stop, wake: make(chan struct{}, 1), done: make(chan struct{}),
		configs: map[string]*project.Config{}, folders: map[string]bool{}, passedOver: map[string]bool{},
	}
	go w.run(ctx, time.Now().Add(-clockSlack))
	return w
}

func (w *watcher) close() {
	w.stop()
	<-w.done
}

func (w *watcher) extend(dir string) {
	if _, known := w.wanted.LoadOrStore(dir, time.Now().Add(-clockSlack)); !known {
		select {
		case w.wake <- struct{}{}:
		default:
		}
	}
}

func (w *watcher) readIgnoreRules() {
	w.inside, w.outside = project.NewIgnore(w.root), project.NewIgnore(w.top)
}

func (w *watcher) isIgnored(dir string) bool {
	if project.Within(dir, w.root) {
		return w.inside.Ignored(dir, true)
	}
	return w.outside.Ignored(dir, true)
}

func (w *watcher) run(ctx context.Context, started time.Time) {
	defer close(w.done)
	var err error
	if w.notify, err = fsnotify.NewWatcher(); err != nil {
		w.warn(err)
		return
	}
	defer w.notify.Close()
	w.readIgnoreRules()
	for dir := range project.Ancestors(filepath.Dir(w.root)) {
		w.addPackages(filepath.Join(dir, "node_modules"))
	}
	w.addTree(ctx, w.root, started)
	if nearest := project.Nearest(w.root); nearest != "" {
		w.readConfig(nearest)
	}
	w.addWhatProjectsRead(ctx, started)
	later := time.After(monorepoDelay)
	for since := started; ; since = time.Now() {
		w.addLinkedPackages(ctx, since)
		select {
		case <-ctx.Done():
			return
		case <-later:
			w.addMonorepo(ctx, started)
		case <-w.wake:
			w.addWanted(ctx)
		case event := <-w.notify.Events:
			w.handle(ctx, event)
		case err := <-w.notify.Errors:
			if errors.Is(err, fsnotify.ErrEventOverflow) {
				clear(w.folders)
				w.addTree(ctx, w.root, time.Now())
				w.addTree(ctx, w.top, time.Now())
				w.disk.installed()
			}
		}
	}
}

func (w *watcher) handle(ctx context.Context, event fsnotify.Event) {
	path, dir, name := event.Name, filepath.Dir(event.Name), filepath.Base(event.Name)
	if event.Op == fsnotify.Chmod {
		return
	}
	gone := event.Has(fsnotify.Remove) || event.Has(fsnotify.Rename)
	wasFolder := gone && w.forget(path)
	if w.isConfig(path) {
		w.disk.reconfigured()
	}
	switch {
	case name == "node_modules" || holdsPackages(dir):
		// Names with a dot are tools' caches.
		if name[0] != '.' || slices.Contains(installMarkers, name) {
			w.addPackages(path)
			w.packageLinks = append(w.packageLinks, path)
			w.disk.installed()
		}
	case gone:
		if wasFolder || isInput(path) {
			w.report(path, lsp.FileChangeTypeDeleted)
		}
	case name == ".gitignore":
		w.readIgnoreRules()
		w.addWhatProjectsRead(ctx, time.Time{})
	case event.Has(fsnotify.Create) && isFolder(path):
		if w.folders[dir] {
			w.addFolder(ctx, path, time.Time{})
			w.addWhatProjectsRead(ctx, time.Time{})
		}
	case isInput(path):
		if event.Has(fsnotify.Create) {
			w.report(path, lsp.FileChangeTypeCreated)
		} else {
			w.report(path, lsp.FileChangeTypeChanged)
		}
		if w.configs[path] != nil || project.ConfigIn(dir) == path {
			delete(w.configs, path)
			w.readConfig(path)
			w.addWhatProjectsRead(ctx, time.Now())
		}
	}
}

func (w *watcher) report(path string, kind lsp.FileChangeType) {
	w.disk.changed(engine.FileChange{Path: text.CleanPath(path), Type: kind})
}

// addFolder is addTree for a folder that may be ignored.
func (w *watcher) addFolder(ctx context.Context, dir string, since time.Time) {
	switch name := filepath.Base(dir); {
	case name == ".git":
	case name == "node_modules":
		w.addPackages(dir)
	case w.isIgnored(dir) && !w.isIgnored(filepath.Dir(dir)):
		w.passedOver[dir] = true
	default:
		w.addTree(ctx, dir, since)
	}
}

// addTree also reports the files written since a time, which no event will announce.
func (w *watcher) addTree(ctx context.Context, dir string, since time.Time) {
	if ctx.Err() != nil || w.folders[dir] || !w.add(dir) {
		return
	}
	w.folders[dir] = true
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if entry.IsDir() || entry.Type() == fs.ModeSymlink && w.isLinkToSources(path) {
			w.addFolder(ctx, path, since)
		} else if isInput(path) {
			if info, err := entry.Info(); err == nil && info.ModTime().After(since) {
				w.report(path, lsp.FileChangeTypeCreated)
			}
			if name := entry.Name(); name == "tsconfig.json" || name == "jsconfig.json" {
				w.readConfig(path)
			}
		}
	}
}

// isLinkToSources holds for a link out of the root. TypeScript knows the files
// behind it by the link's name. Links within links are left alone, as they may loop.
func (w *watcher) isLinkToSources(path string) bool {
	target, dir := text.RealPath(path), text.CleanPath(filepath.Dir(path))
	root := text.CleanPath(w.top)
	return isFolder(path) && text.RealPath(dir) == dir && !text.Within(target, root) && !text.Within(root, target)
}

// addPackages watches a node_modules or scope folder for packages that come and go.
func (w *watcher) addPackages(dir string) {
	if !holdsPackages(dir) || !isFolder(dir) || !w.add(dir) {
		return
	}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), "@") {
			w.addPackages(filepath.Join(dir, entry.Name()))
		} else if !entry.IsDir() {
			w.packageLinks = append(w.packageLinks, filepath.Join(dir, entry.Name()))
		}
	}
}

func (w *watcher) add(dir string) bool {
	if _, watched := w.folders[dir]; watched {
		return true
	}
	if len(w.folders) >= maxWatchedFolders {
		w.warn(fmt.Errorf("it has more than %d folders", maxWatchedFolders))
		return false
	}
	if err := w.notify.Add(dir); err != nil {
		if !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission) {
			w.warn(err)
		}
		return false
	}
	w.folders[dir] = false
	return true
}

// forget drops a folder that has gone, with all below it, and reports whether it was watched.
func (w *watcher) forget(dir string) bool {
	delete(w.passedOver, dir)
	if _, watched := w.folders[dir]; !watched {
		return false
	}
	for folder := range w.folders {
		if project.Within(folder, dir) {
			delete(w.folders, folder)
			_ = w.notify.Remove(folder) // It fails for those that the system has dropped.
		}
	}
	return true
}

func (w *watcher) warn(cause error) {
	if !w.warned {
		w.warned = true
		w.disk.lostSight(fmt.Sprintf("tsferry cannot watch all of %s: %v. Changes made outside the editor may go unseen until the command "+
			"TSBRestartProject. List large folders in .gitignore or, on Linux, raise the fs.inotify limits.", w.root, cause))
	}
}

func holdsPackages(dir string) bool {
	name := filepath.Base(dir)
	return name == "node_modules" || name[0] == '@' && filepath.Base(filepath.Dir(dir)) == "node_modules"
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func isJSON(path string) bool { return filepath.Ext(path) == ".json" }

func isInput(path string) bool { return text.ScriptLanguageOf(path) != "" || isJSON(path) }
