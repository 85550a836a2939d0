package tools

import (
	"cmp"
	"fmt"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/text"
)

var (
	// The groups of these two end where another rule can be added.
	lineDirective = lazy.Regexp(`^(\s*(?://|\{?/\*|<!--)\s*eslint-disable-next-line\s+[\w@][\w@/-]*(?:\s*,\s*[\w@/-]+)*)`)
	fileDirective = lazy.Regexp(`^(/\*\s*eslint-disable\s+[\w@][\w@/-]*(?:\s*,\s*[\w@/-]+)*)`)

	scriptTag = lazy.Regexp(`<script\b[^>]*>[ \t]*\r?\n|</script>`)
	jsxLine   = lazy.Regexp(`^(<.*[^=]>|</?>|/?>|\{.*\}|\)+\})$`)
)

// disableActions offers comments that turn a finding's rule off. Language is
// empty for a component file, such as Vue's.
func disableActions(t *text.Text, language string, f finding) []action {
	var actions []action
	add := func(scope string, offset int, comment string) {
		actions = append(actions, action{
			title: fmt.Sprintf("Disable %s for %s", f.code, scope),
			edits: []text.Splice{{Start: offset, End: offset, Text: comment}},
		}.about(f))
	}
	lineStart := func(line int) int { return t.OffsetOf(lsp.Position{Line: uint32(line)}, text.UTF8) }
	line := int(t.PositionOf(f.start, text.UTF8).Line)
	current, before := t.Line(line), t.String()[:lineStart(line)]
	ending := cmp.Or(t.LineEnding(), "\n")

	top, inMarkup := 0, false
	if language == "" && !strings.HasPrefix(t.String(), "---") {
		tags := scriptTag().FindAllStringIndex(before, -1)
		if inMarkup = len(tags) == 0 || strings.HasPrefix(before[tags[len(tags)-1][0]:], "</"); !inMarkup {
			top = tags[len(tags)-1][1]
		}
	} else if strings.HasPrefix(t.String(), "#!") || language == "" {
		top = lineStart(1)
	}

	form := "// %s"
	if inMarkup {
		form = "<!-- %s -->"
	} else if strings.HasSuffix(language, "react") && isJSXChild(before, current) {
		form = "{/* %s */}"
	}
	indent := current[:len(current)-len(strings.TrimLeft(current, " \t"))]
	switch existing := lineDirective().FindString(t.Line(max(line-1, 0))); {
	case line > 0 && existing != "":
		add("this line", lineStart(line-1)+len(existing), ", "+f.code)
	case len(before) >= top && !endsInsideLiteral(before[top:]):
		add("this line", len(before), indent+fmt.Sprintf(form, "eslint-disable-next-line "+f.code)+ending)
	}

	if existing := fileDirective().FindString(t.String()[top:]); existing != "" {
		add("this file", top+len(existing), ", "+f.code)
	} else if inMarkup {
		add("this file", top, "<!-- eslint-disable "+f.code+" -->"+ending)
	} else {
		add("this file", top, "/* eslint-disable "+f.code+" */"+ending)
	}
	return actions
}

// isJSXChild guesses whether a line stands between JSX tags, where a line
// comment would be shown as text.
func isJSXChild(before, current string) bool {
	before, current = strings.TrimSpace(before), strings.TrimSpace(current)
	previous := strings.TrimSpace(before[strings.LastIndexAny(before, "\r\n")+1:])
	switch {
	case strings.HasPrefix(current, "</"):
		return true
	case strings.HasPrefix(current, "<"), strings.HasPrefix(current, "{"):
		return jsxLine().MatchString(previous) || strings.HasSuffix(previous, ">") && !strings.HasSuffix(previous, "=>")
	}
	// Text after a closed element looks too much like the next statement.
	return strings.HasPrefix(previous, "<") && strings.HasSuffix(previous, ">") && !strings.HasSuffix(previous, "/>") &&
		!strings.HasSuffix(previous, "=>") && !strings.Contains(previous, "</")
}

var closedTokens = lazy.Regexp("(?s)//[^\r\n]*|/\\*.*?\\*/|'(?:[^'\\\\\r\n]|\\\\.)*'|\"(?:[^\"\\\\\r\n]|\\\\.)*\"|`(?:[^`\\\\]|\\\\.)*`|(`|/\\*)")

// endsInsideLiteral reports an open template string or block comment, whose
// text a comment would change.
func endsInsideLiteral(code string) bool {
	for _, match := range closedTokens().FindAllStringSubmatchIndex(code, -1) {
		if match[2] >= 0 {
			return true
		}
	}
	return false
}
