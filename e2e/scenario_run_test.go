package e2e

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tsferry/tsferry/e2e/editor"
)

// A verbFunc carries out a step. What it returns, unless that is nil, is
// matched against the pattern after => and becomes the current result.
type verbFunc func(s *scenario, args verbArgs) (any, error)

var scenarioVerbs = map[string]verbFunc{}

// registerVerb adds a verb; call it from init. The usage is the verb's name and
// arguments, "[OPTIONAL]" and "MANY..." as in README.md.
func registerVerb(usage string, run verbFunc) {
	name, params, _ := strings.Cut(usage, " ")
	if scenarioVerbs[name] != nil {
		panic("two verbs are named " + name)
	}
	most := len(strings.Fields(params))
	least := most - strings.Count(params, "[")
	scenarioVerbs[name] = func(s *scenario, args verbArgs) (any, error) {
		if len(args) < least || len(args) > most && !strings.Contains(params, "...") {
			s.t.Fatalf("usage: %s", usage)
		}
		return run(s, args)
	}
}

// registerAction adds a verb that has no result and fails the test by itself.
func registerAction(usage string, run func(s *scenario, args verbArgs)) {
	registerVerb(usage, func(s *scenario, args verbArgs) (any, error) {
		run(s, args)
		return nil, nil
	})
}

// verbArgs are a step's arguments, with sections and placeholders filled in.
type verbArgs []any

// text returns an argument as text, or "" if there is none.
func (a verbArgs) text(i int) string {
	if i >= len(a) {
		return ""
	}
	switch arg := a[i].(type) {
	case string:
		return arg
	case scriptWord:
		return string(arg)
	}
	return string(editor.Encode(a[i]))
}

// texts returns the arguments from i on as text.
func (a verbArgs) texts(i int) (texts []string) {
	for ; i < len(a); i++ {
		texts = append(texts, a.text(i))
	}
	return texts
}

// value returns an argument as JSON, so that the words 7 and null are not text.
func (a verbArgs) value(i int) any {
	if i >= len(a) {
		return nil
	}
	if word, ok := a[i].(scriptWord); ok && json.Valid([]byte(word)) {
		return editor.Decode(editor.JSON(word))
	}
	return editor.Decode(a[i])
}

// merged lays the arguments from i on over base, in turn.
func (a verbArgs) merged(base any, i int) any {
	for base = editor.Decode(base); i < len(a); i++ {
		base = editor.Overlay(base, a.value(i))
	}
	return base
}

// A scenario is one run of a scenarioFile.
type scenario struct {
	t       *testing.T
	file    *scenarioFile
	cell    cell
	project *editor.Project
	options editor.Options // of the next editor to start
	editors map[string]*editor.Editor
	current string
	result  any // decoded
	vars    map[string]any
	sent    map[string]*editor.Pending
	offered editor.Completions
}

// editor returns the current editor, which starts when first needed.
func (s *scenario) editor() *editor.Editor {
	if s.editors[s.current] == nil {
		options := s.options
		for name, option := range map[string]*string{
			"@capabilities": &options.Capabilities, "@init": &options.InitOptions,
			"@initialize": &options.Initialize, "@settings": &options.Settings,
		} {
			if text, ok := s.file.sections[name]; ok && *option == "" {
				*option = string(editor.Encode(s.expand(editor.Decode(editor.JSON(text)))))
			}
		}
		s.editors[s.current] = editor.Start(s.t, s.project, options)
	}
	return s.editors[s.current]
}

func runScenario(t *testing.T, file *scenarioFile, c cell) {
	s := &scenario{
		t: t, file: file, cell: c, project: editor.NewProject(t, c.typescript, nil),
		editors: map[string]*editor.Editor{}, vars: map[string]any{}, sent: map[string]*editor.Pending{},
		options: editor.Options{
			Client: c.client, Shared: c.shared, FullSync: strings.HasPrefix(c.client, "vim-ale"),
			Handlers: map[string]editor.Handler{},
		},
	}
	configured := file.noTSConfig
	for name, text := range file.files {
		s.project.Write(name, s.expandText(text))
		configured = configured || slices.Contains([]string{"tsconfig.json", "jsconfig.json"}, path.Base(name))
	}
	if !configured {
		s.project.Write("tsconfig.json", editor.TSConfig)
	}
	for _, step := range file.steps {
		s.runStep(step)
	}
}

func (s *scenario) runStep(step step) {
	where := fmt.Sprintf("%s:%d: %s", s.file.path, step.line, step.verb)
	finished := false
	defer func() {
		// A mistake in one script must not end the other tests.
		if mistake := recover(); mistake != nil {
			s.t.Fatalf("%s: %v", where, mistake)
		} else if !finished {
			s.t.Logf("%s: the step that failed", where)
		}
	}()
	var err error
	switch {
	case slices.ContainsFunc(step.conditions, func(condition string) bool { return !s.holds(condition) }):
	case step.eventually:
		err = editor.Eventually(func() error { return s.try(step) })
	default:
		err = s.try(step)
	}
	finished = true
	if err != nil {
		s.t.Fatalf("%s: %v", where, strings.ReplaceAll(err.Error(), s.project.Root, "/$root"))
	}
}

func (s *scenario) try(step step) error {
	result, err := scenarioVerbs[step.verb](s, s.expandArgs(step.args))
	if len(step.want) > 0 && step.want[0] == scriptWord("error") {
		return expectErrorReply(result, err, s.expandArgs(step.want[1:]))
	}
	if err != nil {
		return err
	}
	if result != nil {
		s.result = editor.Decode(result)
	}
	return expectPatterns(editor.Decode(result), s.expandArgs(step.want))
}

func expectPatterns(got any, patterns verbArgs) error {
	for i := range patterns {
		err := editor.Match(got, patterns.value(i))
		gotText, isText := got.(string)
		if want := patterns.text(i); err != nil && isText && strings.Contains(want, "\n") && want[0] != '~' {
			return fmt.Errorf("the text differs (-want +got):\n%s", cmp.Diff(strings.Split(want, "\n"), strings.Split(gotText, "\n")))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func expectErrorReply(result any, err error, want verbArgs) error {
	reply, ok := errors.AsType[*editor.Error](err)
	if !ok {
		return errors.Join(fmt.Errorf("got %s, want an error reply", editor.Encode(result)), err)
	}
	if len(want) > 0 && editor.Match(reply.Code, want.value(0)) != nil {
		return fmt.Errorf("got %w, want code %s", reply, want.text(0))
	}
	for _, part := range want.texts(1) {
		if !strings.Contains(reply.Message, strings.TrimPrefix(part, "~")) {
			return fmt.Errorf("got %w, want a message with %q", reply, part)
		}
	}
	return nil
}

func (s *scenario) expandArgs(args []any) (expanded verbArgs) {
	for _, arg := range args {
		if word, ok := arg.(scriptWord); ok && strings.HasPrefix(string(word), "@") {
			if text, ok := s.file.sections[string(word)]; ok {
				arg = text
			} else if !strings.Contains(string(word), "/") {
				s.t.Fatalf("no section %s; there are %v", word, slices.Sorted(maps.Keys(s.file.sections)))
			}
		}
		expanded = append(expanded, s.expand(arg))
	}
	return expanded
}
