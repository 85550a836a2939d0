package text

import lsp "go.lsp.dev/protocol"

// Location is a place in tsserver's coordinates.
type Location struct {
	Line   int `json:"line"`
	Offset int `json:"offset"`
}

// Span is a range in tsserver's coordinates.
type Span struct {
	Start Location `json:"start"`
	End   Location `json:"end"`
}

// Before orders locations.
func (l Location) Before(other Location) bool {
	return l.Line < other.Line || l.Line == other.Line && l.Offset < other.Offset
}

// Contains includes both ends.
func (s Span) Contains(other Span) bool {
	return !other.Start.Before(s.Start) && !s.End.Before(other.End)
}

// WithoutText converts a span of a file that cannot be read. It is exact for UTF-16 and text without U+2028.
func (s Span) WithoutText() lsp.Range {
	position := func(l Location) lsp.Position {
		return lsp.Position{Line: uint32(max(l.Line-1, 0)), Character: uint32(max(l.Offset-1, 0))}
	}
	return lsp.Range{Start: position(s.Start), End: position(s.End)}
}
