package native

import (
	"cmp"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/complete"
	"github.com/tsferry/tsferry/internal/text"
)

const (
	// wordTime is how long one answer serves, for changes that we do not see.
	wordTime = 5 * time.Second
)

// origin is where the process was asked. Its ranges lie in that text.
type origin struct {
	document *text.Document
	cursor   int
}

// span is an edit's once the word has grown to cursor; a nil edit stands for the word.
// It always reaches the cursor, while the process's own stops at the dot that becomes "?.".
func (o origin) span(edit *entryEdit, cursor int) complete.Span {
	content := o.document.String()
	span := complete.Span{Start: complete.WordStart(content, o.cursor), InsertEnd: o.cursor, ReplaceEnd: complete.WordEnd(content, o.cursor)}
	if edit != nil && (edit.Range != nil || edit.Insert != nil && edit.Replace != nil) {
		offset := func(p lsp.Position) int { return o.document.OffsetOf(p, text.UTF16) }
		insert, replace := cmp.Or(edit.Range, edit.Insert), cmp.Or(edit.Range, edit.Replace)
		span = complete.Span{Start: min(offset(insert.Start), o.cursor), InsertEnd: max(offset(insert.End), o.cursor), ReplaceEnd: max(offset(replace.End), o.cursor)}
	}
	span.InsertEnd += cursor - o.cursor
	span.ReplaceEnd += cursor - o.cursor
	return span
}

// candidates are the process's answer, with all that it depended on.
type candidates struct {
	entries
	origin
	view  *engine.View
	disk  diskVersion
	asked time.Time
}

// offer is a completion list as an editor got it.
type offer struct {
	id       uint64
	document *text.Document
	cursor   int
	origin   origin
	word     complete.Span
	entries  []entry
}

func (o *offer) spanOf(e *entry) complete.Span {
	if e.Edit == nil {
		return o.word
	}
	return o.origin.span(e.Edit, o.cursor)
}

type offers struct {
	recent complete.Offers[*offer]
	// last is the answer that the latest offer was cut from.
	last atomic.Pointer[candidates]
}

func (o *offers) remember(session int, made *offer, from *candidates) {
	made.id = o.recent.Add(session, made)
	o.last.Store(from)
}

// continued gives the last answer if nothing has happened since but more letters of its word.
func (o *offers) continued(r *request, cursor int) *candidates {
	last := o.last.Load()
	if last == nil || last.IsIncomplete || last.view.Settings != r.View.Settings || last.document.Path != r.Document.Path ||
		last.disk != r.engine.disk.version() || time.Since(last.asked) > wordTime {
		return nil
	}
	unchanged := func(a, b *text.Document) bool { return a.Text == b.Text || a == last.document && b == r.Document }
	if !slices.EqualFunc(last.view.Documents, r.View.Documents, unchanged) || !slices.EqualFunc(last.view.Neighbours, r.View.Neighbours, unchanged) {
		return nil
	}
	before, after := last.document.String(), r.Document.String()
	start := complete.WordStart(before, last.cursor)
	typedOn := cursor > last.cursor && strings.HasPrefix(after, before[:last.cursor]) && after[cursor:] == before[last.cursor:]
	// A first letter can change how the place is parsed, and in a string any letter can change the list.
	if !typedOn || start == last.cursor || complete.WordStart(after, cursor) != start || complete.BeginsLiteral(before, start) {
		return nil
	}
	return last
}
