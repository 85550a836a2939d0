package engine

import (
	"slices"
	"strings"
)

// ActionKinds is the `only` of a request for code actions.
type ActionKinds []string

// KindWithin reports whether a kind of code action is parent or lies below it.
func KindWithin(kind, parent string) bool {
	return parent == "" || kind == parent || strings.HasPrefix(kind, parent+".")
}

// AsksFor reports whether the request names a kind or one above it.
func (only ActionKinds) AsksFor(kind string) bool {
	return slices.ContainsFunc(only, func(parent string) bool { return KindWithin(kind, parent) })
}

// Wants is AsksFor, but a request that names no kind wants all.
func (only ActionKinds) Wants(kind string) bool { return len(only) == 0 || only.AsksFor(kind) }
