package translate

import (
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/complete"
	"github.com/tsferry/tsferry/tsserver"
)

func wantsCall(content string, cursor int, m match, display tsserver.Parts) bool {
	// An imported function's kind is alias, and its display tells the rest.
	callable := slices.Contains([]string{"function", "local function", "method"}, m.Kind) ||
		m.Kind == "alias" && slices.Contains(display, tsserver.Part{Text: "function", Kind: "keyword"})
	// A source that ends in a slash is tsserver's mark on its own snippets, such as a method to declare.
	return callable && !m.IsSnippet && !m.IsImportStatement && !strings.HasSuffix(m.Source, "Snippet/") && complete.MayCall(content, cursor)
}

// callSnippet has a placeholder for each required parameter of the displayed signature.
func callSnippet(name string, display tsserver.Parts) string {
	required, optional := parametersOf(display)
	return complete.CallSnippet(name, required, optional)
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
