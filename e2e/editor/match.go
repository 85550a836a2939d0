package editor

import (
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
)

// Match says how a value differs from a pattern, or returns nil. Both may be
// JSON or anything that marshals. e2e/README.md lists the patterns.
func Match(value, pattern any) error {
	return match("result", Decode(value), Decode(pattern))
}

func match(path string, got, want any) error {
	ok := false
	switch want := want.(type) {
	case map[string]any:
		return matchObject(path, got, want)
	case []any:
		list, isList := got.([]any)
		if ok = isList && len(list) == len(want); ok {
			for i := range want {
				if err := match(fmt.Sprintf("%s.%d", path, i), list[i], want[i]); err != nil {
					return err
				}
			}
		}
	case string:
		text, isText := got.(string)
		part, isPart := strings.CutPrefix(want, "~")
		ok = isText && text == want || isText && isPart && strings.Contains(text, part) || want == "$any" && got != nil
	default:
		ok = got == want
	}
	if !ok {
		return mismatch(path, got, want)
	}
	return nil
}

func mismatch(path string, got, want any) error {
	return fmt.Errorf("%s is %s\nwant %s", path, clip(string(Encode(got)), 3000), Encode(want))
}

func matchObject(path string, got any, want map[string]any) error {
	object, isObject := got.(map[string]any)
	if len(want) == 0 && !isObject {
		return mismatch(path, got, want)
	}
	for _, key := range slices.Sorted(maps.Keys(want)) {
		switch {
		case strings.HasPrefix(key, "$"):
			if !holds(key, got, want[key]) {
				return mismatch(path, got, map[string]any{key: want[key]})
			}
		case !isObject:
			return mismatch(path, got, want)
		default:
			if err := match(path+"."+key, object[key], want[key]); err != nil {
				return err
			}
		}
	}
	return nil
}

func matches(got, want any) bool { return match("", got, want) == nil }

// holds evaluates one operator. It panics on a pattern that is itself wrong, so
// that a misspelling under $not cannot pass.
func holds(operator string, got, operand any) bool {
	list, isList := got.([]any)
	text, isText := got.(string)
	number, isNumber := got.(float64)
	fits := func(want any) bool { return matches(got, want) }
	inList := func(want any) bool {
		return slices.ContainsFunc(list, func(item any) bool { return matches(item, want) })
	}
	switch operator {
	case "$has":
		return isList && all(operand.([]any), inList)
	case "$none":
		return (isList || got == nil) && !slices.ContainsFunc(operand.([]any), inList)
	case "$set":
		return isList && len(list) == len(operand.([]any)) && pairOff(list, operand.([]any))
	case "$each":
		return isList && all(list, func(item any) bool { return matches(item, operand) })
	case "$len":
		return (isList || isText) && matches(float64(len(list)+len(text)), operand)
	case "$min":
		return isNumber && number >= operand.(float64)
	case "$max":
		return isNumber && number <= operand.(float64)
	case "$regexp":
		return isText && regexp.MustCompile(operand.(string)).MatchString(text)
	case "$exact":
		return reflect.DeepEqual(got, operand)
	case "$not":
		return !fits(operand)
	case "$and":
		return all(operand.([]any), fits)
	case "$or":
		return slices.ContainsFunc(operand.([]any), fits)
	case "$deep":
		return anywhere(got, func(inner any) bool { return matches(inner, operand) })
	}
	panic("unknown operator in a pattern: " + operator)
}

func all(list []any, ok func(any) bool) bool {
	return !slices.ContainsFunc(list, func(item any) bool { return !ok(item) })
}

// pairOff reports whether each pattern can have an item of its own.
func pairOff(items, patterns []any) bool {
	if len(patterns) == 0 {
		return true
	}
	for i, item := range items {
		if matches(item, patterns[0]) && pairOff(slices.Concat(items[:i], items[i+1:]), patterns[1:]) {
			return true
		}
	}
	return false
}

// anywhere reports whether ok holds for a value or anything inside it.
func anywhere(value any, ok func(any) bool) bool {
	children, _ := value.([]any)
	if object, isObject := value.(map[string]any); isObject {
		children = slices.Collect(maps.Values(object))
	}
	return ok(value) || slices.ContainsFunc(children, func(child any) bool { return anywhere(child, ok) })
}

func clip(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	return fmt.Sprintf("%s... (%d bytes)", strings.ToValidUTF8(text[:limit], ""), len(text))
}
