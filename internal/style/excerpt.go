package style

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"
)

// excerptMargin is how many columns are shown on each side of the underline.
const excerptMargin = 80

// cells measures as terminals do outside East Asian legacy locales, whatever ours is.
var cells = runewidth.Condition{StrictEmojiNeutral: true}

// Excerpt shows the line of source that holds the offset start, numbered line,
// over an underline that reaches to the offset end or to the end of the line.
func (p Palette) Excerpt(source string, line, start, end int, colour func(string) string) string {
	first, last := strings.LastIndexAny(source[:start], "\r\n")+1, len(source)
	if i := strings.IndexAny(source[start:], "\r\n"); i >= 0 {
		last = start + i
	}
	end = min(end, last)
	show := func(s string) string { return Printable(strings.ReplaceAll(s, "\t", "    ")) }
	before := show(source[first:start])
	if excess := cells.StringWidth(before) - excerptMargin; excess > 0 {
		before = cells.TruncateLeft(before, excess, "…")
	}
	marked := cells.Truncate(show(source[start:end]), excerptMargin, "…")
	after := cells.Truncate(show(source[end:last]), excerptMargin, "…")

	number := strconv.Itoa(line)
	return fmt.Sprintf("%s %s\n%s %s%s\n",
		p.Dim("  "+number+" |"), before+marked+after,
		p.Dim("  "+strings.Repeat(" ", len(number))+" |"),
		strings.Repeat(" ", cells.StringWidth(before)), colour(strings.Repeat("~", max(1, cells.StringWidth(marked)))))
}
