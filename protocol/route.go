package protocol

import (
	"context"
	"path"
	"strings"
	"sync"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

// route is one editor's use of one engine. The session's lock guards it.
type route struct {
	root *root
	// engine is nil for a root's plain route, and for one with the err of a failed choice.
	engine engine.Engine
	err    error
	choice engine.Choice
	shared *project

	released bool
	view     *engine.View
	loading  map[string]engine.Progress
	// configs are the files that the engine has reported on.
	configs map[string]*text.Document

	stopCheck context.CancelFunc
	// resumeProjectAt lets project-wide checks get through although edits keep restarting them.
	resumeProjectAt int
}

func newRoute(root *root, choice engine.Choice) *route {
	s := root.session
	r := &route{root: root, choice: choice, loading: map[string]engine.Progress{}, configs: map[string]*text.Document{}}
	r.shared = s.server.pool.join(root.path, choice, r, s.id)
	r.engine = r.shared.engine
	s.log.Info().Str("root", root.path).Str("version", choice.Version).Str("path", choice.Path).Msg("chose TypeScript")
	s.editor.Notify("$/typescriptVersion", struct {
		Version string `json:"version"`
		Source  string `json:"source"`
		Path    string `json:"path"`
	}{choice.Version, choice.Source, choice.Path})
	if root.settings.Diagnostics.Project {
		s.post(func() { r.check(settleTime, nil) })
	}
	return r
}

func (r *route) release() {
	if r.released {
		return
	}
	r.released = true
	r.cancelCheck()
	for _, progress := range r.loading {
		progress.End()
	}
	s := r.root.session
	if s.active == r {
		s.active = nil
	}
	if s.phase == running {
		s.ledger.withdraw(r.projectOwner(), nil)
		for _, config := range r.configs {
			s.ledger.publishConfig(config, nil)
		}
	}
	s.spawn(func() { s.server.pool.leave(r.shared, r) })
}

// hold keeps the engine for a request under way. The session's end cuts that
// short, since only closing the engine stops a tsserver that is busy loading.
func (r *route) hold() (release func()) {
	if r.engine == nil {
		return func() {}
	}
	s := r.root.session
	letGo := sync.OnceFunc(s.server.pool.hold(r.shared))
	stop := context.AfterFunc(s.ctx, letGo)
	return func() {
		stop()
		letGo()
	}
}

// announceSave tells other editors on this engine. tsserver does not watch a file while one editor has it open.
func (r *route) announceSave() {
	if r.engine != nil {
		r.shared.broadcast(nil, func(member engine.Events) {
			if member != engine.Events(r) {
				member.Changed()
			}
		})
	}
}

// invalidate drops the cached views.
func (s *session) invalidate() {
	for _, root := range s.roots {
		root.plain.view = nil
		for _, route := range root.byKey {
			route.view = nil
		}
	}
}

func (r *route) currentView() *engine.View {
	if r.view != nil && r.err == nil {
		return r.view
	}
	s := r.root.session
	r.view = &engine.View{
		Session: s.id, Root: r.root.path, Settings: r.root.settings, Client: s.client, Env: s.origin.Env,
		Names: s.names, Plugins: s.plugins, Indentation: s.indentation,
		All: make(map[string]*text.Document, len(s.documents.recent)), OutOfStep: map[string]error{},
	}
	for _, open := range s.documents.recent {
		if open.lost != nil {
			r.view.OutOfStep[open.Path] = open.lost
		}
		if r.view.All[open.Path] != nil || open.lost != nil {
			continue
		}
		r.view.All[open.Path] = open.Document
		switch {
		case r.engine == nil || open.route.engine == nil || open.IsRevision():
		case open.route == r:
			r.view.Documents = append(r.view.Documents, open.Document)
		case open.unsaved && !open.InMemory():
			r.view.Neighbours = append(r.view.Neighbours, open.Document)
		}
	}
	return r.view
}

// post is how the engine's events reach the session.
func (r *route) post(work func(s *session)) {
	s := r.root.session
	s.post(func() {
		if !r.released {
			work(s)
		}
	})
}

func (r *route) Loading(project string) {
	r.post(func(s *session) {
		if r.loading[project] == nil {
			relative := strings.TrimPrefix(project, path.Dir(r.root.path)+"/")
			r.loading[project] = s.editor.Progress("Loading " + relative)
		}
	})
}

func (r *route) Loaded(project string) {
	r.post(func(*session) {
		if progress := r.loading[project]; progress != nil {
			progress.End()
			delete(r.loading, project)
		}
	})
}

// Changed makes the choices again, as the change may be an install of TypeScript.
func (r *route) Changed() {
	r.post(func(s *session) {
		s.rechoose(keepOnFailure)
		s.editor.refreshDecorations()
	})
}

func (r *route) ConfigDiagnostics(file string, convert func(*engine.View) []lsp.Diagnostic) {
	r.post(func(s *session) {
		view := r.currentView()
		r.configs[file] = view.NewDocument(file, "")
		s.ledger.publishConfig(r.configs[file], presentable(convert(view), view.Settings, &view.Settings.TypeScript))
	})
}

func (r *route) Message(level lsp.MessageType, message string) {
	if editor := r.root.session.editor; level > lsp.MessageTypeInfo {
		editor.Notify("window/logMessage", &lsp.LogMessageParams{Type: lsp.MessageTypeLog, Message: message})
	} else {
		editor.ShowOnce(level, message)
	}
}
