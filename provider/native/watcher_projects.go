package native

import (
	"context"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tsferry/tsferry/internal/monorepo"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
)

// readConfig notes a project and those that it refers to.
func (w *watcher) readConfig(path string) {
	if w.configs[path] != nil {
		return
	}
	config, err := project.Read(path)
	if err != nil {
		config = &project.Config{Path: path, Files: []string{}}
	}
	w.configs[path] = config
	for _, reference := range config.References {
		w.readConfig(reference)
	}
}

func (w *watcher) isConfig(path string) bool {
	for _, config := range w.configs {
		if config.Path == path || slices.Contains(config.Extends, path) {
			return true
		}
	}
	return false
}

// addWhatProjectsRead watches the exceptions to "the root, less what Git
// ignores": generated sources, other packages' output, and inputs outside the root.
func (w *watcher) addWhatProjectsRead(ctx context.Context, since time.Time) {
	for _, config := range slices.Collect(maps.Values(w.configs)) {
		for _, file := range slices.Concat([]string{config.Path}, config.Extends, config.Files) {
			if !strings.Contains(file, "node_modules") {
				w.add(filepath.Dir(file))
			}
		}
		for _, dir := range includedFolders(config) {
			if !project.Within(dir, w.root) && isSmall(dir) {
				w.addTree(ctx, dir, since)
			}
		}
	}
	for dir := range w.passedOver {
		if !w.isIgnored(dir) || w.isRead(dir) && isSmall(dir) {
			delete(w.passedOver, dir)
			w.addTree(ctx, dir, since)
		}
	}
}

// addMonorepo watches the packages beside a root that is one of them.
func (w *watcher) addMonorepo(ctx context.Context, since time.Time) {
	workspace, err := monorepo.Find(ctx, text.CleanPath(w.root), nil)
	if err != nil || filepath.Clean(workspace.Top) == w.root {
		return
	}
	w.top = filepath.Clean(workspace.Top)
	w.readIgnoreRules()
	w.addTree(ctx, w.top, since)
	w.addWhatProjectsRead(ctx, since)
}

// addWanted takes a large folder without those below it.
func (w *watcher) addWanted(ctx context.Context) {
	for key, since := range w.wanted.Range {
		dir := key.(string)
		if _, watched := w.folders[dir]; !watched && isSmall(dir) {
			w.addTree(ctx, dir, since.(time.Time))
		} else {
			w.add(dir)
		}
	}
}

// addLinkedPackages watches the sources behind a link in node_modules, as `npm link` and `file:` make.
func (w *watcher) addLinkedPackages(ctx context.Context, since time.Time) {
	for len(w.packageLinks) > 0 {
		target := text.RealPath(text.CleanPath(w.packageLinks[0]))
		w.packageLinks = w.packageLinks[1:]
		dir := filepath.FromSlash(target)
		isOwn := !strings.Contains(target+"/", "/node_modules/") && !project.Within(dir, w.root) && !project.Within(w.root, dir)
		if isOwn && !w.folders[dir] && isFolder(dir) && isSmall(dir) {
			w.addTree(ctx, dir, since)
		}
	}
}

func (w *watcher) isRead(dir string) bool {
	below := func(path string) bool { return path != "" && project.Within(path, dir) }
	for _, config := range w.configs {
		sharesOutput := len(w.configs) > 1 && (below(config.OutDir) || below(config.DeclarationDir))
		if sharesOutput || config.Includes(filepath.Join(dir, "index.ts")) || slices.ContainsFunc(config.Include, below) {
			return true
		}
	}
	return false
}

// includedFolders cuts each of a config's globs at its first wildcard.
func includedFolders(config *project.Config) (dirs []string) {
	if !config.ListsInputs() {
		return []string{config.Dir()}
	}
	for _, glob := range config.Include {
		for strings.ContainsAny(glob, "*?") || isInput(glob) {
			glob = filepath.Dir(glob)
		}
		dirs = append(dirs, glob)
	}
	return dirs
}

// isSmall tells generated code from another tool's build tree, which a config without `include` also takes in.
func isSmall(root string) bool {
	folders := 0
	_ = filepath.WalkDir(root, func(_ string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || !entry.IsDir():
		case entry.Name() == "node_modules" || entry.Name() == ".git":
			return fs.SkipDir
		case folders > maxIgnoredFolders:
			return fs.SkipAll
		default:
			folders++
		}
		return nil
	})
	return folders <= maxIgnoredFolders
}
