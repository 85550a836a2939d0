package protocol

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"sync"
	"time"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
)

// pool holds the engines, which editors with the same root and choice share.
type pool struct {
	// mu guards every project's fields too. No engine is called under it.
	mu       sync.Mutex
	projects map[projectKey]*project
	// retention is zero where no later editor can come.
	retention Retention
	closing   sync.WaitGroup
}

// Retention says how long projects stay warm once their last editor has left.
type Retention struct {
	// MaxWarm is how many stay; the least recently used goes first.
	MaxWarm int
	// IdleTime is how long each stays, or 0 for no limit.
	IdleTime time.Duration
}

type projectKey struct{ root, choice string }

// project is an engine and its users. It is the engine's [engine.Events], and
// keeps what an editor that joins later has missed.
type project struct {
	pool   *pool
	key    projectKey
	engine engine.Engine

	// members maps each listener to its session's id.
	members  map[engine.Events]int
	requests int
	lastUsed time.Time
	// reusable is the verdict of the last editor that left.
	reusable bool
	expiry   *time.Timer
	loading  map[string]bool
	configs  map[string]func(*engine.View) []lsp.Diagnostic
}

func (p *project) unused() bool { return len(p.members) == 0 && p.requests == 0 }

func (p *pool) join(root string, choice engine.Choice, member engine.Events, session int) *project {
	p.mu.Lock()
	defer p.mu.Unlock()
	key := projectKey{root, choice.Key}
	joined := p.projects[key]
	if joined == nil {
		joined = &project{
			pool: p, key: key, members: map[engine.Events]int{},
			loading: map[string]bool{}, configs: map[string]func(*engine.View) []lsp.Diagnostic{},
		}
		joined.engine = choice.Start(joined)
		if p.projects == nil {
			p.projects = map[projectKey]*project{}
		}
		p.projects[key] = joined
	}
	joined.members[member], joined.lastUsed = session, time.Now()
	for name := range joined.loading {
		member.Loading(name)
	}
	for file, convert := range joined.configs {
		member.ConfigDiagnostics(file, convert)
	}
	return joined
}

func (p *pool) leave(left *project, member *route) {
	reusable := member.worthKeeping()
	p.update(left, func() {
		delete(left.members, member)
		left.reusable = reusable
	})
}

// worthKeeping reports whether a later editor would gain from this route's engine.
func (r *route) worthKeeping() bool {
	var replaced, blind bool
	s := r.root.session
	s.locked(func() {
		replaced = s.phase == running && s.roots[r.root.path] == r.root
		// Nobody would tell it what changes on disk meanwhile.
		blind = r.root.need(r.root.path).EditorWatches
	})
	// One that never started has nothing loaded, and one that crashed deserves a fresh start.
	_, semantic := r.engine.Processes()
	return !replaced && !blind && semantic != 0
}

// hold keeps an engine for one request.
func (p *pool) hold(held *project) (release func()) {
	p.update(held, func() { held.requests++ })
	return func() { p.update(held, func() { held.requests-- }) }
}

// update changes who uses a project, and starts its idle time once nobody does.
func (p *pool) update(changed *project, change func()) {
	p.mu.Lock()
	change()
	changed.lastUsed = time.Now()
	unused := changed.unused() && p.projects[changed.key] == changed
	if idleTime := p.retention.IdleTime; unused && idleTime > 0 {
		changed.stopExpiry()
		changed.expiry = time.AfterFunc(idleTime, p.evict)
	}
	p.mu.Unlock()
	if unused {
		p.evict()
	}
}

func (p *project) stopExpiry() {
	if p.expiry != nil {
		p.expiry.Stop()
	}
}

// evict closes the unused projects that the retention does not cover.
func (p *pool) evict() {
	var evicted []*project
	p.mu.Lock()
	room, idleTime := p.retention.MaxWarm, p.retention.IdleTime
	latestFirst := func(a, b *project) int { return b.lastUsed.Compare(a.lastUsed) }
	for _, candidate := range slices.SortedFunc(maps.Values(p.projects), latestFirst) {
		switch {
		case !candidate.unused():
		case candidate.reusable && room > 0 && (idleTime == 0 || time.Since(candidate.lastUsed) < idleTime):
			room--
		default:
			candidate.stopExpiry()
			delete(p.projects, candidate.key)
			evicted = append(evicted, candidate)
			p.closing.Add(1)
		}
	}
	p.mu.Unlock()
	for _, gone := range evicted {
		gone.engine.Close()
		p.closing.Done()
	}
}

// Retain sets which projects outlast their editors, and closes those that no longer may.
func (s *Server) Retain(retention Retention) {
	s.pool.mu.Lock()
	s.pool.retention = retention
	s.pool.mu.Unlock()
	s.pool.evict()
}

// Close ends the warm projects and waits for them. Every Serve must have returned.
func (s *Server) Close() {
	s.Retain(Retention{})
	s.pool.closing.Wait()
}

func (p *project) broadcast(record func(), tell func(engine.Events)) {
	p.pool.mu.Lock()
	defer p.pool.mu.Unlock()
	if record != nil {
		record()
	}
	for member := range p.members {
		tell(member)
	}
}

func (p *project) Loading(name string) {
	p.broadcast(func() { p.loading[name] = true }, func(member engine.Events) { member.Loading(name) })
}

func (p *project) Loaded(name string) {
	p.broadcast(func() { delete(p.loading, name) }, func(member engine.Events) { member.Loaded(name) })
}

func (p *project) Changed() { p.broadcast(nil, engine.Events.Changed) }

func (p *project) ConfigDiagnostics(file string, convert func(*engine.View) []lsp.Diagnostic) {
	p.broadcast(func() { p.configs[file] = convert }, func(member engine.Events) { member.ConfigDiagnostics(file, convert) })
}

func (p *project) Message(level lsp.MessageType, message string) {
	p.broadcast(nil, func(member engine.Events) { member.Message(level, message) })
}

// Status is the answer to ts-bridge/status.
type Status struct {
	Projects []ProjectStatus `json:"projects"`
}

// ProjectStatus describes one engine.
type ProjectStatus struct {
	Root         string `json:"root"`
	Label        string `json:"label"`
	SessionCount int    `json:"session_count"`
	SessionIDs   []int  `json:"session_ids"`
	LastUsed     int64  `json:"last_used_epoch_seconds"`
	TSServer     struct {
		SyntaxPid   *int `json:"syntax_pid"`
		SemanticPid *int `json:"semantic_pid"`
	} `json:"tsserver"`
}

// Status lists the engines by root.
func (s *Server) Status() Status {
	var status Status
	var engines []engine.Engine
	s.pool.mu.Lock()
	for _, key := range slices.SortedFunc(maps.Keys(s.pool.projects), func(a, b projectKey) int {
		return cmp.Or(cmp.Compare(a.root, b.root), cmp.Compare(a.choice, b.choice))
	}) {
		p := s.pool.projects[key]
		ids := slices.Compact(slices.Sorted(maps.Values(p.members)))
		engines = append(engines, p.engine)
		status.Projects = append(status.Projects, ProjectStatus{
			Root: key.root, Label: path.Base(key.root), SessionCount: len(ids), SessionIDs: ids, LastUsed: p.lastUsed.Unix(),
		})
	}
	s.pool.mu.Unlock()
	for i, running := range engines {
		syntax, semantic := running.Processes()
		if syntax != 0 {
			status.Projects[i].TSServer.SyntaxPid = &syntax
		}
		if semantic != 0 {
			status.Projects[i].TSServer.SemanticPid = &semantic
		}
	}
	return status
}
