package native

import (
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/lazy"
)

// markup is documentation. The process always gives this form, as Markdown.
type markup struct {
	Kind  lsp.MarkupKind `json:"kind"`
	Value string         `json:"value"`
}

var (
	symbolLink = lazy.Regexp(`\[([^\]]*)\]\((?:file|untitled):[^)]*\)`)
	webLink    = lazy.Regexp(`\[([^\]]*)\]\((https?:[^)]*)\)`)
	tagName    = lazy.Regexp("^\\*(@\\w+)\\*(?: `([^`]*)`)?")
)

// adapt rewrites documentation, which may be nil, for an editor.
func (m *mapper) adapt(documentation *markup, markdown bool) {
	switch {
	case documentation == nil:
	case markdown:
		documentation.Value = m.respellLinks(documentation.Value)
	default:
		*documentation = markup{lsp.MarkupKindPlainText, plainText(documentation.Value)}
	}
}

// plainText removes the Markdown that TypeScript adds, and keeps what the comment's author wrote.
func plainText(markdown string) string {
	var lines []string
	fence := ""
	for line := range strings.SplitSeq(markdown, "\n") {
		switch ticks := line[:len(line)-len(strings.TrimLeft(line, "`"))]; {
		case fence == "" && len(ticks) >= 3:
			fence = ticks
		case fence != "" && strings.TrimSpace(line) == fence:
			fence, lines = "", append(lines, "")
		case fence != "":
			lines = append(lines, line)
		default:
			line = webLink().ReplaceAllString(symbolLink().ReplaceAllString(line, "$1"), "$1 ($2)")
			if tag := tagName().FindStringSubmatch(line); tag != nil {
				line = strings.TrimSpace(tag[1]+" "+tag[2]) + line[len(tag[0]):]
			}
			lines = append(lines, line)
		}
	}
	return strings.TrimSpace(strings.Join(lines, "\n"))
}
