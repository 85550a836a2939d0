package complete

import (
	"strings"
	"unicode"
	"unicode/utf8"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
)

// IsIdentifierPart follows JavaScript's rule.
func IsIdentifierPart(r rune) bool {
	return r == '_' || r == '$' || r == '\u200C' || r == '\u200D' || unicode.In(r, unicode.L, unicode.Nl, unicode.Nd, unicode.Mn, unicode.Mc, unicode.Pc)
}

// WordStart includes a private name's "#".
func WordStart(content string, cursor int) int {
	return len(strings.TrimSuffix(strings.TrimRightFunc(content[:cursor], IsIdentifierPart), "#"))
}

// WordEnd finds the end of the word that the cursor is in.
func WordEnd(content string, cursor int) int {
	return len(content) - len(strings.TrimLeftFunc(content[cursor:], IsIdentifierPart))
}

// BeginsLiteral reports that offset follows a quote or a path's slash.
func BeginsLiteral(content string, offset int) bool {
	last, _ := utf8.DecodeLastRuneInString(content[:offset])
	return strings.ContainsRune("'\"`/", last)
}

// Span holds the offsets of what accepting an item replaces. Inserting ends at InsertEnd, and replacing at ReplaceEnd.
type Span struct{ Start, InsertEnd, ReplaceEnd int }

// Acceptance is an item's edit. LSP wants it on the cursor's line, so what it covers of others is deleted beside it.
func Acceptance(document *text.Document, cursor int, m Span, newText string, insertReplace bool) (edit lsp.CompletionItemTextEdit, beside []lsp.TextEdit) {
	lineStart, lineEnd := document.LineAround(cursor)
	if m.Start < lineStart {
		beside = append(beside, lsp.TextEdit{Range: document.Range(m.Start, lineStart)})
	}
	if m.InsertEnd > lineEnd {
		beside = append(beside, lsp.TextEdit{Range: document.Range(lineEnd, m.InsertEnd)})
	}
	start := max(m.Start, lineStart)
	insert, replace := document.Range(start, min(m.InsertEnd, lineEnd)), document.Range(start, min(m.ReplaceEnd, lineEnd))
	if newText = text.WithLineEnding(newText, document.LineEnding()); insertReplace && insert != replace {
		return &lsp.InsertReplaceEdit{NewText: newText, Insert: insert, Replace: replace}, beside
	}
	return &lsp.TextEdit{Range: insert, NewText: newText}, beside
}
