package protocol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/internal/text"
)

// answerTime is how long we keep a request to the editor that nothing waits for.
const answerTime = time.Minute

// editor is the session's [engine.Editor].
type editor struct {
	session *session
	conn    *rpc.Conn

	shown        sync.Map
	lastProgress atomic.Int64
}

func (e *editor) Notify(method string, params any) {
	if err := e.conn.Notify(method, params); err != nil && !errors.Is(err, rpc.ErrClosed) {
		e.session.log.Warn().Err(err).Str("method", method).Msg("cannot notify the editor")
	}
}

func (e *editor) Call(ctx context.Context, method string, params any) (jsontext.Value, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return e.conn.Call(ctx, method, params)
}

// ask sends a request now and hands its outcome to done, on another goroutine.
func (e *editor) ask(method string, params any, done func(jsontext.Value, error)) {
	pending, err := e.conn.Start(method, params)
	go func() {
		defer e.session.recoverInto(e.session.showPanic)
		if err != nil {
			done(nil, err)
			return
		}
		// Not the session's context: its end would send a cancellation after exit.
		ctx, cancel := context.WithTimeout(context.Background(), answerTime)
		defer cancel()
		done(pending.Wait(ctx))
	}()
}

// tell sends a request whose answer does not matter.
func (e *editor) tell(method string, params any) {
	e.ask(method, params, func(jsontext.Value, error) {})
}

func (e *editor) Show(level lsp.MessageType, message string) {
	e.session.log.Info().Msg(message)
	e.Notify("window/showMessage", &lsp.ShowMessageParams{Type: level, Message: message})
}

func (e *editor) ShowOnce(level lsp.MessageType, message string) {
	if _, shown := e.shown.LoadOrStore(message, true); !shown {
		e.Show(level, message)
	}
}

func (e *editor) ApplyEdit(ctx context.Context, label string, edit lsp.WorkspaceEdit) error {
	if !e.session.client.ApplyEdit {
		return fmt.Errorf("%s needs an editor that supports workspace/applyEdit", label)
	}
	raw, err := e.Call(ctx, "workspace/applyEdit", &lsp.ApplyWorkspaceEditParams{Label: &label, Edit: edit})
	var result struct {
		Applied       bool   `json:"applied"`
		FailureReason string `json:"failureReason"`
	}
	if err = cmp.Or(err, engine.Decode(raw, &result)); err == nil && !result.Applied {
		err = errors.New(cmp.Or(result.FailureReason, "it gave no reason"))
	}
	if err != nil {
		return fmt.Errorf("the editor did not apply %q: %w", label, err)
	}
	return nil
}

func (e *editor) Publish(owner string, document *text.Document, items []lsp.Diagnostic) {
	e.session.ledger.publish(owner, document, items)
}

func (e *editor) Serve(ctx context.Context, method string, params any) (any, error) {
	return e.session.prepare(method, engine.Encode(params))(ctx)
}

func (e *editor) Views() (views []*engine.View) {
	s := e.session
	s.locked(func() {
		for _, dir := range slices.Sorted(maps.Keys(s.roots)) {
			views = append(views, s.roots[dir].plain.currentView())
		}
	})
	return views
}

// refreshDecorations has the editor ask again for what it draws over the text.
func (e *editor) refreshDecorations() {
	client := e.session.client
	for method, declared := range map[string]bool{
		"workspace/inlayHint/refresh":      client.RefreshInlayHints,
		"workspace/codeLens/refresh":       client.RefreshCodeLenses,
		"workspace/semanticTokens/refresh": client.RefreshSemanticTokens,
	} {
		if declared {
			e.tell(method, nil)
		}
	}
}
