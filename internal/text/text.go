// Package text holds documents, their names and all position arithmetic. It
// never talks to an editor or an engine.
//
// The coordinate systems are:
//
//   - offset: bytes from the start of the UTF-8 text, from 0. Conversions go through it.
//   - lsp.Position: line and column from 0, in the negotiated [Encoding]. Lines end at LF, CRLF or CR.
//   - [Location]: tsserver's line and column from 1, in UTF-16 units. U+2028 and U+2029 also end a line.
//   - UTF-16 offset: tsserver's absolute positions, from 0.
//
// Whatever lies out of range is clamped, never rejected.
package text

import (
	"sort"
	"strings"
	"sync"
	"unicode/utf8"

	lsp "go.lsp.dev/protocol"
)

// Encoding is the unit in which an editor counts columns.
type Encoding uint8

// UTF16 is the zero value because it is LSP's default.
const (
	UTF16 Encoding = iota
	UTF8
	UTF32
)

func (e Encoding) String() string { return [...]string{"utf-16", "utf-8", "utf-32"}[e] }

func (e Encoding) width(r rune, size int) int {
	switch {
	case e == UTF8:
		return size
	case e == UTF16 && r > 0xFFFF:
		return 2
	}
	return 1
}

// Text is immutable. Its tables are built on first use.
type Text struct {
	content string

	once        sync.Once
	lines       []int32
	serverLines []int32
	// marks is nil for ASCII. Otherwise it bounds every scan, so that a
	// minified file's one line does not make conversions quadratic.
	marks []mark
}

// mark holds the units that precede one offset, by Encoding.
type mark [3]int32

const bytesPerMark = 128

// New wraps content, which must be UTF-8.
func New(content string) *Text { return &Text{content: content} }

func (t *Text) String() string { return t.content }

// Len is the size in bytes.
func (t *Text) Len() int { return len(t.content) }

// IsASCII reports that a column is the same in every encoding.
func (t *Text) IsASCII() bool { return t.indexed().marks == nil }

// LineCount counts LSP lines.
func (t *Text) LineCount() int { return len(t.indexed().lines) }

// Line returns an LSP line without its ending.
func (t *Text) Line(line int) string {
	start, end := t.lineBounds(t.indexed().lines, line)
	return t.content[start:end]
}

// LineAround gives the offsets of the LSP line that holds offset, without its ending.
func (t *Text) LineAround(offset int) (start, end int) {
	line, _ := t.placeIn(t.indexed().lines, offset, UTF8)
	return t.lineBounds(t.lines, line)
}

// LineEnding is the text's first line ending, or "" when it has only one line.
func (t *Text) LineEnding() string {
	lines := t.indexed().lines
	if len(lines) == 1 {
		return ""
	}
	_, end := t.lineBounds(lines, 0)
	return t.content[end:lines[1]]
}

// OffsetOf converts an LSP position.
func (t *Text) OffsetOf(p lsp.Position, e Encoding) int {
	return t.offsetIn(t.indexed().lines, int(p.Line), int(p.Character), e)
}

// PositionOf converts an offset to an LSP position.
func (t *Text) PositionOf(offset int, e Encoding) lsp.Position {
	line, column := t.placeIn(t.indexed().lines, offset, e)
	return lsp.Position{Line: uint32(line), Character: uint32(column)}
}

// LocationOffset converts a tsserver location.
func (t *Text) LocationOffset(l Location) int {
	return t.offsetIn(t.indexed().serverLines, max(l.Line-1, 0), max(l.Offset-1, 0), UTF16)
}

// OffsetLocation converts an offset to a tsserver location.
func (t *Text) OffsetLocation(offset int) Location {
	line, column := t.placeIn(t.indexed().serverLines, offset, UTF16)
	return Location{Line: line + 1, Offset: column + 1}
}

// OffsetUTF16 converts an offset to a UTF-16 offset.
func (t *Text) OffsetUTF16(offset int) int { return t.indexed().unitsBefore(t.clamp(offset), UTF16) }

// UTF16Offset converts a UTF-16 offset.
func (t *Text) UTF16Offset(units int) int { return t.indexed().offsetAfter(max(units, 0), UTF16) }

// Width is the length of s in the encoding's units.
func Width(s string, e Encoding) int {
	width := 0
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		width += e.width(r, size)
		s = s[size:]
	}
	return width
}

func (t *Text) clamp(offset int) int { return min(max(offset, 0), len(t.content)) }

func (t *Text) offsetIn(lines []int32, line, column int, e Encoding) int {
	start, end := t.lineBounds(lines, line)
	if column >= end-start {
		return end
	}
	return min(t.offsetAfter(t.unitsBefore(start, e)+column, e), end)
}

func (t *Text) placeIn(lines []int32, offset int, e Encoding) (line, column int) {
	offset = t.clamp(offset)
	line = sort.Search(len(lines), func(i int) bool { return int(lines[i]) > offset }) - 1
	start, end := t.lineBounds(lines, line)
	return line, t.unitsBefore(min(offset, end), e) - t.unitsBefore(start, e)
}

// lineBounds leaves the line's ending out.
func (t *Text) lineBounds(lines []int32, line int) (start, end int) {
	switch {
	case line >= len(lines):
		return len(t.content), len(t.content)
	case line == len(lines)-1:
		return int(lines[line]), len(t.content)
	}
	start, end = int(lines[line]), int(lines[line+1])
	if strings.HasSuffix(t.content[start:end], "\r\n") {
		return start, end - 2
	}
	_, size := utf8.DecodeLastRuneInString(t.content[:end])
	return start, end - size
}

func (t *Text) unitsBefore(offset int, e Encoding) int {
	if t.marks == nil {
		return offset
	}
	from := t.markBefore(offset, UTF8)
	return int(from[e]) + Width(t.content[from[UTF8]:offset], e)
}

// offsetAfter rounds down when the count ends inside a character.
func (t *Text) offsetAfter(units int, e Encoding) int {
	if t.marks == nil {
		return t.clamp(units)
	}
	from := t.markBefore(units, e)
	offset, left := int(from[UTF8]), units-int(from[e])
	for offset < len(t.content) {
		r, size := utf8.DecodeRuneInString(t.content[offset:])
		if left -= e.width(r, size); left < 0 {
			break
		}
		offset += size
	}
	return offset
}

func (t *Text) markBefore(units int, e Encoding) mark {
	return t.marks[sort.Search(len(t.marks), func(i int) bool { return int(t.marks[i][e]) > units })-1]
}

func (t *Text) indexed() *Text {
	t.once.Do(t.index)
	return t
}

func (t *Text) index() {
	s := t.content
	t.lines = make([]int32, 1, strings.Count(s, "\n")+1)
	var highBits byte
	for i := range len(s) {
		highBits |= s[i]
		if s[i] == '\n' || s[i] == '\r' && (i+1 == len(s) || s[i+1] != '\n') {
			t.lines = append(t.lines, int32(i+1))
		}
	}
	t.serverLines = t.lines
	if highBits >= utf8.RuneSelf {
		t.indexWideCharacters()
	}
}

func (t *Text) indexWideCharacters() {
	var here mark
	var separators []int32
	t.marks = append(make([]mark, 0, len(t.content)/bytesPerMark+1), here)
	for offset, r := range t.content {
		if here[UTF8] = int32(offset); here[UTF8]-t.marks[len(t.marks)-1][UTF8] >= bytesPerMark {
			t.marks = append(t.marks, here)
		}
		here[UTF16] += int32(UTF16.width(r, 0))
		here[UTF32]++
		if r == '\u2028' || r == '\u2029' {
			separators = append(separators, int32(offset+utf8.RuneLen(r)))
		}
	}
	if separators != nil {
		t.serverLines = append(separators, t.lines...)
		sort.Slice(t.serverLines, func(i, j int) bool { return t.serverLines[i] < t.serverLines[j] })
	}
}
