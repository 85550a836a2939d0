package complete

import (
	"fmt"
	"strings"

	"github.com/tsferry/tsferry/internal/lazy"
)

var (
	snippetEscaper = strings.NewReplacer(`\`, `\\`, "$", `\$`, "}", `\}`)
	// namesOnly matches the text before a function that is named and not called: in an import or export list, a JSX tag or a typeof.
	namesOnly = lazy.Regexp(`(\b(import|export)\b[\w\s,$]*\{[^{}();=]*|</?([\w$]+\.)*|\btypeof\s+([\w$]+\.)*)$`)
)

// Escape keeps text literal in a snippet.
func Escape(s string) string { return snippetEscaper.Replace(s) }

// MayCall reports whether arguments may be added to the word at the cursor.
func MayCall(content string, cursor int) bool {
	const lookBack = 2000
	following := strings.TrimLeft(content[WordEnd(content, cursor):], " \t")
	start := WordStart(content, cursor)
	return !strings.HasPrefix(following, "(") && !strings.HasPrefix(following, "<") && !BeginsLiteral(content, start) &&
		!namesOnly().MatchString(content[max(start-lookBack, 0):start])
}

// CallSnippet has a placeholder for each required parameter, and a stop for any optional ones.
func CallSnippet(name string, required []string, optional bool) string {
	placeholders := make([]string, len(required))
	for i, parameter := range required {
		placeholders[i] = fmt.Sprintf("${%d:%s}", i+1, Escape(parameter))
	}
	arguments := strings.Join(placeholders, ", ")
	if optional {
		arguments += fmt.Sprintf("$%d", len(required)+1)
	}
	return Escape(name) + "(" + arguments + ")$0"
}
