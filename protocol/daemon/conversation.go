package daemon

import (
	"bytes"
	"slices"
	"sync"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/engine"
)

// conversation follows both directions of an editor's talk, so that one
// session can take over from another without the editor knowing.
type conversation struct {
	mu sync.Mutex
	journal
	unanswered []*request
	shutDown   bool

	// Each session numbers its requests from 1. The editor sees those numbers
	// raised by idOffset, so that a late reply never reaches the wrong session.
	idOffset, highestID int64
	// These are what sessions have left with the editor.
	progress, diagnosed, registered map[string]bool
}

type request struct {
	message
	// edits is the journal's count when the request came.
	edits              int
	cancelled, retried bool
}

type idParams struct {
	ID jsontext.Value `json:"id"`
}

type progressParams struct {
	Token jsontext.Value `json:"token"`
	Value struct {
		Kind string `json:"kind"`
	} `json:"value"`
}

type diagnosticsParams struct {
	URI         string     `json:"uri"`
	Diagnostics []struct{} `json:"diagnostics"`
}

// verdict says what to do with a message.
type verdict int

const (
	pass verdict = iota
	// rewritten messages must be encoded anew.
	rewritten
	swallow
	// acknowledge answers a request in the editor's place.
	acknowledge
)

func newConversation() *conversation {
	return &conversation{progress: map[string]bool{}, diagnosed: map[string]bool{}, registered: map[string]bool{}}
}

func (c *conversation) indexOf(id jsontext.Value) int {
	return slices.IndexFunc(c.unanswered, func(r *request) bool { return bytes.Equal(r.ID, id) })
}

func (c *conversation) fromEditor(m *message) verdict {
	c.mu.Lock()
	defer c.mu.Unlock()
	if id, ok := number(m.ID); ok && m.Method == "" && c.idOffset > 0 {
		if id <= c.idOffset {
			return swallow
		}
		m.ID = numberID(id - c.idOffset)
		return rewritten
	}
	if !c.shutDown {
		c.record(*m)
	}
	switch {
	case m.isRequest():
		c.unanswered = append(c.unanswered, &request{message: *m, edits: c.edits})
		c.shutDown = c.shutDown || m.Method == "shutdown" && c.initialize != nil
	case m.Method == "$/cancelRequest":
		var params idParams
		_ = decode(m.Params, &params)
		if i := c.indexOf(params.ID); i >= 0 {
			c.unanswered[i].cancelled = true
		}
	}
	return pass
}

// fromSession may rewrite m, which for a request or notification is whole.
func (c *conversation) fromSession(m *message) verdict {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch m.Method {
	case "":
		return c.noteReply(*m)
	case "$/progress":
		var params progressParams
		if decode(m.Params, &params) == nil && params.Value.Kind != "" {
			mark(c.progress, string(params.Token), params.Value.Kind != "end")
		}
	case "textDocument/publishDiagnostics":
		var params diagnosticsParams
		if decode(m.Params, &params) == nil {
			mark(c.diagnosed, params.URI, len(params.Diagnostics) > 0)
		}
	case "$/cancelRequest":
		var params idParams
		_ = decode(m.Params, &params)
		if id, ok := number(params.ID); ok {
			m.Params = encode(idParams{numberID(id + c.idOffset)})
			return rewritten
		}
	case "client/registerCapability":
		if c.registered[string(m.Params)] {
			return acknowledge
		}
		c.registered[string(m.Params)] = true
	case "client/unregisterCapability":
		clear(c.registered)
	}
	if id, ok := number(m.ID); ok {
		if c.highestID = max(c.highestID, id+c.idOffset); c.idOffset > 0 {
			m.ID = numberID(id + c.idOffset)
			return rewritten
		}
	}
	return pass
}

func mark(set map[string]bool, key string, member bool) {
	if delete(set, key); member {
		set[key] = true
	}
}

func (c *conversation) noteReply(reply message) verdict {
	if bytes.Equal(reply.ID, ownID) {
		return swallow
	}
	if i := c.indexOf(reply.ID); i >= 0 {
		c.unanswered = slices.Delete(c.unanswered, i, i+1)
	}
	if c.isInitialize(reply.ID) {
		if c.initialize.ID = ownID; reply.Error != nil {
			c.journal, c.shutDown = journal{}, false
		}
	}
	return pass
}

// sessionEnded returns what the editor must be told: the end of all that the
// session left under way, and a reply to each request that cannot be asked again.
func (c *conversation) sessionEnded() (toEditor []message) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.idOffset = c.highestID
	for token := range c.progress {
		end := progressParams{Token: jsontext.Value(token)}
		end.Value.Kind = "end"
		toEditor = append(toEditor, notification("$/progress", end))
	}
	clear(c.progress)
	// The next session replaces those of open documents, and may never speak of the others.
	for uri := range c.diagnosed {
		if c.find(uri) < 0 {
			toEditor = append(toEditor, notification("textDocument/publishDiagnostics", diagnosticsParams{URI: uri}))
			delete(c.diagnosed, uri)
		}
	}
	return append(toEditor, c.settle(c.lastWord)...)
}

// lastWord is the reply to a request that no later session should get.
func (c *conversation) lastWord(r *request) (reply message, final bool) {
	switch {
	case c.isInitialize(r.ID) && !c.shutDown:
		return message{}, false
	case r.cancelled:
		return failure(r.ID, engine.CodeRequestCancelled, "the request was cancelled"), true
	case r.Method == "shutdown" && c.shutDown:
		return message{ID: r.ID, Result: null}, true
	case c.shutDown:
		return failure(r.ID, engine.CodeInvalidRequest, "the server has been shut down"), true
	case r.edits != c.edits:
		return failure(r.ID, engine.CodeContentModified, "the daemon ended, and the text has changed since this request"), true
	// A command may have had its effect, and a request that two daemons died on may be the cause.
	case r.Method == "workspace/executeCommand" || r.retried:
		return failure(r.ID, engine.CodeRequestFailed, "the daemon ended before it answered "+r.Method), true
	}
	r.retried = true
	return message{}, false
}

// settle takes out the requests that answer has a reply for.
func (c *conversation) settle(answer func(*request) (message, bool)) (replies []message) {
	c.unanswered = slices.DeleteFunc(c.unanswered, func(r *request) bool {
		reply, final := answer(r)
		if final {
			replies = append(replies, reply)
		}
		return final
	})
	return replies
}

// failAll answers every request, when no session can be had.
func (c *conversation) failAll(cause error) []message {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.settle(func(r *request) (message, bool) {
		if c.isInitialize(r.ID) {
			c.journal = journal{}
		}
		return failure(r.ID, engine.CodeRequestFailed, cause.Error()), true
	})
}

// resume returns all that a new session must be sent.
func (c *conversation) resume() []message {
	c.mu.Lock()
	defer c.mu.Unlock()
	messages := c.replay()
	for _, r := range c.unanswered {
		if !c.isInitialize(r.ID) {
			messages = append(messages, r.message)
		}
	}
	return messages
}

// standing reports how far the editor has come, and whether it waits for a reply.
func (c *conversation) standing() (initialized, shutDown, waiting bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.initialize != nil, c.shutDown, len(c.unanswered) > 0
}
