package protocol

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"sync"
	"time"

	lsp "go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

const (
	// partialHold is how long news from one pass waits for the other passes, which usually follow at once.
	partialHold = 10 * time.Millisecond
	// pullDelay merges the reasons to have an editor pull again.
	pullDelay = 200 * time.Millisecond
)

// ledger merges each file's diagnostics from all their owners, and pushes what has changed.
type ledger struct {
	session *session

	mu        sync.Mutex
	entries   map[string]*entry
	pullTimer *time.Timer
	stopped   bool
}

type entry struct {
	uri string
	// open is nil while the file is not open; settings, passes and ofOpen go with it.
	open     *text.Document
	settings *config.Settings
	passes   passes
	ofOpen   map[string]findings
	// ofDisk show only while the file is closed, and ofConfig always.
	ofDisk   map[string][]lsp.Diagnostic
	ofConfig []lsp.Diagnostic

	shown    []lsp.Diagnostic
	shownFor *text.Document
	hold     *time.Timer
}

// change runs on a file's entry, and drops the entry once it holds nothing.
func (l *ledger) change(path string, change func(*entry)) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.changeLocked(path, change)
}

func (l *ledger) changeLocked(path string, change func(*entry)) {
	if l.stopped {
		return
	}
	e := l.entries[path]
	if e == nil {
		e = &entry{ofOpen: map[string]findings{}, ofDisk: map[string][]lsp.Diagnostic{}}
		l.entries[path] = e
	}
	if change(e); e.open == nil && len(e.ofDisk) == 0 && len(e.ofConfig) == 0 {
		delete(l.entries, path)
	}
}

func (l *ledger) opened(document *text.Document, settings *config.Settings) {
	l.change(document.Path, func(e *entry) {
		// Pulled diagnostics would double these, and another spelling would never clear them.
		if len(e.shown) > 0 && (l.session.client.PullsDiagnostics || e.uri != document.URI) {
			l.send(e, e.ofConfig)
		}
		e.uri, e.open, e.settings = document.URI, document, settings
	})
}

func (l *ledger) edited(document *text.Document, settings *config.Settings) {
	l.change(document.Path, func(e *entry) {
		e.stopHold()
		e.uri, e.open, e.settings = document.URI, document, settings
		if settings.Diagnostics.EagerClear && len(e.shown) > 0 {
			e.passes = passes{}
			clear(e.ofOpen)
			l.send(e, nil)
			e.shownFor = nil
		}
	})
}

func (l *ledger) configured(document *text.Document, settings *config.Settings) {
	l.change(document.Path, func(e *entry) { e.settings = settings })
}

func (l *ledger) closed(path string) {
	l.change(path, func(e *entry) {
		if e.open == nil {
			return
		}
		e.stopHold()
		e.open, e.passes = nil, passes{}
		clear(e.ofOpen)
		if items := l.merged(e); e.shownFor != nil || len(items)+len(e.shown) > 0 {
			l.send(e, items)
		}
	})
}

// report takes a pass of an open document. Until all are in, the last text's
// findings stand in for the missing ones, and only new findings cause a
// push: an early empty list would read as a clean file.
func (l *ledger) report(report engine.Report, complete bool) {
	l.change(report.Document.Path, func(e *entry) {
		if e.open != report.Document {
			return
		}
		standing := e.passes.in(e.open)
		e.passes.record(report)
		switch {
		case complete:
			l.push(e, true)
		case !hasNews(standing, report.Items):
		case report.Preview:
			l.push(e, false)
		case e.hold == nil:
			e.hold = time.AfterFunc(partialHold, func() {
				l.change(report.Document.Path, func(e *entry) {
					if e.open == report.Document {
						l.push(e, false)
					}
				})
			})
		}
	})
}

func (l *ledger) publish(owner string, document *text.Document, items []lsp.Diagnostic) {
	l.change(document.Path, func(e *entry) {
		switch {
		case !document.Open:
			e.uri = cmp.Or(e.uri, document.URI)
			if e.ofDisk[owner] = items; len(items) == 0 {
				delete(e.ofDisk, owner)
			}
			if e.open == nil {
				l.push(e, false)
			}
		case e.open != nil && e.open.Text == document.Text:
			changed := !sameDiagnostics(e.ofOpen[owner].in(e.open), items)
			e.ofOpen[owner] = findings{document, items}
			if changed && l.session.client.PullsDiagnostics {
				l.requestPullLocked()
			} else if checked := engine.Serves(e.settings, e.open); changed || !checked {
				l.push(e, !checked)
			}
		}
	})
}

func (l *ledger) publishConfig(document *text.Document, items []lsp.Diagnostic) {
	l.change(document.Path, func(e *entry) {
		e.uri, e.ofConfig = cmp.Or(e.uri, document.URI), items
		l.push(e, false)
	})
}

// withdraw clears an owner's diagnostics of files on disk, except where keep says so.
func (l *ledger) withdraw(owner string, keep map[string]bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for path, e := range l.entries {
		if _, owned := e.ofDisk[owner]; owned && !keep[path] {
			l.changeLocked(path, func(e *entry) {
				if delete(e.ofDisk, owner); e.open == nil {
					l.push(e, false)
				}
			})
		}
	}
}

// ofAddons is what a pull adds to TypeScript's diagnostics.
func (l *ledger) ofAddons(document *text.Document) (items []lsp.Diagnostic) {
	l.change(document.Path, func(e *entry) { items = e.ofAddons() })
	return items
}

func (e *entry) ofAddons() (items []lsp.Diagnostic) {
	for _, owner := range slices.Sorted(maps.Keys(e.ofOpen)) {
		items = append(items, e.ofOpen[owner].in(e.open)...)
	}
	return items
}

func (l *ledger) merged(e *entry) []lsp.Diagnostic {
	items := slices.Clone(e.ofConfig)
	switch {
	case e.open == nil:
		for _, owner := range slices.Sorted(maps.Keys(e.ofDisk)) {
			items = appendUnseen(items, e.ofDisk[owner])
		}
	case !l.session.client.PullsDiagnostics:
		language := e.settings.For(e.open.Language())
		items = slices.Concat(items, presentable(e.passes.in(e.open), e.settings, language), e.ofAddons())
	}
	return declaredOnly(items, l.session.client)
}

// appendUnseen keeps two checks of one text from showing one error twice.
func appendUnseen(items, more []lsp.Diagnostic) []lsp.Diagnostic {
	type key struct {
		start lsp.Position
		code  lsp.ProgressToken
	}
	seen := make(map[key]bool, len(items))
	for _, item := range items {
		seen[key{item.Range.Start, item.Code}] = true
	}
	for _, item := range more {
		if !seen[key{item.Range.Start, item.Code}] {
			items = append(items, item)
		}
	}
	return items
}

// push sends what differs from the last time. A final result also goes out
// unchanged once for each version, so that a waiting client can go on.
func (l *ledger) push(e *entry, final bool) {
	e.stopHold()
	if items := l.merged(e); !sameDiagnostics(items, e.shown) || final && e.shownFor != e.open && !l.session.client.PullsDiagnostics {
		l.send(e, items)
	}
}

func (l *ledger) send(e *entry, items []lsp.Diagnostic) {
	e.shown, e.shownFor = items, e.open
	params := &lsp.PublishDiagnosticsParams{URI: uri.URI(e.uri), Diagnostics: declaredOnly(items, l.session.client)}
	if e.open != nil {
		params.Version.Set(e.open.Version)
	}
	l.session.editor.Notify("textDocument/publishDiagnostics", params)
}

func sameDiagnostics(a, b []lsp.Diagnostic) bool {
	return len(a) == len(b) && (len(a) == 0 || reflect.DeepEqual(a, b))
}

func (e *entry) stopHold() {
	if e.hold != nil {
		e.hold.Stop()
		e.hold = nil
	}
}

// requestPull has an editor that pulls diagnostics do so again.
func (l *ledger) requestPull() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.requestPullLocked()
}

func (l *ledger) requestPullLocked() {
	if !l.session.client.PullsDiagnostics || l.stopped {
		return
	}
	if l.pullTimer == nil {
		l.pullTimer = time.AfterFunc(pullDelay, func() { l.session.editor.tell("workspace/diagnostic/refresh", nil) })
	}
	l.pullTimer.Reset(pullDelay)
}

func (l *ledger) stop() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.stopped = true; l.pullTimer != nil {
		l.pullTimer.Stop()
	}
}
