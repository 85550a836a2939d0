package tools

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/internal/text"
)

const kindFixAll = "source.fixAll.eslint"

var (
	scriptFiletypes = []string{"javascript", "javascriptreact", "typescript", "typescriptreact"}
	eslintFiletypes = slices.Concat(scriptFiletypes, []string{"vue", "svelte", "astro"})
	eslintConfigs   = []string{
		"eslint.config.js", "eslint.config.mjs", "eslint.config.cjs", "eslint.config.ts", "eslint.config.mts", "eslint.config.cts",
		".eslintrc", ".eslintrc.js", ".eslintrc.cjs", ".eslintrc.json", ".eslintrc.yaml", ".eslintrc.yml",
	}
)

type eslint struct{ config.ESLint }

func eslintSource(settings config.ESLint) *source {
	e := eslint{settings}
	s := &source{
		name: "eslint", program: e.Bin, filetypes: eslintFiletypes,
		lint: e.lint, format: e.fixAll, actions: e.actions, check: checkStarts,
	}
	if e.Diagnostics {
		s.methods = append(s.methods, config.MethodDiagnostics)
	}
	if e.CodeActions {
		s.methods = append(s.methods, config.MethodCodeAction)
	}
	return s.definedBy(settings)
}

// eslintReport is the format json-with-metadata.
type eslintReport struct {
	Results []struct {
		Messages []eslintMessage `json:"messages"`
		// Output is present only if something was fixed.
		Output *string `json:"output"`
	} `json:"results"`
	Metadata struct {
		RulesMeta map[string]struct {
			Docs struct {
				URL string `json:"url"`
			} `json:"docs"`
		} `json:"rulesMeta"`
	} `json:"metadata"`
}

// eslintMessage counts lines and columns as tsserver does.
type eslintMessage struct {
	RuleID      string     `json:"ruleId"`
	Severity    int        `json:"severity"`
	Fatal       bool       `json:"fatal"`
	Message     string     `json:"message"`
	Line        int        `json:"line"`
	Column      int        `json:"column"`
	EndLine     int        `json:"endLine"`
	EndColumn   int        `json:"endColumn"`
	Fix         *eslintFix `json:"fix"`
	Suggestions []struct {
		Desc string    `json:"desc"`
		Fix  eslintFix `json:"fix"`
	} `json:"suggestions"`
}

type eslintFix struct {
	// Range is in UTF-16 offsets.
	Range [2]int `json:"range"`
	Text  string `json:"text"`
}

func (f eslintFix) splices(t *text.Text) []text.Splice {
	return []text.Splice{{Start: t.UTF16Offset(f.Range[0]), End: t.UTF16Offset(f.Range[1]), Text: f.Text}}
}

func (e eslint) run(ctx context.Context, j job, flags ...string) (report eslintReport, err error) {
	out, err := j.run(ctx, invocation{
		program: e.Bin, dir: j.workingDir(eslintConfigs), stdin: j.text.String(),
		args: slices.Concat(e.Args, flags, []string{"--format", "json-with-metadata", "--stdin", "--stdin-filename", j.file}),
	})
	if err != nil {
		return report, err
	}
	// Plugins and config files may print before and after the report.
	_, rest, found := strings.Cut("\n"+out.stdout, "\n"+`{"results":`)
	if !found {
		return report, cmp.Or(out.mustSucceed(), out.failure("printed no report"))
	}
	decoder := jsontext.NewDecoder(strings.NewReader(`{"results":`+rest), jsontext.AllowInvalidUTF8(true))
	if err := json.UnmarshalDecode(decoder, &report); err != nil {
		return report, fmt.Errorf("%s printed a report that cannot be read: %w", out.name, err)
	}
	return report, nil
}

func (e eslint) lint(ctx context.Context, j job) ([]finding, error) {
	if strings.Contains(filepath.ToSlash(j.file), "/node_modules/") {
		return nil, nil
	}
	report, err := e.run(ctx, j)
	var findings []finding
	for _, result := range report.Results {
		for _, m := range result.Messages {
			// Without either, it only says that the file is ignored.
			if m.Line > 0 || m.Fatal || m.RuleID != "" {
				findings = append(findings, m.finding(j.text, report.Metadata.RulesMeta[m.RuleID].Docs.URL))
			}
		}
	}
	return findings, err
}

func (m eslintMessage) finding(t *text.Text, link string) finding {
	f := finding{severity: lsp.DiagnosticSeverityError, message: m.Message, code: m.RuleID, link: link}
	if m.Severity == 1 {
		f.severity = lsp.DiagnosticSeverityWarning
	}
	f.start = t.LocationOffset(text.Location{Line: m.Line, Offset: m.Column})
	f.end = max(f.start, t.LocationOffset(text.Location{Line: m.EndLine, Offset: m.EndColumn}))
	if m.Fix != nil {
		f.fixes = append(f.fixes, action{
			title: fmt.Sprintf("Fix this %s problem", cmp.Or(m.RuleID, "ESLint")), preferred: true, edits: m.Fix.splices(t),
		})
	}
	for _, suggestion := range m.Suggestions {
		f.fixes = append(f.fixes, action{title: fmt.Sprintf("%s (%s)", suggestion.Desc, m.RuleID), edits: suggestion.Fix.splices(t)})
	}
	return f
}

// fixAll returns the text after all of ESLint's passes of fixes.
func (e eslint) fixAll(ctx context.Context, j job, _ *span) (string, error) {
	report, err := e.run(ctx, j, "--fix-dry-run")
	if err != nil {
		return "", err
	}
	for _, result := range report.Results {
		if i := slices.IndexFunc(result.Messages, func(m eslintMessage) bool { return m.Fatal }); i >= 0 {
			return "", fmt.Errorf("%s cannot fix the file: line %d: %s", filepath.Base(e.Bin), result.Messages[i].Line, result.Messages[i].Message)
		}
		if result.Output != nil {
			return *result.Output, nil
		}
	}
	return j.text.String(), nil
}

const titleFixAll = "Fix all auto-fixable ESLint problems"

func (e eslint) actions(ctx context.Context, q actionQuery) ([]action, error) {
	var actions []action
	fixable := false
	if q.only.Wants(kindQuickFix) {
		findings, err := q.findings(ctx)
		if err != nil {
			return nil, err
		}
		var disables []action
		for _, f := range findings {
			if f.start > q.selection.end || f.end < q.selection.start {
				continue
			}
			for _, fix := range f.fixes {
				fixable = fixable || fix.preferred
				actions = append(actions, fix.about(f))
			}
			if e.DisableComments && f.code != "" {
				disables = append(disables, disableActions(q.job.text, q.document.ScriptLanguage(), f)...)
			}
		}
		actions = append(actions, disables...)
	}

	switch named := len(q.only) > 0; {
	case !q.only.Wants(kindFixAll), !named && !fixable:
	case !named && q.client.ApplyEdit:
		// Most lists are only looked at, so the second run waits until it is picked.
		actions = append(actions, action{title: titleFixAll, kind: kindFixAll, command: commandFixAll})
	default:
		fixed, err := e.fixAll(ctx, q.job, nil)
		if err != nil {
			return actions, err
		}
		if edits := minimalEdits(q.job.text, fixed); len(edits) > 0 {
			actions = append(actions, action{title: titleFixAll, kind: kindFixAll, edits: edits})
		}
	}
	return actions, nil
}
