package translate

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/tsserver"
)

var (
	snippetEscaper = strings.NewReplacer(`\`, `\\`, "$", `\$`, "}", `\}`)
	// namesOnly matches the text before a function that is named and not called: in an import or export list, a JSX tag or a typeof.
	namesOnly = regexp.MustCompile(`(\b(import|export)\b[\w\s,$]*\{[^{}();=]*|</?([\w$]+\.)*|\btypeof\s+([\w$]+\.)*)$`)
)

func wantsCall(content string, cursor int, m match, display tsserver.Parts) bool {
	const lookBack = 2000
	// An imported function's kind is alias, and its display tells the rest.
	callable := slices.Contains([]string{"function", "local function", "method"}, m.Kind) ||
		m.Kind == "alias" && slices.Contains(display, tsserver.Part{Text: "function", Kind: "keyword"})
	following := strings.TrimLeft(content[wordEnd(content, cursor):], " \t")
	start := wordStart(content, cursor)
	// A source that ends in a slash is tsserver's mark on its own snippets, such as a method to declare.
	return callable && !m.IsSnippet && !m.IsImportStatement && !strings.HasSuffix(m.Source, "Snippet/") &&
		!strings.HasPrefix(following, "(") && !strings.HasPrefix(following, "<") && !beginsLiteral(content, start) &&
		!namesOnly.MatchString(content[max(start-lookBack, 0):start])
}

// callSnippet has a placeholder for each required parameter of the displayed signature.
func callSnippet(name string, display tsserver.Parts) string {
	required, optional := parametersOf(display)
	placeholders := make([]string, len(required))
	for i, parameter := range required {
		placeholders[i] = fmt.Sprintf("${%d:%s}", i+1, snippetEscaper.Replace(parameter))
	}
	arguments := strings.Join(placeholders, ", ")
	if optional {
		arguments += fmt.Sprintf("$%d", len(required)+1)
	}
	return snippetEscaper.Replace(name) + "(" + arguments + ")$0"
}

func parametersOf(display tsserver.Parts) (required []string, optional bool) {
	// The display opens with a kind in parentheses, as in "(method) ".
	if len(display) > 2 && display[0].Text == "(" {
		display = display[3:]
	}
	depth, listDepth := 0, -1
	for i, part := range display {
		switch {
		case part.Kind == "punctuation" && strings.Contains("([{<", part.Text):
			if depth++; depth == 1 && part.Text == "(" {
				listDepth = depth
			}
		case part.Kind == "punctuation" && strings.Contains(")]}>", part.Text):
			if depth--; depth < listDepth {
				return required, optional
			}
		case part.Kind != "parameterName" || depth != listDepth || part.Text == "this" || i+1 == len(display):
		case display[i+1].Text == "?" || display[i-1].Text == "...":
			optional = true
		default:
			required = append(required, part.Text)
		}
	}
	return required, optional
}
