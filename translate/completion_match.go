package translate

import (
	"github.com/tsferry/tsferry/internal/complete"
)

// match is an entry that fits, with the offsets of the current text that accepting it replaces.
type match struct {
	*completionEntry
	complete.Span
	fit complete.Fit
	// lead is what the range holds before the word, such as the dot that becomes "?.".
	lead string
}

func isPath(kind string) bool {
	return kind == "script" || kind == "directory" || kind == "external module name"
}

// matches filters, ranks and caps the candidates for the text as it is now.
func (c *call) matches(k *candidates, cursor int) []match {
	content, language := c.Document.String(), c.View.Language(c.Document)
	// The word has grown by this much since tsserver answered.
	grown := cursor - k.cursor
	start, end := complete.WordStart(content, cursor), complete.WordEnd(content, cursor)
	if k.Word != nil {
		if wordAt := k.document.LocationOffset(k.Word.Start); wordAt <= k.cursor {
			start, end = wordAt, max(k.document.LocationOffset(k.Word.End)+grown, cursor)
		}
	}
	var matches []match
	for i := range k.Entries {
		entry := &k.Entries[i]
		if isPath(entry.Kind) && !language.CompletePaths || entry.Kind == "warning" && !language.CompleteNames {
			continue
		}
		m := match{completionEntry: entry, Span: complete.Span{Start: start, InsertEnd: cursor, ReplaceEnd: end}}
		typedFrom := start
		if entry.Replaces != nil {
			m.Start = min(k.document.LocationOffset(entry.Replaces.Start), cursor)
			m.InsertEnd = max(k.document.LocationOffset(entry.Replaces.End)+grown, cursor)
			m.ReplaceEnd = m.InsertEnd
			if m.Start >= start || complete.BeginsLiteral(content, m.Start) {
				typedFrom = m.Start
			}
			m.lead = content[m.Start:typedFrom]
		} else if isPath(entry.Kind) {
			// The word is the whole path, of which an entry without a span completes only the last name.
			m.Start, m.ReplaceEnd = complete.WordStart(content, cursor), complete.WordEnd(content, cursor)
			typedFrom = m.Start
		}
		if m.fit = complete.FitOf(entry.Name, content[typedFrom:cursor]); m.fit != complete.NoFit {
			matches = append(matches, m)
		}
	}
	// tsserver's sortText for globals and keywords, which everything nearer sorts before.
	globals := "4"
	if c.since(4, 4) {
		globals = "15"
	}
	return complete.Best(matches, c.View.Settings.Completion.MaxItems, func(m match) complete.Standing {
		return complete.Standing{Fit: m.fit, SortText: m.SortText, Near: m.SortText < globals, Import: m.isImport()}
	})
}
