package text

import (
	"slices"
	"strings"

	lsp "go.lsp.dev/protocol"
)

// Change is one of didChange's. Without a range it is the whole text.
type Change struct {
	Range *lsp.Range `json:"range"`
	Text  string     `json:"text"`
}

// Changed applies changes in turn, each in the coordinates that the last one left.
func (t *Text) Changed(changes []Change, e Encoding) *Text {
	for i, change := range slices.Backward(changes) {
		if change.Range == nil {
			t, changes = New(change.Text), changes[i+1:]
			break
		}
	}
	switch len(changes) {
	case 0:
		return t
	case 1:
		return t.replace(*changes[0].Range, changes[0].Text, e)
	}
	buffer := gapBuffer{before: t.wholeLines()}
	for _, change := range changes {
		buffer.apply(change, e)
	}
	slices.Reverse(buffer.after)
	return New(strings.Join(append(buffer.before, buffer.after...), ""))
}

func (t *Text) replace(r lsp.Range, with string, e Encoding) *Text {
	start, end := t.OffsetOf(r.Start, e), t.OffsetOf(r.End, e)
	return t.Apply(Splice{Start: min(start, end), End: max(start, end), Text: with})
}

// wholeLines keeps their endings. The last has none, and may be empty.
func (t *Text) wholeLines() []string {
	starts := t.indexed().lines
	lines := make([]string, len(starts))
	for i, start := range starts {
		if lines[i] = t.content[start:]; i+1 < len(starts) {
			lines[i] = t.content[start:starts[i+1]]
		}
	}
	return lines
}

// gapBuffer holds lines around the last change, so that a formatter's thousands
// of changes cost their own lines and not the whole text each.
type gapBuffer struct {
	// after is in reverse order.
	before, after []string
}

// seek leaves count lines before the gap.
func (g *gapBuffer) seek(count int) {
	for last := len(g.before) - 1; last >= count; last-- {
		g.before, g.after = g.before[:last], append(g.after, g.before[last])
	}
	for last := len(g.after) - 1; len(g.before) < count; last-- {
		g.before, g.after = append(g.before, g.after[last]), g.after[:last]
	}
}

func (g *gapBuffer) apply(change Change, e Encoding) {
	r, lastLine := *change.Range, uint32(len(g.before)+len(g.after)-1)
	// The line above is taken too, as a new LF may join its CR.
	first := max(min(r.Start.Line, r.End.Line, lastLine), 1) - 1
	g.seek(int(min(max(r.Start.Line, r.End.Line), lastLine)) + 1)
	r.Start.Line, r.End.Line = r.Start.Line-first, r.End.Line-first
	lines := New(strings.Join(g.before[first:], "")).replace(r, change.Text, e).wholeLines()
	if len(g.after) > 0 {
		lines = lines[:len(lines)-1]
	}
	g.before = append(g.before[:first], lines...)
}
