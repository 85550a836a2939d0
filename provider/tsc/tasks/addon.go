// Package tasks lets an editor start, list and stop runs of the compiler, and
// shows what they find as diagnostics. It never reports on a file that is open,
// whose text may differ from the disk's and which an engine already checks.
package tasks

import (
	"context"
	"slices"
	"sync"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/provider/tsc"
)

// The commands of workspace/executeCommand.
const (
	commandCheck = "tsferry.check"
	commandWatch = "tsferry.watch"
	commandList  = "tsferry.tasks"
	commandStop  = "tsferry.stopTask"
)

// notification tells the editor of each step in a task's life.
const notification = "tsferry/task"

// maxEnded is how many ended tasks stay in the list.
const maxEnded = 50

type addon struct {
	editor engine.Editor
	ctx    context.Context
	cancel context.CancelFunc
	work   sync.WaitGroup
	// slots bounds the checks that run at once. Watches never end, so they take none.
	slots chan struct{}
	board *board

	mu     sync.Mutex // guards tasks, lastID and each task's state
	tasks  []*task
	lastID int
}

// New returns the add-on for one editor.
func New(editor engine.Editor) engine.Addon {
	ctx, cancel := context.WithCancel(context.Background())
	return &addon{editor: editor, ctx: ctx, cancel: cancel, slots: make(chan struct{}, tsc.DefaultJobs), board: newBoard(editor)}
}

func (a *addon) Advertise(capabilities *lsp.ServerCapabilities, _ *engine.View) {
	commands := &capabilities.ExecuteCommandProvider.Commands
	*commands = append(*commands, commandCheck, commandWatch, commandList, commandStop)
}

func (a *addon) Observe(event engine.Event, _ *engine.View, document *text.Document) {
	if event == engine.Saved {
		a.work.Go(func() { a.board.outdate(document.Path) })
	}
}

func (a *addon) Serve(ctx context.Context, request *engine.Request, next engine.Handler) (any, error) {
	switch request.Command {
	case commandCheck, commandWatch:
		return a.serveStart(ctx, request)
	case commandList:
		return a.list(), nil
	case commandStop:
		return a.serveStop(ctx, request)
	}
	return next(ctx, request)
}

func (a *addon) Close() {
	a.mu.Lock() // no task starts once this has passed
	a.cancel()
	a.mu.Unlock()
	a.work.Wait()
}

// serveStart answers a check when it is over. Cancelling the request ends only
// the wait, since others may share the task.
func (a *addon) serveStart(ctx context.Context, request *engine.Request) (any, error) {
	spec, err := readSpec(request)
	if err != nil {
		return nil, err
	}
	t, err := a.start(spec)
	if err != nil {
		return nil, err
	}
	if spec.wait {
		if err := t.await(ctx); err != nil {
			return nil, err
		}
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	return t.state, nil
}

// start returns the live task that does what spec says, starting one if need be.
func (a *addon) start(spec spec) (*task, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if err := a.ctx.Err(); err != nil {
		return nil, err
	}
	for _, t := range a.tasks {
		if t.key == spec.key && !t.state.Ended && t.ctx.Err() == nil {
			return t, nil
		}
	}
	a.tasks = slices.DeleteFunc(a.tasks, func(t *task) bool {
		return t.state.Ended && (t.key == spec.key || t.state.ID <= a.lastID-maxEnded)
	})
	a.lastID++
	t := newTask(a, a.lastID, spec)
	a.tasks = append(a.tasks, t)
	a.work.Go(t.run)
	return t, nil
}

// serveStop stops one task, or all, and withdraws their diagnostics.
func (a *addon) serveStop(ctx context.Context, request *engine.Request) (any, error) {
	a.mu.Lock()
	chosen := slices.Clone(a.tasks)
	a.mu.Unlock()
	all := len(request.Arguments) == 0 || request.Arguments[0].Kind() == 'n'
	id := 0
	if !all {
		if err := request.Argument(0, "the task's id", &id); err != nil {
			return nil, err
		}
		if chosen = slices.DeleteFunc(chosen, func(t *task) bool { return t.id != id }); len(chosen) == 0 {
			return nil, engine.InvalidParams("%s: there is no task %d", commandStop, id)
		}
	}
	for _, t := range chosen {
		t.cancel()
	}
	for _, t := range chosen {
		if err := t.await(ctx); err != nil {
			return nil, err
		}
	}
	a.board.withdraw(func(task int) bool { return all || task == id })
	return a.list(), nil
}

func (a *addon) list() []state {
	a.mu.Lock()
	defer a.mu.Unlock()
	states := make([]state, len(a.tasks))
	for i, t := range a.tasks {
		states[i] = t.state
	}
	return states
}
