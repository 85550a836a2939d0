package protocol

import (
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

// root is a workspace folder of one editor, with its settings and the routes
// to its engines. It has several when its packages have different TypeScripts.
type root struct {
	session  *session
	path     string
	settings *config.Settings
	files    configFiles
	// plain is the route of documents that no engine takes.
	plain *route
	byKey map[string]*route
	byDir map[string]*route
}

var rootMarkers = []string{"tsconfig.json", "jsconfig.json", "package.json", ".git"}

func (s *session) rootAt(dir string) *root {
	r := s.roots[dir]
	if r == nil {
		r = &root{session: s, path: dir, byKey: map[string]*route{}, byDir: map[string]*route{}}
		r.plain = &route{root: r}
		s.roots[dir] = r
		r.loadSettings()
	}
	return r
}

func (s *session) firstRoot() *root {
	if len(s.folders) > 0 {
		return s.rootAt(s.folders[0].Path)
	}
	return s.rootAt(text.RealPath(text.CleanPath(s.origin.Dir)))
}

// rootFor gives a file outside every folder to the root in use, since a jump
// from there is how one usually gets to it.
func (s *session) rootFor(file string) *root {
	if folder, ok := s.names.FolderOf(file); ok {
		return s.rootAt(folder.Path)
	}
	if len(s.folders) == 0 && onDisk(file) && !isLibrary(file) {
		if dir := markedDirectory(path.Dir(file)); dir != "" {
			return s.rootAt(dir)
		}
	}
	if s.active != nil {
		return s.active.root
	}
	return s.firstRoot()
}

func onDisk(file string) bool { return path.IsAbs(file) || len(file) > 1 && file[1] == ':' }

func isLibrary(file string) bool { return strings.Contains(file, "/node_modules/") }

func markedDirectory(dir string) string {
	for ; dir != path.Dir(dir); dir = path.Dir(dir) {
		for _, marker := range rootMarkers {
			if _, err := os.Stat(path.Join(dir, marker)); err == nil {
				return dir
			}
		}
	}
	return ""
}

func (s *session) defaultRoute() *route {
	if s.active != nil {
		return s.active
	}
	r := s.firstRoot()
	return r.routeFor(r.path)
}

// routes lists those that lead to an engine, in a stable order.
func (s *session) routes() (routes []*route) {
	for _, dir := range slices.Sorted(maps.Keys(s.roots)) {
		for _, key := range slices.Sorted(maps.Keys(s.roots[dir].byKey)) {
			routes = append(routes, s.roots[dir].byKey[key])
		}
	}
	return routes
}

// place finds an open document's root and route.
func (s *session) place(open *openDocument) {
	open.root = s.rootFor(open.Path)
	open.route = open.root.plain
	if engine.Serves(open.root.settings, open.Document) {
		if open.route = open.root.routeFor(open.Path); open.route.err != nil {
			s.editor.ShowOnce(lsp.MessageTypeError, "tsferry "+open.route.err.Error())
		}
	}
}

// routeFor chooses the TypeScript for a file, or for the root itself. A failed
// choice is not kept, so that an install mends it.
func (r *root) routeFor(file string) *route {
	dir := path.Dir(file)
	if !text.Within(dir, r.path) || isLibrary(file) {
		if active := r.session.active; active != nil && active.root == r && active.engine != nil && file != r.path {
			return active
		}
		dir = r.path
	}
	if known := r.byDir[dir]; known != nil {
		return known
	}
	choice, err := r.session.server.Catalog.Choose(r.need(dir))
	if err != nil {
		return &route{root: r, err: err}
	}
	for _, warning := range choice.Warnings {
		r.session.editor.ShowOnce(lsp.MessageTypeWarning, warning)
	}
	if r.byKey[choice.Key] == nil {
		r.byKey[choice.Key] = newRoute(r, choice)
	}
	r.byDir[dir] = r.byKey[choice.Key]
	return r.byDir[dir]
}

func (r *root) need(dir string) engine.Need {
	s := r.session
	return engine.Need{
		Root: r.path, Dir: dir, Settings: r.settings, Env: s.origin.Env, SkipWorkspace: s.skipWorkspace,
		EditorWatches: r.settings.TSServer.UseClientFileWatcher && s.client.RegisterWatchers,
	}
}

// placeStranded tries again for the documents that found no TypeScript, before
// each message: a request must never reach an engine that lacks them.
func (s *session) placeStranded() {
	failed := map[string]bool{}
	for _, open := range s.documents.recent {
		if dir := path.Dir(open.Path); open.route.err != nil && !failed[dir] {
			if s.place(open); open.route.err != nil {
				failed[dir] = true
				continue
			}
			s.invalidate()
			s.recheck()
		}
	}
}

type onFailure bool

// An install removes TypeScript for a moment, and the engine that runs is still good.
const keepOnFailure, dropOnFailure onFailure = true, false

func (s *session) reroute() { s.rechoose(dropOnFailure) }

// rechoose makes every choice again. Where it comes out the same the engine
// stays; elsewhere the new one gets the open documents with its first request.
func (s *session) rechoose(policy onFailure) {
	previous := s.active
	s.active = nil
	for _, r := range s.roots {
		before := maps.Clone(r.byDir)
		clear(r.byDir)
		for dir, old := range before {
			if r.routeFor(dir+"/.").err != nil && policy == keepOnFailure {
				r.byDir[dir] = old
			}
		}
		for key, old := range r.byKey {
			if !slices.Contains(slices.Collect(maps.Values(r.byDir)), old) {
				old.release()
				delete(r.byKey, key)
			}
		}
	}
	if previous != nil && previous.engine != nil && !previous.released {
		s.active = previous
	}
	if s.completing != nil && s.completing.released {
		s.completing = nil
	}
	for _, open := range s.documents.recent {
		// A file outside every folder stays with its route.
		if _, inside := s.names.FolderOf(open.Path); inside || open.route.released || open.route.engine == nil {
			s.place(open)
		}
	}
	s.invalidate()
	s.recheck()
}

func (r *root) release() {
	for _, route := range r.byKey {
		route.release()
	}
	clear(r.byKey)
	clear(r.byDir)
}
