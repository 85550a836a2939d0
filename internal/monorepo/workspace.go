// Package monorepo finds the projects and packages around an editor's root, and
// which of them can depend on a file. It reads only the disk: it never runs
// TypeScript, and so errs towards naming too many.
//
// Paths are absolute with forward slashes, as engines use them.
package monorepo

import (
	"context"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
)

// MaxEntries bounds the files and folders looked at, for a root such as a home directory.
const MaxEntries = 300_000

// Workspace is the layout on disk at one time. It is safe for concurrent use.
type Workspace struct {
	// Top is the monorepo's folder: the root, or one above it.
	Top string
	// Projects are those that TypeScript picks for some source, sorted by config.
	Projects []*Project
	// Truncated says that the search stopped at MaxEntries.
	Truncated bool

	// tops has Top and those of the editor's other folders.
	tops       []string
	extensions []string
	// sources is sorted. owners has every source, with nil for one that no config includes.
	sources []string
	owners  map[string]*Project
	// packages are by folder.
	packages map[string]manifest
	// outputs are the folders that configs build into.
	outputs map[string]bool
	stamps  *stamps
	imports *importCache
}

// finder keeps a root's workspace between requests.
type finder struct {
	mu      sync.Mutex
	last    *Workspace
	imports importCache
}

const maxKeptRoots = 16

var finders, _ = lru.New[string, *finder](maxKeptRoots)

// Find returns the workspace around root, looking again only if it has changed.
// Extensions, such as ".vue", are those of further source files. Others are further
// roots whose projects may depend on this one's.
func Find(ctx context.Context, root string, extensions []string, others ...string) (*Workspace, error) {
	roots := append([]string{root}, others...)
	key := strings.Join(roots, "\x00")
	f, known := finders.Get(key)
	if !known {
		f = &finder{}
		finders.Add(key, f)
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	var tops []string
	for _, root := range roots {
		tops = append(tops, topOf(root))
	}
	if w := f.last; w != nil && slices.Equal(w.tops, tops) && slices.Equal(w.extensions, extensions) && w.stamps.hold() {
		return w, nil
	}
	w := &Workspace{
		Top: tops[0], tops: tops, extensions: extensions, imports: &f.imports,
		owners: map[string]*Project{}, packages: map[string]manifest{}, outputs: map[string]bool{}, stamps: newStamps(),
	}
	configs, err := w.walk(ctx, slices.Concat(roots, tops))
	if err != nil {
		return nil, err
	}
	w.assign(configs)
	// An output folder may have a package.json of its own.
	maps.DeleteFunc(w.packages, func(dir string, _ manifest) bool { return len(w.SourcesIn(dir)) == 0 })
	f.imports.keepOnly(w.owners)
	f.last = w
	return w, nil
}

// walk takes each start by itself and in order, so that the root is whole even if the rest is cut short or ignores it.
func (w *Workspace) walk(ctx context.Context, starts []string) (configs []string, err error) {
	entries := 0
	for i, start := range starts {
		if slices.Contains(starts[:i], start) {
			continue
		}
		err := project.Walk(filepath.FromSlash(start), func(name string, entry fs.DirEntry) error {
			name = text.CleanPath(name)
			if entries++; entries > MaxEntries {
				w.Truncated = true
				return fs.SkipAll
			}
			switch base := entry.Name(); {
			case entry.IsDir() && name != start && (slices.Contains(starts, name) || base[0] == '.' && base != ".storybook"):
				return fs.SkipDir
			case entry.IsDir():
				w.stamps.add(name)
			case base == "tsconfig.json" || base == "jsconfig.json":
				configs = append(configs, name)
			case base == "package.json":
				w.stamps.add(name)
				w.packages[path.Dir(name)] = readManifest(name)
			case base == ".gitignore":
				w.stamps.add(name)
			case IsSource(name, w.extensions):
				w.sources = append(w.sources, name)
			}
			return ctx.Err()
		})
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			w.stamps.add(start) // A root that cannot be read is empty until that changes.
		}
	}
	slices.Sort(w.sources)
	return configs, nil
}

// IsSource reports whether a name is that of a script, or has one of the further extensions.
func IsSource(name string, extensions []string) bool {
	return isScript(name) || slices.Contains(extensions, path.Ext(name))
}

func isScript(name string) bool { return project.IsTypeScript(name) || project.IsJavaScript(name) }

// SourcesIn lists the sources at or below a path.
func (w *Workspace) SourcesIn(name string) []string {
	if _, isSource := w.owners[name]; isSource {
		return []string{name}
	}
	name = strings.TrimSuffix(name, "/")
	first, _ := slices.BinarySearch(w.sources, name+"/")
	last, _ := slices.BinarySearch(w.sources, name+string('/'+1))
	return slices.Clone(w.sources[first:last])
}

// PackageOf returns the folder of the closest package.json, or else the top.
func (w *Workspace) PackageOf(file string) string {
	top := w.topAround(file)
	for dir := file; len(dir) > len(top) && dir != path.Dir(dir); dir = path.Dir(dir) {
		if _, isPackage := w.packages[dir]; isPackage {
			return dir
		}
	}
	return top
}

// PackageName is the name in a package's package.json, or "".
func (w *Workspace) PackageName(dir string) string { return w.packages[dir].Name }

// topAround gives the outermost top that holds a file, or else Top.
func (w *Workspace) topAround(file string) string {
	around := w.Top
	for _, top := range w.tops {
		if text.Within(file, top) && (len(top) < len(around) || !text.Within(file, around)) {
			around = top
		}
	}
	return around
}

// Holds reports whether a file is the workspace's own, not a library's.
func (w *Workspace) Holds(file string) bool {
	top := w.topAround(file)
	return text.Within(file, top) && !strings.Contains(file[len(top):], "/node_modules/")
}

// Importable reports whether a path is, or holds, a file that TypeScript updates the imports of.
func Importable(name string, extensions []string) (found bool) {
	matches := func(name string) bool { return IsSource(name, extensions) || path.Ext(name) == ".json" }
	if matches(name) {
		return true
	}
	_ = project.Walk(filepath.FromSlash(name), func(name string, _ fs.DirEntry) error {
		if found = matches(name); found {
			return fs.SkipAll
		}
		return nil
	})
	return found
}
