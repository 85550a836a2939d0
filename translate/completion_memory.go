package translate

import (
	"bytes"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/complete"
	"github.com/tsferry/tsferry/internal/text"
)

const (
	// keepTime is how long one word's list serves. tsserver takes as long to announce a change on disk.
	keepTime = 2500 * time.Millisecond
	// An item resolves while its list is among an editor's latest.
	offersPerEditor   = 8
	rememberedEditors = 128
)

// candidates are tsserver's answer at one place, with all that it depended on.
type candidates struct {
	completionInfo
	view     *engine.View
	document *text.Document
	cursor   int
	epoch    uint64
}

// offer is a list as an editor got it.
type offer struct {
	id       uint64
	document *text.Document
	cursor   int
	items    []match
}

// lastOfferID is shared by all engines, so that none takes another's item for its own.
var lastOfferID atomic.Uint64

type completionMemory struct {
	mu      sync.Mutex
	editors *lru.Cache[int, *editorCompletions]
}

type editorCompletions struct {
	kept   *candidates
	offers []*offer
}

func newCompletionMemory() *completionMemory {
	editors, _ := lru.New[int, *editorCompletions](rememberedEditors) // It fails only for a size below 1.
	return &completionMemory{editors: editors}
}

func (m *completionMemory) with(session int, use func(*editorCompletions)) {
	m.mu.Lock()
	defer m.mu.Unlock()
	editor, known := m.editors.Get(session)
	if !known {
		editor = &editorCompletions{}
		m.editors.Add(session, editor)
	}
	use(editor)
}

func (m *completionMemory) keep(c *call, kept *candidates) {
	session := c.View.Session
	m.with(session, func(editor *editorCompletions) { editor.kept = kept })
	time.AfterFunc(keepTime, func() {
		m.with(session, func(editor *editorCompletions) {
			if editor.kept == kept {
				editor.kept = nil
			}
		})
	})
}

// recall gives the kept answer if nothing has happened since but more letters of its word.
func (m *completionMemory) recall(c *call, cursor int) (kept *candidates) {
	m.with(c.View.Session, func(editor *editorCompletions) { kept = editor.kept })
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
	return begun && complete.WordStart(after, cursor) == start && !complete.BeginsLiteral(before, start) &&
		(k.Word == nil || k.document.LocationOffset(k.Word.Start) == start) && !isPath(k.Entries[0].Kind) && k.Entries[0].Kind != "string"
}

func sameSurroundings(a, b *engine.View, edited string) bool {
	same := func(a, b *text.Document) bool { return a.Path == b.Path && (a.Text == b.Text || a.Path == edited) }
	return a.Settings == b.Settings && maps.EqualFunc(a.Plugins, b.Plugins, func(a, b jsontext.Value) bool { return bytes.Equal(a, b) }) &&
		slices.EqualFunc(a.Documents, b.Documents, same) && slices.EqualFunc(a.Neighbours, b.Neighbours, same)
}

func (m *completionMemory) remember(session int, made *offer) {
	made.id = lastOfferID.Add(1)
	m.with(session, func(editor *editorCompletions) {
		editor.offers = append(slices.Delete(editor.offers, 0, max(0, len(editor.offers)+1-offersPerEditor)), made)
	})
}

func (m *completionMemory) find(session int, id uint64) (found *offer) {
	m.with(session, func(editor *editorCompletions) {
		if i := slices.IndexFunc(editor.offers, func(o *offer) bool { return o.id == id }); i >= 0 {
			found = editor.offers[i]
		}
	})
	return found
}
