package tools

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mailgun/raymond/v2"
	"github.com/mailgun/raymond/v2/lexer"

	"github.com/tsferry/tsferry/internal/text"
)

const defaultSystemPrompt = "You work inside a text editor, and your reply replaces the user's selection as it stands. " +
	"Reply with concise code only: no Markdown, no fences and no explanation outside comments."

const defaultTemplate = `{{#if include_workspace_files}}
The project's files, for reference:
{{#each files}}
--- {{@key}}
{{this}}
{{/each}}
--- end of the files

{{/if}}
The selection below is from a {{language_id}} file. If it asks for something, write that. Otherwise improve it.

{{text}}`

// maxWorkspaceBytes is more than any model's context takes.
const maxWorkspaceBytes = 4 << 20

var templateNames = []string{
	"language_id", "text", "include_workspace_files", "files",
	"if", "unless", "each", "with", "lookup", "equal", "else", "this", ".", "..", "key", "index", "first", "last", "root",
}

// parseTemplate is strict: Handlebars would render a misspelt name as nothing.
func parseTemplate(source string) (*raymond.Template, error) {
	const setting = "ai.inline_assistant_prompt_template"
	source = cmp.Or(source, defaultTemplate)
	template, err := raymond.Parse(source)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", setting, err)
	}
	known, declaring := slices.Clone(templateNames), false
	for _, token := range lexer.Collect(source) {
		switch {
		case token.Kind == lexer.TokenOpenBlockParams, token.Kind == lexer.TokenCloseBlockParams:
			declaring = !declaring
		case token.Kind != lexer.TokenID:
		case declaring:
			known = append(known, token.Val)
		case !slices.Contains(known, token.Val):
			return nil, fmt.Errorf("%s: line %d uses %q, but there are only %s", setting, token.Line, token.Val, strings.Join(known[:4], ", "))
		}
	}
	return template, nil
}

// verbatim is text that Handlebars does not escape as HTML.
type verbatim = raymond.SafeString

func renderPrompt(ctx context.Context, j job, language, selected string) (string, error) {
	settings := j.settings.Tools.AI
	template, err := parseTemplate(settings.PromptTemplate)
	if err != nil {
		return "", err
	}
	files := map[verbatim]verbatim{}
	if settings.IncludeWorkspaceFiles {
		if files, err = trackedFiles(ctx, j); err != nil {
			return "", fmt.Errorf("ai.inline_assistant_include_workspace_files: %w", err)
		}
	}
	return template.Exec(map[string]any{
		"language_id": verbatim(language), "text": verbatim(selected),
		"include_workspace_files": settings.IncludeWorkspaceFiles, "files": files,
	})
}

func trackedFiles(ctx context.Context, j job) (map[verbatim]verbatim, error) {
	git, err := j.env.LookPath("git")
	if err != nil {
		return nil, err
	}
	// Without this, a repository's own config can name a program to run.
	out, err := j.run(ctx, invocation{program: git, args: []string{"-c", "core.fsmonitor=false", "ls-files", "-z"}, dir: j.root})
	if err = cmp.Or(err, out.mustSucceed()); err != nil {
		return nil, err
	}
	files, total := map[verbatim]verbatim{}, 0
	for name := range strings.SplitSeq(out.stdout, "\x00") {
		path := filepath.Join(j.root, name)
		// A tracked link could lead to any file of the user's.
		info, err := os.Lstat(path)
		if err != nil || !info.Mode().IsRegular() || slices.Contains([]string{".lock", ".json", ".git", ".o"}, filepath.Ext(name)) {
			continue
		}
		content, err := readText(path)
		if err != nil {
			return nil, err
		}
		if total += len(content); total > maxWorkspaceBytes {
			return nil, fmt.Errorf("the tracked files hold more than %d MiB of text", maxWorkspaceBytes>>20)
		}
		if content != "" {
			files[verbatim(name)] = verbatim(content)
		}
	}
	return files, nil
}

// readText gives nothing for a binary file, and stops once past the limit.
func readText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, 2*maxWorkspaceBytes+4))
	if content := text.Decode(data); !strings.Contains(content, "\x00") {
		return content, err
	}
	return "", err
}
