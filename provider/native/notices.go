package native

import (
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/internal/text"
)

// notices takes what one process says unasked. None of it reaches an editor as it is.
type notices struct {
	events engine.Events
	// view is the one that the process was last brought in line with.
	view atomic.Pointer[engine.View]

	mu    sync.Mutex
	ended bool
	// loading holds project names by progress token.
	loading map[string]string
	// faulty holds the configs whose diagnostics show.
	faulty map[string]bool
}

func newNotices(events engine.Events) *notices {
	return &notices{events: events, loading: map[string]string{}, faulty: map[string]bool{}}
}

func (n *notices) handle(conn *rpc.Conn, message rpc.Message) {
	// It waits for ever on a request that gets no reply, and none needs more than null.
	if message.ID != nil {
		conn.Reply(message.ID, nil)
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.ended {
		return
	}
	switch message.Method {
	case "workspace/diagnostic/refresh":
		n.events.Changed()
	case "$/progress":
		n.progress(message.Params)
	case "textDocument/publishDiagnostics":
		n.configDiagnostics(message.Params)
	case "window/showMessage":
		var shown lsp.ShowMessageParams
		if engine.Convert(message.Params, &shown) == nil {
			n.events.Message(shown.Type, "TypeScript 7: "+shown.Message)
		}
	}
}

func (n *notices) progress(raw jsontext.Value) {
	var params struct {
		Token string `json:"token"`
		Value struct {
			Kind    string `json:"kind"`
			Message string `json:"message"`
		} `json:"value"`
	}
	if engine.Convert(raw, &params) != nil {
		return
	}
	name, begun := n.loading[params.Token]
	switch {
	case params.Value.Kind == "begin" && !begun:
		name = params.Value.Message
		if quoted := strings.Split(name, "'"); len(quoted) == 3 {
			name = quoted[1]
		}
		n.loading[params.Token] = name
		n.events.Loading(name)
	case params.Value.Kind == "end" && begun:
		delete(n.loading, params.Token)
		n.events.Loaded(name)
	}
}

// configDiagnostics takes the only kind that the process pushes.
func (n *notices) configDiagnostics(raw jsontext.Value) {
	var params struct {
		URI         string         `json:"uri"`
		Diagnostics jsontext.Value `json:"diagnostics"`
	}
	if engine.Convert(raw, &params) != nil {
		return
	}
	path, clean := processPath(params.URI), string(params.Diagnostics) == "[]"
	if clean && !n.faulty[path] || !clean && n.isNeighbours(path) {
		return
	}
	n.faulty[path] = !clean
	n.events.ConfigDiagnostics(path, func(view *engine.View) []lsp.Diagnostic {
		items, _ := newMapper(view).diagnostics(params.Diagnostics, path) // They were valid JSON from TypeScript.
		return items
	})
}

// isNeighbours holds for a config that is loaded only for the sake of another
// engine's unsaved file. It is for that TypeScript to judge.
func (n *notices) isNeighbours(config string) bool {
	governed := func(document *text.Document) bool {
		return filepath.Dir(project.Nearest(filepath.Dir(document.Path))) == filepath.Dir(config)
	}
	view := n.view.Load()
	return view != nil && slices.ContainsFunc(view.Neighbours, governed) && !slices.ContainsFunc(view.Documents, governed)
}

// end withdraws what the process can no longer withdraw itself.
func (n *notices) end() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.ended = true
	for _, name := range n.loading {
		n.events.Loaded(name)
	}
	for path, faulty := range n.faulty {
		if faulty {
			n.events.ConfigDiagnostics(path, func(*engine.View) []lsp.Diagnostic { return nil })
		}
	}
}
