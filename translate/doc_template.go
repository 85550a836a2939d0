package translate

import (
	"regexp"
	"strconv"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/complete"
	"github.com/tsferry/tsferry/internal/text"
)

var (
	commentOpening = regexp.MustCompile(`^([ \t]*)/\*\*[ \t]*$`)
	commentClosing = regexp.MustCompile(`^[ \t]*(\*+/)?[ \t]*$`)
	templateTag    = regexp.MustCompile(`(?m)^[ \t]*\* @.*?$`)
)

// docTemplate completes "/**" with the tags of the declaration below. It is nil anywhere else.
func docTemplate(c *call, cursor int) (*lsp.CompletionItem, error) {
	content := c.Document.String()
	lineStart, lineEnd := c.Document.LineAround(cursor)
	opening, rest := commentOpening.FindStringSubmatch(content[lineStart:cursor]), content[cursor:lineEnd]
	if opening == nil || !commentClosing.MatchString(rest) || !c.View.Language(c.Document).CompleteJSDocs {
		return nil, nil
	}
	// This line may open a comment that is already written.
	if !strings.Contains(rest, "/") && strings.HasPrefix(strings.TrimSpace(content[lineEnd:]), "*") {
		return nil, nil
	}
	// An unclosed comment would swallow the declaration, so tsserver is shown the text without it.
	indentation := opening[1]
	start := lineStart + len(indentation)
	without := *c.Document
	without.Text = c.Document.Apply(text.Splice{Start: start, End: lineEnd})
	bare := c.about(&without)
	template, err := ask[*insertion](bare, "docCommentTemplate", bare.atOffset(start))
	if template == nil {
		return nil, err
	}
	item := &lsp.CompletionItem{Label: "/** */", Kind: lsp.CompletionItemKindText, Detail: lsp.NewOptional("JSDoc comment")}
	item.FilterText.Set(content[start:cursor])
	newText := strings.TrimRight(template.NewText, " \t\r\n")
	if c.View.Client.Snippets {
		item.InsertTextFormat = lsp.InsertTextFormatSnippet
		newText = templateSnippet(newText, text.New(newText).UTF16Offset(template.CaretOffset), indentation)
	}
	item.TextEdit = &lsp.TextEdit{Range: c.Document.Range(start, lineEnd), NewText: text.WithLineEnding(newText, c.Document.LineEnding())}
	return item, nil
}

// templateSnippet stops at the summary and after each tag. It drops the indentation, which editors add to a snippet's lines.
func templateSnippet(template string, caret int, indentation string) string {
	snippet := complete.Escape(template[:caret]) + "$1" + complete.Escape(template[caret:])
	snippet = strings.ReplaceAll(text.WithLineEnding(snippet, "\n"), "\n"+indentation, "\n")
	stop := 1
	return templateTag.ReplaceAllStringFunc(snippet, func(line string) string {
		stop++
		return strings.TrimRight(line, " ") + " $" + strconv.Itoa(stop)
	})
}
