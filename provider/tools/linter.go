package tools

import (
	"context"
	"fmt"
	"maps"
	"path"
	"slices"
	"sync"
	"time"

	lsp "go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

// typingPause spares a process for each key, and leaves the processor to
// TypeScript's check, which starts at once.
const typingPause = 200 * time.Millisecond

// maxFindings bounds what one run publishes.
const maxFindings = 5000

// linter keeps the open documents' diagnostics in step with their text and
// with the sources.
type linter struct {
	addon   *addon
	pool    pool
	ctx     context.Context
	stop    context.CancelFunc
	working sync.WaitGroup

	// mu guards what follows, and is never held in a call to the editor.
	mu        sync.Mutex
	documents map[string]*linted
	// published is closed once the last publication has been made.
	published chan struct{}
}

// linted is an open document, with the latest run of each source by its id.
type linted struct {
	view     *engine.View
	document *text.Document
	runs     map[int]*lintRun
	// cleared lists the sources withdrawn since the last edit. The editor
	// ignores a withdrawal that an edit has overtaken, so it is repeated.
	cleared []int
}

type lintRun struct {
	text   *text.Text
	cancel context.CancelFunc
	hurry  func()
	// done is closed after findings and err are set.
	done     chan struct{}
	findings []finding
	err      error
}

func newLinter(a *addon, concurrency int) *linter {
	l := &linter{addon: a, pool: pool{make(chan struct{}, concurrency), a.pool.servers}, documents: map[string]*linted{}, published: make(chan struct{})}
	l.ctx, l.stop = context.WithCancel(context.Background())
	close(l.published)
	return l
}

func (l *linter) close() {
	l.mu.Lock()
	l.stop()
	l.mu.Unlock()
	l.working.Wait()
}

func (l *linter) observe(event engine.Event, view *engine.View, document *text.Document) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if event == engine.Configured {
		for _, d := range l.documents {
			if d.view.Root == view.Root {
				d.view = view
				l.reconcile(d)
			}
		}
		return
	}
	d := l.documents[document.Path]
	if d != nil && (event == engine.Closed || event == engine.Opened) {
		for _, run := range d.runs {
			run.cancel()
		}
		delete(l.documents, document.Path)
		d = nil
	}
	if event == engine.Closed || document.IsRevision() {
		return
	}
	if d == nil {
		d = &linted{runs: map[int]*lintRun{}}
		l.documents[document.Path] = d
	}
	d.view, d.document = view, document
	for _, id := range d.cleared {
		l.publish(id, document, nil)
	}
	d.cleared = nil

	for _, s := range l.addon.sources.serving(config.MethodDiagnostics, view, document) {
		run := d.runs[s.id]
		waitsForSave := s.readsDisk || view.Settings.Diagnostics.PublishOn == config.PublishOnSave
		switch {
		case event == engine.Edited && waitsForSave:
			if run != nil {
				run.cancel()
			}
		case event == engine.Edited:
			l.start(d, s, typingPause)
		case run == nil || s.readsDisk || run.text != document.Text || run.failed():
			l.start(d, s, 0)
		default:
			run.hurry()
		}
	}
	l.reconcile(d)
	if event == engine.Saved && slices.Contains(eslintConfigs, path.Base(document.Path)) {
		l.relint(d)
	}
}

// relint starts over on every other document.
func (l *linter) relint(except *linted) {
	for _, d := range l.documents {
		for _, s := range l.addon.sources.serving(config.MethodDiagnostics, d.view, d.document) {
			if d != except {
				l.start(d, s, 0)
			}
		}
	}
}

// refresh follows a change to the sources.
func (l *linter) refresh() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, d := range l.documents {
		l.reconcile(d)
	}
}

// reconcile starts the sources that have not run, and withdraws those that are gone.
func (l *linter) reconcile(d *linted) {
	gone := maps.Clone(d.runs)
	for _, s := range l.addon.sources.serving(config.MethodDiagnostics, d.view, d.document) {
		delete(gone, s.id)
		d.cleared = slices.DeleteFunc(d.cleared, func(id int) bool { return id == s.id })
		if d.runs[s.id] == nil {
			l.start(d, s, 0)
		}
	}
	for id, run := range gone {
		run.cancel()
		delete(d.runs, id)
		d.cleared = append(d.cleared, id)
		l.publish(id, d.document, nil)
	}
}

func (l *linter) start(d *linted, s *source, pause time.Duration) {
	if old := d.runs[s.id]; old != nil {
		old.cancel()
	}
	if l.ctx.Err() != nil {
		return
	}
	view, document := d.view, d.document
	ctx, cancel := context.WithCancel(l.ctx)
	pausing, hurry := context.WithTimeout(ctx, pause)
	run := &lintRun{text: document.Text, cancel: cancel, hurry: hurry, done: make(chan struct{})}
	d.runs[s.id] = run
	l.working.Go(func() {
		defer cancel()
		defer close(run.done)
		defer l.addon.recoverPanic()
		<-pausing.Done()
		if run.err = ctx.Err(); run.err != nil {
			return
		}
		j := newJob(view, document, l.pool)
		run.findings, run.err = s.lint(ctx, j)
		l.addon.note(s, run.err)
		items := diagnostics(s, run.findings, document, j.shift)

		l.mu.Lock()
		defer l.mu.Unlock()
		if ctx.Err() == nil {
			l.publish(s.id, document, items)
		}
	})
}

func (r *lintRun) failed() bool {
	select {
	case <-r.done:
		return r.err != nil
	default:
		return false
	}
}

// publish keeps the order of its calls without making the caller wait.
func (l *linter) publish(id int, document *text.Document, items []lsp.Diagnostic) {
	if l.ctx.Err() != nil {
		return
	}
	previous, done := l.published, make(chan struct{})
	l.published = done
	l.working.Go(func() {
		defer close(done)
		<-previous
		l.addon.editor.Publish(fmt.Sprint("tool ", id), document, items)
	})
}

// findings returns what a source finds in a document, sharing the run for
// its diagnostics where there is one.
func (l *linter) findings(ctx context.Context, s *source, document *text.Document, j job) ([]finding, error) {
	l.mu.Lock()
	var run *lintRun
	if d := l.documents[document.Path]; d != nil {
		run = d.runs[s.id]
	}
	l.mu.Unlock()
	if run == nil || run.text != document.Text {
		return s.lint(ctx, j)
	}
	run.hurry()
	select {
	case <-run.done:
		return run.findings, run.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func diagnostics(s *source, findings []finding, document *text.Document, shift int) []lsp.Diagnostic {
	if extra := len(findings) - maxFindings; extra > 0 {
		findings = append(findings[:maxFindings:maxFindings], finding{
			severity: lsp.DiagnosticSeverityInformation, message: fmt.Sprintf("%d more problems are not shown", extra),
		})
	}
	items := make([]lsp.Diagnostic, len(findings))
	for i, f := range findings {
		items[i] = lsp.Diagnostic{
			Range:    document.Range(f.start+shift, f.end+shift),
			Severity: f.severity, Source: lsp.NewOptional(s.name), Message: lsp.String(f.message),
			CodeDescription: lsp.CodeDescription{Href: uri.URI(f.link)},
		}
		if f.code != "" {
			items[i].Code = lsp.String(f.code)
		}
	}
	return items
}
