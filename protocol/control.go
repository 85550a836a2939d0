package protocol

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"runtime"
	"slices"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
)

type restartOptions struct {
	Action  string             `json:"action"`
	Kind    engine.ProcessKind `json:"kind"`
	RootURI string             `json:"rootUri"`
}

func (s *session) control(raw jsontext.Value) error {
	var options restartOptions
	if err := engine.Decode(raw, &options); err != nil {
		return err
	}
	if options.Action != "restart" {
		return engine.InvalidParams("action must be restart, not %q", options.Action)
	}
	return s.restart(options)
}

func (s *session) restartProject(request *engine.Request) (any, error) {
	var options restartOptions
	if len(request.Arguments) > 0 && request.Arguments[0].Kind() != 'n' {
		if err := request.Argument(0, "{kind, rootUri}", &options); err != nil {
			return nil, err
		}
	}
	return nil, s.restart(options)
}

func (s *session) restartAll(*engine.Request) (any, error) { return nil, s.restart(restartOptions{}) }

// restart waits for the engines under the session's lock. That is safe because
// their events only post, and it keeps later requests from reaching an old process.
func (s *session) restart(options restartOptions) error {
	kind := cmp.Or(options.Kind, engine.BothProcesses)
	if !slices.Contains([]engine.ProcessKind{engine.SyntaxProcess, engine.SemanticProcess, engine.BothProcesses}, kind) {
		return engine.InvalidParams("kind must be syntax, semantic or both, not %q", kind)
	}
	var only *root
	if options.RootURI != "" {
		if only = s.roots[s.names.Path(options.RootURI)]; only == nil {
			return engine.InvalidParams("rootUri %s is not a root of this editor", options.RootURI)
		}
	}
	s.editor.shown.Clear()
	for _, route := range s.routes() {
		if only == nil || route.root == only {
			route.engine.Restart(kind)
		}
	}
	s.reroute()
	return nil
}

func (s *session) status(context.Context, *engine.Request, *route) (any, error) {
	return s.server.Status(), nil
}

// runtimeFigures shows a leak in a server that has run for long.
func (*session) runtimeFigures(context.Context, *engine.Request, *route) (any, error) {
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return struct {
		Goroutines int    `json:"goroutines"`
		HeapBytes  uint64 `json:"heap_bytes"`
	}{runtime.NumGoroutine(), memory.HeapAlloc}, nil
}

func (s *session) configurePluginCommand(request *engine.Request) (any, error) {
	var plugin string
	var configuration jsontext.Value
	if err := cmp.Or(request.Argument(0, "name", &plugin), request.Argument(1, "configuration", &configuration)); err != nil {
		return nil, err
	}
	s.configurePlugin(plugin, configuration)
	return nil, nil
}

func (s *session) configurePluginMethod(request *engine.Request) (any, error) {
	var params struct {
		PluginName    string         `json:"pluginName"`
		Configuration jsontext.Value `json:"configuration"`
	}
	if err := engine.Decode(request.Params, &params); err != nil {
		return nil, err
	}
	if params.PluginName == "" || params.Configuration == nil {
		return nil, engine.InvalidParams("%s needs pluginName and configuration", request.Method)
	}
	s.configurePlugin(params.PluginName, params.Configuration)
	return nil, nil
}

func (s *session) configurePlugin(plugin string, configuration jsontext.Value) {
	plugins := map[string]jsontext.Value{}
	maps.Copy(plugins, s.plugins)
	plugins[plugin] = configuration
	s.plugins = plugins
	s.invalidate()
	s.recheck()
}

// selectVersion lets the user pick between the project's TypeScript and the fallback, for this session.
func (s *session) selectVersion(ctx context.Context, _ *engine.Request, current *route) (any, error) {
	var need engine.Need
	s.locked(func() { need = current.root.need(current.root.path) })
	question := &lsp.ShowMessageRequestParams{Type: lsp.MessageTypeInfo, Message: "Which TypeScript should tsferry use?"}
	skips := map[string]bool{}
	var failure error
	for _, need.SkipWorkspace = range []bool{false, true} {
		choice, err := s.server.Catalog.Choose(need)
		title := fmt.Sprintf("%s (%s)", choice.Version, choice.Path)
		if _, listed := skips[title]; err == nil && !listed {
			skips[title] = need.SkipWorkspace
			question.Actions = append(question.Actions, lsp.MessageActionItem{Title: title})
		}
		failure = cmp.Or(failure, err)
	}
	if question.Actions == nil {
		return nil, failure
	}
	raw, err := s.editor.Call(ctx, "window/showMessageRequest", question)
	var picked struct {
		Title string `json:"title"`
	}
	if err := cmp.Or(err, engine.Decode(raw, &picked)); err != nil {
		return nil, err
	}
	s.locked(func() {
		if skip, ok := skips[picked.Title]; ok && s.phase == running {
			s.skipWorkspace = skip
			s.reroute()
		}
	})
	return nil, nil
}
