package text

import (
	"cmp"
	"path"
	"strings"

	lsp "go.lsp.dev/protocol"
)

// Document is one immutable version of a file, as one editor sees it.
type Document struct {
	*Text
	// URI is the editor's own spelling.
	URI string
	// Path is the name that engines know it by; see [Names.Path].
	Path       string
	LanguageID string
	Version    int32
	Encoding   Encoding
	// Open is false for text that was read from disk.
	Open bool
}

// Offset converts an LSP position.
func (d *Document) Offset(p lsp.Position) int { return d.OffsetOf(p, d.Encoding) }

// Offsets converts an LSP range, putting a reversed one in order.
func (d *Document) Offsets(r lsp.Range) (start, end int) {
	start, end = d.Offset(r.Start), d.Offset(r.End)
	return min(start, end), max(start, end)
}

// Position converts an offset.
func (d *Document) Position(offset int) lsp.Position { return d.PositionOf(offset, d.Encoding) }

// Range converts two offsets.
func (d *Document) Range(start, end int) lsp.Range {
	return lsp.Range{Start: d.Position(start), End: d.Position(end)}
}

// PositionLocation converts from LSP to tsserver.
func (d *Document) PositionLocation(p lsp.Position) Location { return d.OffsetLocation(d.Offset(p)) }

// LocationPosition converts from tsserver to LSP.
func (d *Document) LocationPosition(l Location) lsp.Position { return d.Position(d.LocationOffset(l)) }

// RangeSpan converts from LSP to tsserver.
func (d *Document) RangeSpan(r lsp.Range) Span {
	start, end := d.Offsets(r)
	return Span{Start: d.OffsetLocation(start), End: d.OffsetLocation(end)}
}

// SpanRange converts from tsserver to LSP.
func (d *Document) SpanRange(s Span) lsp.Range {
	return d.Range(d.LocationOffset(s.Start), d.LocationOffset(s.End))
}

// Edit makes an LSP edit whose new text has this document's line ending.
func (d *Document) Edit(s Span, newText string) lsp.TextEdit {
	return lsp.TextEdit{Range: d.SpanRange(s), NewText: WithLineEnding(newText, d.LineEnding())}
}

// InMemory reports that no file on disk stands behind the document.
func (d *Document) InMemory() bool { return InMemory(d.Path) }

// IsRevision reports a view of some other state of a file, such as version
// control shows. Its imports do not resolve, so its errors would be false.
func (d *Document) IsRevision() bool {
	scheme, _, _ := strings.Cut(d.URI, ":")
	return d.InMemory() && scheme != "untitled" && scheme != "buffer"
}

// Language is ScriptLanguage, or else the editor's id.
func (d *Document) Language() string { return cmp.Or(d.ScriptLanguage(), d.LanguageID) }

// ScriptLanguage is one of TypeScript's four language ids, or "" for any
// other language. The extension decides when the editor's id is not standard.
func (d *Document) ScriptLanguage() string {
	switch d.LanguageID {
	case "typescript", "javascript":
		// Some editors have no separate mode for JSX.
		if byName := ScriptLanguageOf(d.Path); byName == d.LanguageID+"react" {
			return byName
		}
		return d.LanguageID
	case "typescriptreact", "typescript.tsx":
		return "typescriptreact"
	case "javascriptreact", "javascript.jsx":
		return "javascriptreact"
	}
	return ScriptLanguageOf(d.Path)
}

// ScriptLanguageOf is the language id that a file name implies, or "".
func ScriptLanguageOf(name string) string {
	switch strings.ToLower(path.Ext(name)) {
	case ".ts", ".mts", ".cts":
		return "typescript"
	case ".tsx":
		return "typescriptreact"
	case ".js", ".mjs", ".cjs":
		return "javascript"
	case ".jsx":
		return "javascriptreact"
	}
	return ""
}

// ExtensionsOf gives the file extensions, with their dots, that a plugin's language ids add.
func ExtensionsOf(languages []string) (extensions []string) {
	for _, language := range languages {
		if (&Document{LanguageID: language}).ScriptLanguage() == "" {
			extensions = append(extensions, "."+language)
		}
	}
	return extensions
}
