package protocol

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/rpc"
)

const maxPendingRequests = 4096

// requests are those of one editor that have not been answered. Whoever takes
// one out of the table answers it, so each gets exactly one reply.
type requests struct {
	mu      sync.Mutex
	pending map[string]*call
	onIdle  func()
}

type call struct {
	table  *requests
	conn   *rpc.Conn
	id     jsontext.Value
	ctx    context.Context
	cancel context.CancelFunc
}

// admit returns nil for a request that it has refused.
func (r *requests) admit(ctx context.Context, conn *rpc.Conn, id jsontext.Value) *call {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case r.pending[string(id)] != nil:
		conn.Fail(id, &rpc.Error{Code: engine.CodeInvalidRequest, Message: fmt.Sprintf("request %s is still unanswered", id)})
		return nil
	case len(r.pending) >= maxPendingRequests:
		conn.Fail(id, &rpc.Error{Code: engine.CodeRequestFailed, Message: fmt.Sprintf("the limit of %d pending requests is reached", maxPendingRequests)})
		return nil
	case r.pending == nil:
		r.pending = map[string]*call{}
	}
	c := &call{table: r, conn: conn, id: id}
	c.ctx, c.cancel = context.WithCancel(ctx)
	r.pending[string(id)] = c
	return c
}

// cancel answers at once, without waiting for the engine to notice.
func (r *requests) cancel(params jsontext.Value) {
	var target struct {
		ID jsontext.Value `json:"id"`
	}
	if engine.Decode(params, &target) != nil {
		return
	}
	r.mu.Lock()
	c := r.pending[string(target.ID)]
	r.mu.Unlock()
	if c != nil {
		c.finish(nil, context.Canceled)
	}
}

func (r *requests) cancelAll() {
	r.mu.Lock()
	calls := slices.Collect(maps.Values(r.pending))
	r.mu.Unlock()
	for _, c := range calls {
		c.finish(nil, context.Canceled)
	}
}

func (r *requests) whenIdle(idle func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.onIdle = idle; len(r.pending) == 0 {
		idle()
	}
}

func (c *call) finish(result any, err error) {
	var encoded jsontext.Value
	if err == nil {
		encoded, err = rpc.Marshal(result)
	}
	r := c.table
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.pending[string(c.id)] != c {
		return
	}
	delete(r.pending, string(c.id))
	c.cancel()
	if err != nil {
		c.conn.Fail(c.id, failure(err))
	} else {
		c.conn.Reply(c.id, encoded)
	}
	if len(r.pending) == 0 && r.onIdle != nil {
		r.onIdle()
	}
}

// failure is the one place where errors get their codes.
func failure(err error) *rpc.Error {
	if coded, ok := errors.AsType[*engine.Error](err); ok {
		return &rpc.Error{Code: coded.Code, Message: err.Error()}
	}
	if errors.Is(err, context.Canceled) {
		return &rpc.Error{Code: engine.CodeRequestCancelled, Message: "the request was cancelled"}
	}
	return &rpc.Error{Code: engine.CodeRequestFailed, Message: err.Error()}
}
