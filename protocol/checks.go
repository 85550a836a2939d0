package protocol

import (
	"context"
	"errors"
	"time"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

const (
	// settleTime lets the requests that an editor sends with an edit go first.
	settleTime = 2 * time.Millisecond
	// The bounds of the wait for a pause, once a word is being typed.
	shortestPause, longestPause = 50 * time.Millisecond, 300 * time.Millisecond
	// insertLeavePause stands in for leaving insert mode, which LSP cannot tell.
	insertLeavePause = 750 * time.Millisecond
	// idlePause keeps work that can wait from starting between two edits.
	idlePause = 300 * time.Millisecond
	// keystrokeBytes is the most that one key adds or removes, with an editor's closing bracket.
	keystrokeBytes = 4
)

// typing tells a run of keystrokes from separate edits. A separate edit is
// checked at once; checking each keystroke would only burn a core.
type typing struct {
	path     string
	cursor   int
	deleting bool
	at       time.Time
	run      int
	// region is where the last edit lies.
	region lsp.Range
}

func (t *typing) delayAfter(path string, edit text.Splice, now time.Time) time.Duration {
	deleting := edit.Text == ""
	gap := now.Sub(t.at)
	continues := path == t.path && deleting == t.deleting && gap < longestPause &&
		len(edit.Text)+edit.End-edit.Start <= keystrokeBytes && max(edit.End-t.cursor, t.cursor-edit.End) <= keystrokeBytes
	if t.run++; !continues {
		t.run = 0
	}
	t.path, t.cursor, t.deleting, t.at = path, edit.Start+len(edit.Text), deleting, now
	if t.run == 0 {
		return settleTime
	}
	return min(max(2*gap, shortestPause), longestPause)
}

func (s *session) recheckAfterEdit(open *openDocument, edit text.Splice) {
	delay := s.typing.delayAfter(open.Path, edit, time.Now())
	region := open.Range(edit.Start, edit.Start+len(edit.Text))
	s.typing.region = region
	s.announceChange(len(s.documents.recent) > 1)
	for _, route := range s.routes() {
		switch publishOn := route.root.settings.Diagnostics.PublishOn; {
		case publishOn == config.PublishOnSave:
			route.cancelCheck()
		case publishOn == config.PublishOnInsertLeave:
			route.check(insertLeavePause, nil)
		case route == open.route:
			route.check(delay, &region)
		default:
			route.check(longestPause, nil)
		}
	}
}

// yieldToWord takes a completion that comes with a separate edit as the start of a run of keystrokes.
func (s *session) yieldToWord(document *text.Document, r *route) {
	begins := s.typing.run == 0 && document != nil && document.Path == s.typing.path && time.Since(s.typing.at) < shortestPause
	if begins && r.root.settings.Diagnostics.PublishOn == config.PublishOnChange {
		r.check(longestPause, new(s.typing.region))
	}
}

// recheck is for every change but an edit.
func (s *session) recheck() {
	s.announceChange(true)
	for _, route := range s.routes() {
		route.check(settleTime, nil)
	}
}

// announceChange restarts the pulls under way. An editor pulls again by itself only for the document it edits.
func (s *session) announceChange(affectsOthers bool) {
	s.signalChange()
	s.changed, s.signalChange = context.WithCancel(s.ctx)
	if affectsOthers && len(s.documents.recent) > 0 {
		s.ledger.requestPull()
	}
}

func (r *route) cancelCheck() {
	if r.stopCheck != nil {
		r.stopCheck()
	}
}

// check replaces the route's check with one that starts after delay.
func (r *route) check(delay time.Duration, edit *lsp.Range) {
	if r.cancelCheck(); r.released {
		return
	}
	s := r.root.session
	ctx, stop := context.WithCancel(s.ctx)
	r.stopCheck = stop
	s.spawn(func() {
		defer stop()
		if !wait(ctx, delay) {
			return
		}
		var view *engine.View
		s.locked(func() { view = r.currentView() })
		if !s.client.PullsDiagnostics {
			s.logFailure(ctx, r.checkOpen(ctx, view, edit))
		}
		r.workAhead(ctx, view)
		if ctx.Err() != nil {
			return
		}
		s.logFailure(ctx, r.pushProject(ctx, view))
	})
}

// workAhead returns once the editor has been idle for idlePause and the engine is warm.
func (r *route) workAhead(ctx context.Context, view *engine.View) {
	pause, stop := context.WithTimeout(ctx, idlePause)
	defer stop()
	warmer, warms := r.engine.(engine.Warmer)
	if warms = warms && len(view.Documents) > 0; warms {
		warmer.Rehearse(pause, view)
	}
	if <-pause.Done(); warms && ctx.Err() == nil {
		warmer.WarmUp(ctx, view)
		warmer.Rehearse(ctx, view)
	}
}

func wait(ctx context.Context, delay time.Duration) bool {
	select {
	case <-time.After(delay):
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}

func (r *route) checkOpen(ctx context.Context, view *engine.View, edit *lsp.Range) error {
	ledger := r.root.session.ledger
	check := engine.Check{View: view, Urgency: engine.AfterEdit, Edit: edit}
	for i, document := range view.Documents {
		if view.Language(document).Validate {
			check.Documents = append(check.Documents, document)
			continue
		}
		if ledger.report(engine.Report{Document: document, Pass: engine.AllPasses}, true); i == 0 {
			check.Edit = nil
		}
	}
	if check.Documents == nil {
		return nil
	}
	done := map[*text.Document]engine.Pass{}
	check.Report = func(report engine.Report) {
		if !report.Preview {
			done[report.Document] |= report.Pass
		}
		if ctx.Err() == nil {
			ledger.report(report, done[report.Document] == engine.AllPasses)
		}
	}
	return r.engine.Check(ctx, check)
}

// logFailure only logs: the engine has shown the user what needs their attention.
func (s *session) logFailure(ctx context.Context, err error) {
	if err != nil && ctx.Err() == nil && !errors.Is(err, context.Canceled) {
		s.log.Warn().Err(err).Msg("check failed")
		s.editor.Notify("window/logMessage", &lsp.LogMessageParams{Type: lsp.MessageTypeError, Message: err.Error()})
	}
}

// collect checks documents and hands over each one's diagnostics when they are whole.
func (r *route) collect(ctx context.Context, check engine.Check, whole func(*text.Document, []lsp.Diagnostic)) error {
	type partial struct {
		done   engine.Pass
		passes passes
	}
	partials := map[*text.Document]*partial{}
	check.Report = func(report engine.Report) {
		if report.Preview {
			return
		}
		if partials[report.Document] == nil {
			partials[report.Document] = &partial{}
		}
		p := partials[report.Document]
		p.passes.record(report)
		if p.done |= report.Pass; p.done == engine.AllPasses {
			whole(report.Document, presentable(p.passes.in(report.Document), check.View.Settings, check.View.Language(report.Document)))
		}
	}
	return r.engine.Check(ctx, check)
}
