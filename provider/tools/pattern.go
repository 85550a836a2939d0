package tools

import (
	"cmp"
	"context"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
)

// patternLinter reads a tool's output line by line with a regular expression.
type patternLinter struct {
	commandTool
	pattern *regexp.Regexp
}

// newPatternLinter relies on package config having checked the pattern and its groups.
func newPatternLinter(tool commandTool) patternLinter {
	return patternLinter{tool, regexp.MustCompile(tool.Pattern)}
}

var severities = map[string]lsp.DiagnosticSeverity{
	"warn": lsp.DiagnosticSeverityWarning, "warning": lsp.DiagnosticSeverityWarning, "hint": lsp.DiagnosticSeverityHint,
	"note": lsp.DiagnosticSeverityInformation, "info": lsp.DiagnosticSeverityInformation, "information": lsp.DiagnosticSeverityInformation,
}

func (l patternLinter) lint(ctx context.Context, j job) ([]finding, error) {
	out, err := l.run(ctx, j, l.stdin(j), false)
	if err != nil {
		return nil, err
	}
	report := out.stdout
	if l.UseStderr {
		report = out.stderr
	}
	var findings []finding
	matched, previous := false, ""
	for line := range strings.Lines(colourCodes().ReplaceAllString(strings.ToValidUTF8(report, "\uFFFD"), "")) {
		line = strings.TrimRight(line, "\r\n")
		if groups := l.pattern.FindStringSubmatch(line); groups != nil {
			matched = true
			if f, ok := l.read(j, groups, previous); ok && l.isAbout(j, out, groups) {
				findings = append(findings, f)
			}
		}
		previous = line
	}
	// Linters exit with 1 when they find something, and grep when it does not.
	if !matched && (out.status > 1 || out.status == 1 && strings.TrimSpace(out.stderr+out.stdout) != "") {
		return nil, out.mustSucceed()
	}
	return findings, nil
}

func (l patternLinter) read(j job, groups []string, previous string) (finding, bool) {
	number := func(group int) (uint32, bool) {
		n, err := strconv.Atoi(strings.TrimSpace(groups[group]))
		return uint32(min(max(n, 1), math.MaxInt32)), group > 0 && err == nil
	}
	line, ok := number(l.LineMatch)
	if !ok {
		return finding{}, false
	}
	first, ok := number(l.StartColMatch)
	if !ok {
		first = 1
	}
	last, ok := number(l.EndColMatch)
	if !ok || last < first {
		last = first
	}
	offset := func(column uint32) int {
		return j.text.OffsetOf(lsp.Position{Line: line - 1, Character: column}, text.UTF32)
	}
	f := finding{span: span{offset(first - 1), offset(last)}}
	if l.DescriptionMatch > 0 {
		f.message = groups[l.DescriptionMatch]
	} else if l.DescriptionMatch < 0 {
		f.message = previous
	}
	f.message = cmp.Or(strings.TrimSpace(f.message), "error")
	if l.SeverityMatch > 0 {
		f.severity = cmp.Or(severities[strings.ToLower(strings.TrimSpace(groups[l.SeverityMatch]))], lsp.DiagnosticSeverityError)
	}
	return f, true
}

var stdinNames = []string{"-", "stdin", "<stdin>", "/dev/stdin", "(standard input)"}

func (l patternLinter) isAbout(j job, out commandOutput, groups []string) bool {
	name := groups[l.FilenameMatch]
	if l.FilenameMatch == 0 || name == "" || l.UseStdin && slices.Contains(stdinNames, name) {
		return true
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(out.dir, name)
	}
	resolved := func(path string) string { return text.RealPath(text.CleanPath(path)) }
	return name == j.file || name == out.scratch || resolved(name) == resolved(j.file) ||
		out.scratch != "" && resolved(name) == resolved(out.scratch)
}
