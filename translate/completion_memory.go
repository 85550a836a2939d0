package translate

import (
	"bytes"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/complete"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

// keepTime is how long one word's list serves. tsserver takes as long to announce a change on disk.
const keepTime = 2500 * time.Millisecond

// origin is where a word was first asked about, with all that the answer depended on.
type origin struct {
	view     *engine.View
	state    *tsserver.State
	document *text.Document
	cursor   int
	trigger  string
	epoch    uint64
	asked    time.Time
}

func (o origin) location() tsserver.LocationArgs {
	return tsserver.LocationArgs{File: o.document.Path, Location: o.document.OffsetLocation(o.cursor)}
}

// candidates are tsserver's answer at an origin.
type candidates struct {
	completionInfo
	origin
	// typed is the word as it then stood. Names that do not match it may be missing.
	typed string
}

// offer is a list as an editor got it.
type offer struct {
	document *text.Document
	cursor   int
	items    []match
}

type completionMemory struct {
	// kept maps a session to its *candidates.
	kept   sync.Map
	offers complete.Offers[*offer]
}

func (m *completionMemory) keep(c *call, kept *candidates) {
	session := c.View.Session
	m.kept.Store(session, kept)
	time.AfterFunc(keepTime-time.Since(kept.asked), func() { m.kept.CompareAndDelete(session, kept) })
}

// recall gives the kept answer if nothing has happened since but more letters of its word.
func (m *completionMemory) recall(c *call, cursor int) *candidates {
	found, _ := m.kept.Load(c.View.Session)
	kept, _ := found.(*candidates)
	if kept == nil || kept.epoch != c.engine.pair.Epoch() || !kept.continuedBy(c.Document, cursor) || !sameSurroundings(kept.view, c.View, c.Document.Path) {
		return nil
	}
	return kept
}

func (k *candidates) continuedBy(document *text.Document, cursor int) bool {
	before, after := k.document.String(), document.String()
	if document.Path != k.document.Path || cursor <= k.cursor || len(after)-len(before) != cursor-k.cursor ||
		after[:k.cursor] != before[:k.cursor] || after[cursor:] != before[k.cursor:] {
		return false
	}
	start := complete.WordStart(before, k.cursor)
	// A first letter can change how the place is parsed, except after a dot. In a string any letter can change the list.
	begun := start < k.cursor || k.IsMember && strings.HasSuffix(before[:start], ".")
	return begun && strings.HasPrefix(after[start:cursor], k.typed) && complete.WordStart(after, cursor) == start && !complete.BeginsLiteral(before, start) &&
		(k.Word == nil || k.document.LocationOffset(k.Word.Start) == start) && !isPath(k.Entries[0].Kind) && k.Entries[0].Kind != "string"
}

func sameSurroundings(a, b *engine.View, edited string) bool {
	same := func(a, b *text.Document) bool { return a.Path == b.Path && (a.Text == b.Text || a.Path == edited) }
	return a.Settings == b.Settings && maps.EqualFunc(a.Plugins, b.Plugins, func(a, b jsontext.Value) bool { return bytes.Equal(a, b) }) &&
		slices.EqualFunc(a.Documents, b.Documents, same) && slices.EqualFunc(a.Neighbours, b.Neighbours, same)
}
