package editor

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Methods under which Received lists things that are not the server's messages.
const (
	// StrayReply has, as params, the whole reply to something sent with Raw.
	StrayReply = "$/strayReply"
	// ClientCommand has an action's command that is the editor's to run.
	ClientCommand = "$/clientCommand"
)

// Handler answers a request from the server, on a goroutine of its own. An
// *Error is sent as it is, and ErrNoReply sends nothing.
type Handler func(params JSON) (any, error)

// ErrNoReply makes a Handler leave the request unanswered.
var ErrNoReply = errors.New("no reply")

// Handle replaces the answer to one of the server's requests; nil restores it.
func (e *Editor) Handle(method string, handler Handler) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.handlers[method] = handler
}

func (e *Editor) answer(m Message) {
	reply := func(result any, err error) {
		if failure, ok := errors.AsType[*Error](err); ok {
			e.send(Message{ID: m.ID, Error: failure})
		} else if err == nil {
			e.send(Message{ID: m.ID, Result: Encode(result)})
		} else if !errors.Is(err, ErrNoReply) {
			e.send(Message{ID: m.ID, Error: &Error{Code: -32603, Message: err.Error()}})
		}
	}
	e.mu.Lock()
	handler := e.handlers[m.Method]
	e.mu.Unlock()
	if handler != nil {
		go func() { reply(handler(m.Params)) }()
	} else {
		reply(e.usualAnswer(m))
	}
}

func (e *Editor) usualAnswer(m Message) (any, error) {
	var params struct {
		Edit  JSON
		Items []struct{ Section string }
	}
	_ = json.Unmarshal(m.Params, &params) // most requests have neither field
	switch m.Method {
	case "workspace/applyEdit":
		err := e.ApplyWorkspaceEdit(params.Edit)
		if err != nil {
			e.update(func() { e.fault("workspace/applyEdit: %v", err) })
		}
		return map[string]bool{"applied": err == nil}, nil
	case "workspace/configuration":
		e.mu.Lock()
		defer e.mu.Unlock()
		sections := []any{}
		for _, item := range params.Items {
			sections = append(sections, Lookup(e.settings, item.Section))
		}
		return sections, nil
	case "workspace/workspaceFolders":
		return e.folders(), nil
	case "window/showDocument":
		return map[string]bool{"success": true}, nil
	}
	return nil, nil
}

func (e *Editor) record(m Message) {
	e.received = append(e.received, m)
	allowedEarly := []string{"window/logMessage", "window/showMessage", "window/showMessageRequest", "telemetry/event"}
	if !e.initialized && !e.sentRaw && !slices.Contains(allowedEarly, m.Method) {
		e.fault("%s came before the reply to initialize", m.Method)
	}
	e.checkDeclared(m.Method, m.Params)
	switch m.Method {
	case "textDocument/publishDiagnostics":
		e.takePublication(m.Params)
	case "$/progress":
		e.takeProgress(m.Params)
	}
}

// Received returns the params of the server's notifications and requests of
// one method, since the start or the last Forget.
func (e *Editor) Received(method string) []JSON {
	e.mu.Lock()
	defer e.mu.Unlock()
	params := []JSON{}
	for _, m := range e.received[e.forgotten:] {
		if m.Method == method {
			params = append(params, m.Params)
		}
	}
	return params
}

// Forget hides the messages so far from Received, Await and Shown.
func (e *Editor) Forget() {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.forgotten = len(e.received)
}

// Await waits for a message, earlier ones included, whose params match a
// pattern; nil matches any.
func (e *Editor) Await(method string, pattern any) (params JSON, err error) {
	err = e.WaitUntil(func() error {
		seen := e.Received(method)
		for _, params = range seen {
			if pattern == nil || Match(params, pattern) == nil {
				return nil
			}
		}
		return fmt.Errorf("no %s matches %s; got %s", method, Encode(pattern), clip(string(Encode(seen)), 3000))
	})
	return params, err
}

// Shown returns the texts that the server put before the user, one a line.
func (e *Editor) Shown() string {
	var texts []string
	for _, params := range append(e.Received("window/showMessage"), e.Received("window/showMessageRequest")...) {
		texts = append(texts, fmt.Sprint(Lookup(Decode(params), "message")))
	}
	return strings.Join(texts, "\n")
}

func (e *Editor) takeProgress(params JSON) {
	var report struct {
		Token JSON
		Value struct{ Kind, Title string }
	}
	_ = json.Unmarshal(params, &report) // a partial result has another shape
	token := string(report.Token)
	_, running := e.progress[token]
	if report.Value.Kind != "" && running == (report.Value.Kind == "begin") {
		e.fault("progress %s is out of order: %s", token, params)
	}
	switch report.Value.Kind {
	case "begin":
		e.progress[token] = report.Value.Title
	case "end":
		delete(e.progress, token)
	}
}

// AwaitProgressEnd waits until every progress report that began has ended.
func (e *Editor) AwaitProgressEnd() error {
	return e.await(func() error {
		if len(e.progress) > 0 {
			return fmt.Errorf("progress has not ended: %v", e.progress)
		}
		return nil
	})
}

// Configure pushes settings, and answers workspace/configuration from them.
func (e *Editor) Configure(settings string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.settings = Decode(JSON(settings))
	e.Notify("workspace/didChangeConfiguration", map[string]any{"settings": e.settings})
}
