package tsc

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/text"
)

// Diagnostic is one message of the compiler. In JSON it has nvim-tsc's shape.
type Diagnostic struct {
	Code int `json:"code"`
	// Path is absolute, or empty for a message about no file.
	Path string `json:"path"`
	// Line and Column count from 1, columns in UTF-16 units. Both are 0 without a place.
	Line   int `json:"lnum"`
	Column int `json:"col"`
	// Message has one string for each line, indented as the compiler did.
	Message []string `json:"message"`
	// Category is "error", "warning", "suggestion" or "message".
	Category string `json:"-"`
}

// CategoryError is the category that fails a check.
const CategoryError = "error"

// IsError reports whether d fails a check.
func (d Diagnostic) IsError() bool { return d.Category == CategoryError }

// Text returns the whole message.
func (d Diagnostic) Text() string { return strings.Join(d.Message, "\n") }

// token matches a name or number, a string on one line, or else one character.
var token = lazy.Regexp("^(?:[#@]?[\\pL\\pN\\pM_$]+|" +
	`"(?:[^"\\\r\n]|\\.)*"|'(?:[^'\\\r\n]|\\.)*'|` + "`(?:[^`\\\\\r\n]|\\\\.)*`|[^\r\n])")

// Span returns the offsets of the token that d points at. The compiler prints
// only where an error starts.
func (d Diagnostic) Span(source *text.Text) (start, end int) {
	start = source.LocationOffset(text.Location{Line: d.Line, Offset: d.Column})
	return start, start + len(token().FindString(source.String()[start:]))
}

// Merge returns the diagnostics of all lists in order of place, each once.
func Merge(lists ...[]Diagnostic) []Diagnostic {
	compare := func(a, b Diagnostic) int {
		return cmp.Or(strings.Compare(a.Path, b.Path), a.Line-b.Line, a.Column-b.Column, a.Code-b.Code, slices.Compare(a.Message, b.Message))
	}
	all := slices.Concat(lists...)
	slices.SortFunc(all, compare)
	return slices.CompactFunc(all, func(a, b Diagnostic) bool { return compare(a, b) == 0 })
}

// Detail says which lines of a message to keep.
type Detail string

// The last line of a chain is often the one that names the mismatch.
const (
	FullMessage Detail = "full"
	FirstLine   Detail = "first"
	LastLine    Detail = "last"
)

// Validate fails for a name that is no Detail. Empty means FullMessage.
func (d Detail) Validate() error {
	if !slices.Contains([]Detail{"", FullMessage, FirstLine, LastLine}, d) {
		return fmt.Errorf("%q is not one of full, first and last", string(d))
	}
	return nil
}

// Cut returns a copy of list with its messages shortened.
func (d Detail) Cut(list []Diagnostic) []Diagnostic {
	list = slices.Clone(list)
	for i, diagnostic := range list {
		switch lines := diagnostic.Message; d {
		case FirstLine:
			list[i].Message = lines[:1]
		case LastLine:
			list[i].Message = []string{strings.TrimSpace(lines[len(lines)-1])}
		}
	}
	return list
}
