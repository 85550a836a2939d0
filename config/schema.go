package config

import (
	"reflect"
	"slices"
	"strings"
	"sync"
)

// field is a struct field that has a key.
type field struct {
	key   string
	index []int
	typ   reflect.Type
	tag   reflect.StructTag
}

// fieldsOf lists the keyed fields of t, looking through the structs that only group them.
func fieldsOf(t reflect.Type) []field {
	var fields []field
	for i := range t.NumField() {
		f := t.Field(i)
		if key := f.Tag.Get("key"); key != "" {
			fields = append(fields, field{key, f.Index, f.Type, f.Tag})
			continue
		}
		for _, inner := range fieldsOf(f.Type) {
			inner.key = join(f.Tag.Get("prefix"), inner.key)
			inner.index = slices.Concat(f.Index, inner.index)
			fields = append(fields, inner)
		}
	}
	return fields
}

var (
	languages = []string{"typescript", "javascript"}

	// schema gives the fields that each of our keys sets. A language's key
	// without its prefix sets both languages.
	schema = sync.OnceValue(func() map[string][]field {
		byKey := map[string][]field{}
		for _, f := range fieldsOf(reflect.TypeFor[Settings]()) {
			byKey[f.key] = []field{f}
			if shared, ok := cutLanguage(f.key); ok {
				byKey[shared] = append(byKey[shared], f)
			}
		}
		return byKey
	})

	// groups holds the keys that only hold other keys, such as "tsserver".
	groups = sync.OnceValue(func() map[string]bool {
		set := map[string]bool{}
		for key := range schema() {
			for i, c := range key {
				if c == '.' {
					set[key[:i]] = true
				}
			}
		}
		return set
	})
)

// cutLanguage removes a leading "typescript." or "javascript.".
func cutLanguage(key string) (string, bool) {
	first, rest, ok := strings.Cut(key, ".")
	if ok && slices.Contains(languages, first) {
		return rest, true
	}
	return key, false
}

// lookUp finds the entry for path or for its nearest ancestor, and returns
// what is left of path below it.
func lookUp[T any](table map[string]T, path string) (entry T, rest string, ok bool) {
	end := min(len(path), maxKeyLength)
	if end < len(path) {
		end = strings.LastIndexByte(path[:end], '.')
	}
	for ; end > 0; end = strings.LastIndexByte(path[:end], '.') {
		if entry, ok = table[path[:end]]; ok {
			return entry, strings.TrimPrefix(path[end:], "."), true
		}
	}
	return entry, "", false
}

// maxKeyLength exceeds the length of every key of every dialect.
const maxKeyLength = 200

func join(parent, child string) string {
	if parent == "" || child == "" {
		return parent + child
	}
	return parent + "." + child
}

// within reports whether path is parent or lies below it.
func within(path, parent string) bool {
	rest, ok := strings.CutPrefix(path, parent)
	return ok && (rest == "" || rest[0] == '.')
}
