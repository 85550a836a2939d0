package complete

import (
	"cmp"
	"slices"
	"strings"
)

// MaxImports bounds the names from other modules in a capped list. They are found by typing, not by browsing.
const MaxImports = 50

// Standing is what an entry is ranked by.
type Standing struct {
	Fit      Fit
	SortText string
	// Near names come from the scopes around the cursor.
	Near   bool
	Import bool
}

// tier puts first what must survive the cap.
func (s Standing) tier() int {
	switch {
	case s.Fit == Exact:
		return 0
	case s.Near:
		return 1
	}
	return 2
}

// Best orders matches in place and returns the first limit of them, or all for a limit of 0.
func Best[T any](matches []T, limit int, standing func(T) Standing) []T {
	slices.SortStableFunc(matches, func(first, second T) int {
		a, b := standing(first), standing(second)
		return cmp.Or(cmp.Compare(a.tier(), b.tier()), cmp.Compare(a.Fit, b.Fit), strings.Compare(a.SortText, b.SortText))
	})
	if limit <= 0 {
		return matches
	}
	best, imports := make([]T, 0, min(limit, len(matches))), 0
	for _, match := range matches {
		if standing(match).Import {
			if imports++; imports > MaxImports {
				continue
			}
		}
		if best = append(best, match); len(best) == limit {
			break
		}
	}
	return best
}
