package translate

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// fit is how well a name matches what was typed; lower is better.
type fit int

const (
	exactFit fit = iota
	caselessFit
	prefixFit
	caselessPrefixFit
	scatteredFit
	noFit
)

// fitOf accepts the typed letters in order if the first begins a word of the name, as tsserver does for imports.
func fitOf(name, typed string) fit {
	switch {
	case typed == "":
		return prefixFit
	case name == typed:
		return exactFit
	case strings.EqualFold(name, typed):
		return caselessFit
	case strings.HasPrefix(name, typed):
		return prefixFit
	case len(name) > len(typed) && strings.EqualFold(name[:len(typed)], typed):
		return caselessPrefixFit
	}
	previous, begun := ' ', false
	for _, r := range name {
		wanted, size := utf8.DecodeRuneInString(typed)
		beginsWord := !unicode.IsLetter(previous) && !unicode.IsDigit(previous) || unicode.IsLower(previous) && unicode.IsUpper(r)
		if (begun || beginsWord) && unicode.ToLower(r) == unicode.ToLower(wanted) {
			if typed, begun = typed[size:], true; typed == "" {
				return scatteredFit
			}
		}
		previous = r
	}
	return noFit
}

// match is an entry that fits, with the offsets of the current text that accepting it replaces.
type match struct {
	*completionEntry
	fit fit
	// Inserting ends at insertEnd, and replacing at replaceEnd.
	start, insertEnd, replaceEnd int
	// lead is what the range holds before the word, such as the dot that becomes "?.".
	lead string
}

func isPath(kind string) bool {
	return kind == "script" || kind == "directory" || kind == "external module name"
}

// matches filters and ranks the candidates for the text as it is now.
func (c *call) matches(k *candidates, cursor int) []match {
	content, language := c.Document.String(), c.View.Language(c.Document)
	// The word has grown by this much since tsserver answered.
	grown := cursor - k.cursor
	start, end := wordStart(content, cursor), wordEnd(content, cursor)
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
		m := match{completionEntry: entry, start: start, insertEnd: cursor, replaceEnd: end}
		typedFrom := start
		if entry.Replaces != nil {
			m.start = min(k.document.LocationOffset(entry.Replaces.Start), cursor)
			m.insertEnd = max(k.document.LocationOffset(entry.Replaces.End)+grown, cursor)
			m.replaceEnd = m.insertEnd
			if m.start >= start || beginsLiteral(content, m.start) {
				typedFrom = m.start
			}
			m.lead = content[m.start:typedFrom]
		} else if isPath(entry.Kind) {
			// The word is the whole path, of which an entry without a span completes only the last name.
			m.start, m.replaceEnd = wordStart(content, cursor), wordEnd(content, cursor)
			typedFrom = m.start
		}
		if m.fit = fitOf(entry.Name, content[typedFrom:cursor]); m.fit != noFit {
			matches = append(matches, m)
		}
	}
	slices.SortStableFunc(matches, c.byRank())
	return matches
}

// byRank puts first what must survive the cap: exact matches, then the names of the scopes around.
func (c *call) byRank() func(a, b match) int {
	// tsserver's sortText for globals and keywords, which everything nearer sorts before.
	globals := "4"
	if c.since(4, 4) {
		globals = "15"
	}
	tier := func(m match) int {
		switch {
		case m.fit == exactFit:
			return 0
		case m.SortText < globals:
			return 1
		}
		return 2
	}
	return func(a, b match) int {
		return cmp.Or(cmp.Compare(tier(a), tier(b)), cmp.Compare(a.fit, b.fit), strings.Compare(a.SortText, b.SortText))
	}
}
