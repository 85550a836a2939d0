package tasks

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/provider/tsc"
	"github.com/tsferry/tsferry/provider/tsc/report"
)

// state is a task as the editor sees it, in nvim-tsc's terms.
type state struct {
	ID        int `json:"id"`
	arguments `json:",inline"`
	Watch     bool `json:"watch"`

	Started bool `json:"started"`
	Running bool `json:"running"`
	Ended   bool `json:"ended"`
	// Buffering holds while a build is under way, whose report is yet to come.
	Buffering bool `json:"buffering"`
	HasReport bool `json:"has_report"`
	// Seconds since 1970, renewed with each build of a watch.
	StartedAt  int64 `json:"started_at,omitzero"`
	FinishedAt int64 `json:"finished_at,omitzero"`

	Error  *failure         `json:"error,omitzero"`
	Report []tsc.Diagnostic `json:"report"`
}

type failure struct {
	Code    int    `json:"code,omitzero"`
	Message string `json:"message"`
}

type task struct {
	spec
	addon  *addon
	id     int
	ctx    context.Context
	cancel context.CancelFunc
	done   chan struct{}
	state  state // guarded by addon.mu

	// progress is that of the build under way. Package tsc makes its calls one at a time.
	progress engine.Progress
}

func newTask(a *addon, id int, s spec) *task {
	t := &task{spec: s, addon: a, id: id, done: make(chan struct{}), state: state{ID: id, arguments: s.arguments, Watch: s.watch}}
	t.ctx, t.cancel = context.WithCancel(a.ctx)
	return t
}

func (t *task) await(ctx context.Context) error {
	select {
	case <-t.done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (t *task) run() {
	defer close(t.done)
	defer t.cancel()
	var err error
	if t.watch {
		t.begin()
		err = tsc.Follow(t.ctx, t.options, t.building, t.report)
		t.addon.board.withdraw(func(task int) bool { return task == t.id }) // nothing keeps them current now
	} else {
		err = t.check()
	}
	t.endProgress()
	if stopped := t.ctx.Err() != nil; err != nil && !stopped {
		t.fail(err, err.Error())
	} else if err != nil && !t.watch { // so that its empty report is not taken for a clean one
		t.update("", func(s *state) { s.Error = &failure{Message: "the check was stopped"} })
	}
	t.update("exit", func(s *state) { s.Running, s.Buffering, s.Ended = false, false, true })
}

func (t *task) check() error {
	select {
	case t.addon.slots <- struct{}{}:
		defer func() { <-t.addon.slots }()
	case <-t.ctx.Done():
		return t.ctx.Err()
	}
	t.begin()
	t.building()
	options := t.options
	options.Progress = func(p tsc.Progress) { t.progress.Report(report.Activity(options.Dir, p), 100*p.Done/p.Total) }
	result, err := tsc.Check(t.ctx, options)
	if err != nil {
		return err
	}
	t.report(result)
	if len(result.Failed()) == 0 {
		t.addon.editor.Show(lsp.MessageTypeInfo, "tsc: "+report.Summary(result))
	}
	return nil
}

func (t *task) begin() {
	t.update("start", func(s *state) { s.Started, s.Running, s.Buffering, s.StartedAt = true, true, true, time.Now().Unix() })
}

func (t *task) building() {
	if t.progress == nil {
		t.progress = t.addon.editor.Progress("Type-checking " + t.name())
		t.update("", func(s *state) { s.Buffering, s.StartedAt, s.FinishedAt = true, time.Now().Unix(), 0 })
	}
}

func (t *task) endProgress() {
	if t.progress != nil {
		t.progress.End()
		t.progress = nil
	}
}

func (t *task) name() string {
	if t.All {
		return "all projects"
	}
	return project.Relative(t.options.Dir, t.Project)
}

func (t *task) report(result tsc.Result) {
	t.endProgress()
	t.addon.board.post(t, result)
	for _, outcome := range result.Outcomes {
		for _, warning := range outcome.Compiler.Warnings {
			t.addon.editor.ShowOnce(lsp.MessageTypeWarning, warning)
		}
	}
	diagnostics, failed := t.Message.Cut(result.Diagnostics()), result.Failed()
	event := "report"
	if len(failed) > 0 && len(diagnostics) == 0 {
		event = ""
	}
	if len(failed) > 0 {
		causes := make([]string, len(failed))
		for i, outcome := range failed {
			causes[i] = fmt.Sprintf("%s: %v", project.Relative(t.options.Dir, outcome.Config), outcome.Failure)
		}
		t.fail(failed[0].Failure, strings.Join(causes, "\n"))
	}
	t.update(event, func(s *state) {
		s.Report, s.HasReport, s.Buffering, s.FinishedAt = diagnostics, event != "", false, time.Now().Unix()
		if len(failed) == 0 {
			s.Error = nil
		}
	})
}

func (t *task) fail(cause error, message string) {
	f := &failure{Message: message}
	if setup, ok := errors.AsType[*tsc.SetupError](cause); ok {
		f.Code = setup.Diagnostic.Code
	}
	t.addon.editor.Show(lsp.MessageTypeError, "tsc could not check: "+message)
	t.update("error", func(s *state) { s.Error = f })
}

// update changes the state and, given an event, tells the editor.
func (t *task) update(event string, change func(*state)) {
	t.addon.mu.Lock()
	change(&t.state)
	current := t.state
	t.addon.mu.Unlock()
	if event != "" {
		t.addon.editor.Notify(notification, struct {
			Event string `json:"event"`
			Task  state  `json:"task"`
		}{event, current})
	}
}
