package text

import (
	"strings"
	"unicode/utf8"
)

// Splice replaces the bytes from Start to End.
type Splice struct {
	Start, End int
	Text       string
}

// Apply returns the text after the splice.
func (t *Text) Apply(s Splice) *Text {
	return New(t.content[:s.Start] + s.Text + t.content[s.End:])
}

// Difference is the one splice that turns before into after. In neither text
// does it split a character or a CRLF.
func Difference(before, after string) Splice {
	shared := min(len(before), len(after))
	prefix := 0
	for prefix < shared && before[prefix] == after[prefix] {
		prefix++
	}
	for !isBoundary(before, prefix) || !isBoundary(after, prefix) {
		prefix--
	}
	suffix := 0
	for suffix < shared-prefix && before[len(before)-1-suffix] == after[len(after)-1-suffix] {
		suffix++
	}
	for suffix > 0 && (!isBoundary(before, len(before)-suffix) || !isBoundary(after, len(after)-suffix)) {
		suffix--
	}
	return Splice{Start: prefix, End: len(before) - suffix, Text: after[prefix : len(after)-suffix]}
}

func isBoundary(s string, offset int) bool {
	if offset == 0 || offset == len(s) {
		return true
	}
	return utf8.RuneStart(s[offset]) && (s[offset-1] != '\r' || s[offset] != '\n')
}

// Move maps an offset from before the splice to after it.
func (s Splice) Move(offset int) int {
	switch {
	case offset >= s.End:
		return offset + len(s.Text) - (s.End - s.Start)
	case offset > s.Start:
		return s.Start
	}
	return offset
}

// WithLineEnding rewrites every line ending in s. An empty ending changes nothing.
func WithLineEnding(s, ending string) string {
	if ending == "" || !strings.ContainsAny(s, "\r\n") {
		return s
	}
	s = strings.ReplaceAll(strings.ReplaceAll(s, "\r\n", "\n"), "\r", "\n")
	return strings.ReplaceAll(s, "\n", ending)
}
