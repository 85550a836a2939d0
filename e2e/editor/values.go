package editor

import (
	"encoding/json"
	"fmt"
	"maps"
	"strconv"
	"strings"
)

// Decode turns anything that marshals, JSON included, into maps and slices.
// It panics on what does not, which is a mistake in the test.
func Decode(value any) (decoded any) {
	if err := json.Unmarshal(Encode(value), &decoded); err != nil {
		panic(err)
	}
	return decoded
}

// Encode marshals a value, and panics if that cannot be done.
func Encode(value any) JSON {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		panic(fmt.Sprintf("encoding %s: %v", value, err))
	}
	return JSON(strings.TrimSuffix(text.String(), "\n"))
}

// Lookup follows a dotted path of keys and indexes into a decoded value. It
// returns nil where the path leads nowhere.
func Lookup(value any, path string) any {
	if path == "" {
		return value
	}
	key, rest, _ := strings.Cut(path, ".")
	switch value := value.(type) {
	case map[string]any:
		if whole, ok := value[path]; ok {
			return whole
		}
		return Lookup(value[key], rest)
	case []any:
		if i, err := strconv.Atoi(key); err == nil && i >= 0 && i < len(value) {
			return Lookup(value[i], rest)
		}
	}
	return nil
}

// Overlay lays one decoded value over another. Objects merge, null removes a
// key that base has, and anything else replaces.
func Overlay(base, over any) any {
	under, ok := base.(map[string]any)
	changes, alsoOK := over.(map[string]any)
	if !ok || !alsoOK {
		return over
	}
	merged := maps.Clone(under)
	for key, value := range changes {
		if _, had := merged[key]; had && value == nil {
			delete(merged, key)
		} else {
			merged[key] = Overlay(merged[key], value)
		}
	}
	return merged
}

func overlayText(base any, over string) any {
	if strings.TrimSpace(over) == "" {
		return base
	}
	return Overlay(base, Decode(JSON(over)))
}

func isNull(raw JSON) bool { return len(raw) == 0 || string(raw) == "null" }

// asList makes a list of a result that may be a list, one value or null.
func asList(value any) []any {
	if list, ok := value.([]any); ok || value == nil {
		return list
	}
	return []any{value}
}
