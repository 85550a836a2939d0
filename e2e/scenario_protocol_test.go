package e2e

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tsferry/tsferry/e2e/editor"
)

// The verbs that set up and end sessions.
func init() {
	registerAction("env NAME=VALUE...", func(s *scenario, a verbArgs) { s.project.Env = append(s.project.Env, a.texts(0)...) })
	registerAction("args ARG...", func(s *scenario, a verbArgs) { s.options.Args = a.texts(0) })
	registerAction("folders DIR...", func(s *scenario, a verbArgs) { s.options.Folders = a.texts(0) })
	registerAction("capabilities JSON", func(s *scenario, a verbArgs) { s.options.Capabilities = a.text(0) })
	registerAction("init JSON", func(s *scenario, a verbArgs) { s.options.InitOptions = a.text(0) })
	registerAction("editor NAME", func(s *scenario, a verbArgs) { s.current = a.text(0) })
	registerVerb("start", func(s *scenario, _ verbArgs) (any, error) { return s.editor().InitializeResult, nil })
	registerAction("quit", func(s *scenario, _ verbArgs) {
		s.editor().Quit()
		delete(s.editors, s.current)
	})
	registerAction("settings JSON", func(s *scenario, a verbArgs) { s.editor().Configure(a.text(0)) })
	registerVerb("run ARG...", func(s *scenario, a verbArgs) (any, error) { return s.project.Run(a.texts(0)...), nil })
	registerVerb("stderr", func(s *scenario, _ verbArgs) (any, error) { return s.editor().Stderr(), nil })
}

// The verbs that send any message.
func init() {
	registerVerb("request METHOD [PARAMS...]", func(s *scenario, a verbArgs) (any, error) {
		return s.editor().Request(fullMethod(a.text(0)), a.merged(nil, 1))
	})
	registerAction("notify METHOD [PARAMS...]", func(s *scenario, a verbArgs) {
		s.editor().Notify(fullMethod(a.text(0)), a.merged(nil, 1))
	})
	registerVerb("command NAME [ARG...]", func(s *scenario, a verbArgs) (any, error) {
		command := editor.Command{Command: a.text(0)}
		for i := 1; i < len(a); i++ {
			command.Arguments = append(command.Arguments, editor.Encode(a.value(i)))
		}
		return s.editor().Request("workspace/executeCommand", command)
	})
	registerAction("send NAME METHOD [PARAMS...]", func(s *scenario, a verbArgs) {
		s.sent[a.text(0)] = s.editor().Send(fullMethod(a.text(1)), a.merged(nil, 2))
	})
	registerAction("cancel NAME", func(s *scenario, a verbArgs) { s.sent[a.text(0)].Cancel() })
	registerVerb("reply NAME", func(s *scenario, a verbArgs) (any, error) { return s.sent[a.text(0)].Wait() })
	registerAction("frame TEXT", func(s *scenario, a verbArgs) { s.editor().Raw(editor.Frame(a.text(0))) })
	registerAction("raw TEXT", func(s *scenario, a verbArgs) { s.editor().Raw([]byte(a.text(0))) })
}

// The verbs for what the server sends of its own accord.
func init() {
	registerVerb("await METHOD [PATTERN]", func(s *scenario, a verbArgs) (any, error) {
		return s.editor().Await(fullMethod(a.text(0)), a.value(1))
	})
	registerVerb("received METHOD", func(s *scenario, a verbArgs) (any, error) {
		return s.editor().Received(fullMethod(a.text(0))), nil
	})
	registerAction("forget", func(s *scenario, _ verbArgs) { s.editor().Forget() })
	registerVerb("shown [TEXT...]", func(s *scenario, a verbArgs) (any, error) {
		e := s.editor()
		err := e.WaitUntil(func() error { return expectParts(e.Shown(), a.texts(0)) })
		return e.Shown(), err
	})
	registerVerb("progress-ends", func(s *scenario, _ verbArgs) (any, error) { return nil, s.editor().AwaitProgressEnd() })
	registerAction("answer METHOD RESULT", func(s *scenario, a verbArgs) {
		handler := func(editor.JSON) (any, error) {
			switch a[1] {
			case scriptWord("never"):
				return nil, editor.ErrNoReply
			case scriptWord("error"):
				return nil, &editor.Error{Code: -32603, Message: "the editor refuses"}
			}
			return a.value(1), nil
		}
		if a[1] == scriptWord("usual") {
			handler = nil
		}
		s.options.Handlers[a.text(0)] = handler
		if e := s.editors[s.current]; e != nil {
			e.Handle(a.text(0), handler)
		}
	})
}

// The verbs that work on the current result.
func init() {
	registerVerb("want PATTERN...", func(s *scenario, a verbArgs) (any, error) { return nil, expectPatterns(s.result, a) })
	registerVerb("field PATH PATTERN...", func(s *scenario, a verbArgs) (any, error) {
		return nil, expectPatterns(editor.Lookup(s.result, a.text(0)), a[1:])
	})
	registerVerb("use VALUE", func(_ *scenario, a verbArgs) (any, error) { return a.value(0), nil })
	registerVerb("repeat COUNT TEXT", func(_ *scenario, a verbArgs) (any, error) {
		count, err := strconv.Atoi(a.text(0))
		var text strings.Builder
		for i := range count {
			text.WriteString(strings.ReplaceAll(a.text(1), "%d", strconv.Itoa(i)))
		}
		return text.String(), err
	})
	registerVerb("pick PATTERN", func(s *scenario, a verbArgs) (any, error) {
		list, _ := s.result.([]any)
		return pickFrom(list, "", a.value(0))
	})
	registerAction("let NAME [VALUE]", func(s *scenario, a verbArgs) {
		s.vars[a.text(0)] = s.result
		if len(a) > 1 {
			s.vars[a.text(0)] = a.value(1)
		}
	})
	registerAction("print", func(s *scenario, _ verbArgs) { s.t.Logf("%s", editor.Encode(s.result)) })
}

// fullMethod lets scripts leave out "textDocument/".
func fullMethod(method string) string {
	whole := []string{"initialize", "initialized", "shutdown", "exit"}
	if strings.ContainsAny(method, "/.") && !strings.HasPrefix(method, "semanticTokens/") || slices.Contains(whole, method) {
		return method
	}
	return "textDocument/" + method
}

func expectParts(text string, parts []string) error {
	for _, part := range parts {
		if !strings.Contains(text, part) {
			return fmt.Errorf("%q is not in:\n%s", part, text)
		}
	}
	return nil
}

// pickFrom returns the first item that matches; a string pattern is matched
// against the field named key.
func pickFrom[Item any](items []Item, key string, pattern any) (editor.JSON, error) {
	if _, isText := pattern.(string); isText && key != "" {
		pattern = map[string]any{key: pattern}
	}
	var seen []any
	for _, item := range items {
		if editor.Match(item, pattern) == nil {
			return editor.Encode(item), nil
		}
		seen = append(seen, editor.Lookup(editor.Decode(item), key))
	}
	return nil, fmt.Errorf("nothing matches %s among %.3000s", editor.Encode(pattern), editor.Encode(seen))
}

func decodeAs[T any](value any) (typed T, err error) {
	err = json.Unmarshal(editor.Encode(value), &typed)
	return typed, err
}
