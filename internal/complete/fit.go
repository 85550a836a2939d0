// Package complete holds what both engines do alike with completions: finding
// the typed word, matching names against it and shaping edits. It never asks
// TypeScript anything.
package complete

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Fit is how well a name matches what was typed; lower is better.
type Fit int

const (
	Exact Fit = iota
	Caseless
	Prefix
	CaselessPrefix
	Scattered
	NoFit
)

// FitOf accepts the typed letters in order if the first begins a word of the name, as tsserver does for imports.
func FitOf(name, typed string) Fit {
	switch {
	case typed == "":
		return Prefix
	case name == typed:
		return Exact
	case strings.EqualFold(name, typed):
		return Caseless
	case strings.HasPrefix(name, typed):
		return Prefix
	case len(name) > len(typed) && strings.EqualFold(name[:len(typed)], typed):
		return CaselessPrefix
	}
	previous, begun := ' ', false
	for _, r := range name {
		wanted, size := utf8.DecodeRuneInString(typed)
		beginsWord := !unicode.IsLetter(previous) && !unicode.IsDigit(previous) || unicode.IsLower(previous) && unicode.IsUpper(r)
		if (begun || beginsWord) && unicode.ToLower(r) == unicode.ToLower(wanted) {
			if typed, begun = typed[size:], true; typed == "" {
				return Scattered
			}
		}
		previous = r
	}
	return NoFit
}
