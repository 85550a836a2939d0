package editor

import (
	"fmt"
	"unicode/utf16"
	"unicode/utf8"
)

// Encoding is the unit in which columns are counted.
type Encoding string

// LSP's position encodings.
const (
	UTF8  Encoding = "utf-8"
	UTF16 Encoding = "utf-16"
	UTF32 Encoding = "utf-32"
)

// step moves a position over the character, or CRLF, that begins text, and
// returns how many bytes that was.
func (enc Encoding) step(pos *Position, text string) int {
	r, size := utf8.DecodeRuneInString(text)
	switch {
	case r == '\r' || r == '\n':
		*pos = Position{Line: pos.Line + 1}
		if r == '\r' && len(text) > 1 && text[1] == '\n' {
			return 2
		}
	case enc == UTF8:
		pos.Character += size
	case enc == UTF32:
		pos.Character++
	default:
		pos.Character += utf16.RuneLen(r)
	}
	return size
}

// Position converts a byte offset.
func (enc Encoding) Position(text string, offset int) Position {
	var pos Position
	for at := 0; at < offset; {
		at += enc.step(&pos, text[at:])
	}
	return pos
}

// Range converts two byte offsets.
func (enc Encoding) Range(text string, start, end int) Range {
	return Range{enc.Position(text, start), enc.Position(text, end)}
}

// Offset converts a position to bytes. It never clamps: a position past a
// line's end or inside a character is an error.
func (enc Encoding) Offset(text string, want Position) (int, error) {
	var pos Position
	at := 0
	for pos.Before(want) && at < len(text) {
		at += enc.step(&pos, text[at:])
	}
	if pos != want {
		return 0, fmt.Errorf("the text has no %s position %d:%d", enc, want.Line, want.Character)
	}
	return at, nil
}

// Offsets converts a range to bytes, as strictly as Offset.
func (enc Encoding) Offsets(text string, r Range) (start, end int, err error) {
	if r.End.Before(r.Start) {
		return 0, 0, fmt.Errorf("range %v ends before it starts", r)
	}
	if start, err = enc.Offset(text, r.Start); err != nil {
		return 0, 0, err
	}
	end, err = enc.Offset(text, r.End)
	return start, end, err
}
