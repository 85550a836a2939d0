package tools

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/text"
)

// kindAssist is pickls's, so that key bindings carry over.
const kindAssist = "pickls.inline-assist"

var providerNames = map[string]string{config.ProviderOpenAI: "OpenAI", config.ProviderOllama: "Ollama"}

func assistantSource(assistant config.Assistant) *source {
	label := fmt.Sprintf("%s - %s", providerNames[assistant.Provider], assistant.Model)
	s := &source{name: fmt.Sprintf("inline assist (%s)", label), methods: []string{config.MethodCodeAction}, assistant: assistant}
	s.actions = func(_ context.Context, q actionQuery) ([]action, error) {
		if q.selection.start == q.selection.end {
			return nil, nil
		}
		// A command, since editors may resolve an action that is only highlighted.
		return []action{{title: fmt.Sprintf("Inline assist (%s)", label), kind: kindAssist, command: commandAssist}}, nil
	}
	s.check = func(_ context.Context, j job, _ string) error {
		_, err := parseTemplate(j.settings.Tools.AI.PromptTemplate)
		if assistant.Provider == config.ProviderOpenAI {
			err = cmp.Or(err, checkKey(j))
		}
		return err
	}
	return s.definedBy(assistant)
}

// assist replaces the selection with a model's answer.
func (a *addon) assist(ctx context.Context, request *engine.Request) error {
	target, s, err := a.target(request)
	if err != nil {
		return err
	}
	document := request.Document
	j := newJob(request.View, document, a.pool)
	selection := j.span(document, target.Range)
	if s.assistant.Provider == "" || selection.start == selection.end {
		return engine.InvalidParams("%s: argument 2 (target) must name an assistant and a selection", request.Command)
	}
	progress := a.editor.Progress(target.Title)
	defer progress.End()

	selected := j.text.String()[selection.start:selection.end]
	prompt, err := renderPrompt(ctx, j, document.Language(), selected)
	if err != nil {
		return fmt.Errorf("%s: %w", s.name, err)
	}
	answer, err := ask(ctx, j, s.assistant, prompt)
	if answer = fitAnswer(selected, answer); err == nil && strings.TrimSpace(answer) == "" {
		err = errors.New("the model's answer is empty")
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.name, err)
	}
	return a.applyLater(ctx, request, target.Title, j.shift, []text.Splice{{Start: selection.start, End: selection.end, Text: answer}})
}

var fenced = lazy.Regexp("(?s)^\\s*```[^`\n]*\n(.*?)\n?```\\s*$")

// fitAnswer removes the Markdown fence that models add although asked not to,
// and ends the answer as the selection ended.
func fitAnswer(selected, answer string) string {
	if match := fenced().FindStringSubmatch(answer); match != nil && !fenced().MatchString(selected) && !strings.Contains(match[1], "\n```") {
		answer = match[1]
	}
	return strings.TrimRight(answer, "\r\n") + selected[len(strings.TrimRight(selected, "\r\n")):]
}
