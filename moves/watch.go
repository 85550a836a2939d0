package moves

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/fsnotify/fsnotify"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/monorepo"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
)

// quietTime gathers the moves of one command, and lets an editor that made them speak first.
const quietTime = 300 * time.Millisecond

// noticedOnDisk marks the context of a didRenameFiles that we send ourselves.
type noticedOnDisk struct{}

type rootWatcher struct {
	dir  string
	stop context.CancelFunc
}

// Observe starts and stops each root's watcher as its settings say.
func (a *addon) Observe(event engine.Event, view *engine.View, _ *text.Document) {
	if event != engine.Configured {
		return
	}
	dir := ""
	if view.Settings.Moves.Watch {
		dir = text.RealPath(text.CleanPath(cmp.Or(view.Settings.Moves.WatchDir, view.Root)))
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if old := a.watchers[view.Root]; old != nil && old.dir == dir {
		return
	} else if old != nil {
		old.stop()
		delete(a.watchers, view.Root)
	}
	if dir == "" || a.ctx.Err() != nil {
		return
	}
	ctx, stop := context.WithCancel(a.ctx)
	a.watchers[view.Root] = &rootWatcher{dir, stop}
	a.running.Go(func() {
		ready := func() {
			a.editor.Notify("window/logMessage", &lsp.LogMessageParams{Type: lsp.MessageTypeLog, Message: "Watching " + dir + " for moves"})
		}
		err := watch(ctx, dir, ready, func(list []Move) { a.running.Go(func() { a.noticed(ctx, view.Root, list) }) })
		if err != nil && ctx.Err() == nil {
			a.editor.ShowOnce(lsp.MessageTypeWarning, fmt.Sprintf("tsferry cannot watch %s for moves: %v", dir, err))
		}
	})
}

func (a *addon) noticed(ctx context.Context, root string, list []Move) {
	for _, view := range a.editor.Views() {
		if view.Root != root {
			continue
		}
		// Renaming a file to a.ts.bak puts it aside, and its imports should not follow.
		list = slices.DeleteFunc(list, func(move Move) bool { return !monorepo.Importable(move.New, Extensions(view.Settings)) })
		_, err := a.editor.Serve(context.WithValue(ctx, noticedOnDisk{}, true), DidRename, ParamsOf(list, view.Names))
		if err != nil && ctx.Err() == nil {
			a.editor.Show(lsp.MessageTypeWarning, "tsferry could not update imports after a move: "+err.Error())
		}
	}
}

// tree knows each file's identity on disk. A move is one identity under a new
// name, which neither a checkout nor an editor's save by renaming looks like.
type tree struct {
	watcher *fsnotify.Watcher
	ignore  *project.Ignore
	known   map[string]fs.FileInfo
}

func watch(ctx context.Context, dir string, ready func(), report func([]Move)) error {
	watcher, err := fsnotify.NewWatcher()
	if err != nil {
		return err
	}
	defer watcher.Close()
	t := tree{watcher, project.NewIgnore(filepath.FromSlash(dir)), map[string]fs.FileInfo{}}
	if err := t.learn(ctx, dir); err != nil {
		return err
	}
	ready()
	touched := map[string]bool{}
	var quiet <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return nil
		case err := <-watcher.Errors:
			if !errors.Is(err, fsnotify.ErrEventOverflow) {
				return err
			}
			touched[dir], quiet = true, time.After(quietTime)
		case event := <-watcher.Events:
			name := text.CleanPath(event.Name)
			if event.Has(fsnotify.Remove) {
				// Its identity may now be given to an unrelated file.
				delete(t.known, name)
			}
			if event.Has(fsnotify.Create) || event.Has(fsnotify.Rename) {
				touched[name], quiet = true, time.After(quietTime)
			}
		case <-quiet:
			list, err := t.settle(ctx, slices.Sorted(maps.Keys(touched)))
			if err != nil {
				return err
			}
			if clear(touched); len(list) > 0 {
				report(list)
			}
		}
	}
}

// learn watches a folder and notes all that is in it, or notes a file.
func (t tree) learn(ctx context.Context, name string) error {
	if info, err := os.Lstat(name); err == nil && !info.IsDir() {
		t.note(name, info)
		return nil
	}
	return t.ignore.Walk(filepath.FromSlash(name), func(name string, entry fs.DirEntry) error {
		if entry.IsDir() {
			if err := t.watcher.Add(name); err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission) {
				return err
			}
		}
		if info, err := os.Lstat(name); err == nil {
			t.note(text.CleanPath(name), info)
		}
		return ctx.Err()
	})
}

func (t tree) note(name string, info fs.FileInfo) {
	os.SameFile(info, info) // Windows reads the identity only now, and by the name.
	t.known[name] = info
}

// settle pairs the names that have gone with those that have come, and brings the tree up to date.
func (t tree) settle(ctx context.Context, touched []string) (list []Move, err error) {
	gone := map[string]fs.FileInfo{}
	var present []string
	for _, name := range touched {
		info, err := os.Lstat(name)
		if err == nil && !t.ignore.Ignored(filepath.FromSlash(name), info.IsDir()) {
			present = append(present, name)
		} else if before := t.known[name]; before != nil {
			gone[name] = before
			t.drop(name)
		}
	}
	before := maps.Clone(t.known)
	for _, name := range present {
		if err := t.learn(ctx, name); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	for name, info := range t.known {
		if before[name] != nil && os.SameFile(before[name], info) {
			continue
		}
		for old, was := range gone {
			if os.SameFile(was, info) {
				list = append(list, Move{old, name})
			}
		}
	}
	slices.SortFunc(list, func(a, b Move) int { return cmp.Compare(a.Old, b.Old) })
	return list, nil
}

func (t tree) drop(name string) {
	if !t.known[name].IsDir() {
		delete(t.known, name)
		return
	}
	maps.DeleteFunc(t.known, func(other string, info fs.FileInfo) bool {
		if text.Within(other, name) && info.IsDir() {
			_ = t.watcher.Remove(filepath.FromSlash(other)) // It may have ended with the folder.
		}
		return text.Within(other, name)
	})
}
