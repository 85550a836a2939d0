package config

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// decoder turns JSON values into the typed values of fields. Its errors
// complete a sentence that begins with the key, and never quote a value that
// could be a secret.
type decoder struct {
	root, home string
	// report takes the faults that do not cost the whole key.
	report func(name string, err error)
}

func (d decoder) decode(name string, t reflect.Type, tag reflect.StructTag, value any) (reflect.Value, error) {
	var typed any
	var err error
	switch {
	case t == reflect.TypeFor[time.Duration]():
		typed, err = decodeDuration(tag, value)
	case t == reflect.TypeFor[Severity]():
		typed, err = decodeSeverity(value)
	case t.Kind() == reflect.Slice:
		return d.decodeList(name, t, tag, value)
	case t.Kind() == reflect.Struct:
		return d.decodeRecord(name, t, value)
	case t.Kind() == reflect.Int:
		typed, err = decodeInt(tag, value)
	case t.Kind() == reflect.String:
		typed, err = d.decodeString(tag, value)
	default:
		typed, err = decodeBool(value)
	}
	return reflect.ValueOf(typed), err
}

func mismatch(want string, value any) error {
	got := "null"
	switch value.(type) {
	case bool:
		got = "a boolean"
	case float64:
		got = "a number"
	case string:
		got = "a string"
	case []any:
		got = "a list"
	case map[string]any:
		got = "an object"
	}
	return fmt.Errorf("must be %s, not %s", want, got)
}

func decodeBool(value any) (bool, error) {
	b, ok := value.(bool)
	if !ok {
		return false, mismatch("true or false", value)
	}
	return b, nil
}

func minimum(tag reflect.StructTag) float64 {
	least, _ := strconv.ParseFloat(tag.Get("min"), 64)
	return least
}

func decodeInt(tag reflect.StructTag, value any) (int, error) {
	n, ok := value.(float64)
	if !ok {
		return 0, mismatch("a whole number", value)
	}
	if n != math.Trunc(n) || n < minimum(tag) || n > math.MaxInt32 {
		return 0, fmt.Errorf("must be a whole number from %v to %d, not %v", minimum(tag), math.MaxInt32, n)
	}
	return int(n), nil
}

func decodeDuration(tag reflect.StructTag, value any) (time.Duration, error) {
	const want = `seconds or a duration such as "5m"`
	const longest = 365 * 24 * time.Hour
	seconds, ok := value.(float64)
	if text, isText := value.(string); isText {
		parsed, err := time.ParseDuration(text)
		if err != nil {
			return 0, fmt.Errorf("must be %s, not %.40q", want, text)
		}
		seconds, ok = parsed.Seconds(), true
	}
	if !ok {
		return 0, mismatch(want, value)
	}
	if seconds < minimum(tag) || seconds > longest.Seconds() {
		return 0, fmt.Errorf("must be from %v seconds to a year, not %v seconds", minimum(tag), seconds)
	}
	return time.Duration(math.Round(seconds * float64(time.Second))), nil
}

var severities = map[string]Severity{
	"error": 1, "warning": 2, "warn": 2, "information": 3, "info": 3, "hint": 4,
	"1": 1, "2": 2, "3": 3, "4": 4,
}

func decodeSeverity(value any) (Severity, error) {
	if severity, ok := severities[strings.ToLower(fmt.Sprint(value))]; ok {
		return severity, nil
	}
	return 0, errors.New("must be error, warning, information, hint or 1 to 4")
}

func (d decoder) decodeString(tag reflect.StructTag, value any) (string, error) {
	if enum := tag.Get("enum"); enum != "" {
		return decodeEnum(strings.Split(enum, ","), value)
	}
	text, ok := value.(string)
	if !ok {
		// YAML reads the 0 of `[--max-warnings, 0]` as a number.
		n, isNumber := value.(float64)
		if _, isBool := value.(bool); tag.Get("args") != "" && isBool {
			return fmt.Sprint(value), nil
		} else if tag.Get("args") != "" && isNumber {
			return strconv.FormatFloat(n, 'f', -1, 64), nil
		}
		return "", mismatch("a string", value)
	}
	if pattern := tag.Get("match"); pattern != "" && !regexp.MustCompile(pattern).MatchString(text) {
		return "", fmt.Errorf("must be %s", tag.Get("want"))
	}
	return d.absolute(tag.Get("path"), text), nil
}

func decodeEnum(allowed []string, value any) (string, error) {
	want := "one of " + strings.Join(allowed, ", ")
	if value == false && (allowed[0] == None || allowed[0] == "off") {
		return allowed[0], nil
	}
	text, ok := value.(string)
	if !ok {
		return "", mismatch(want, value)
	}
	for _, name := range allowed {
		if strings.EqualFold(name, strings.ReplaceAll(text, "_", "")) || strings.EqualFold(name, text) {
			return name, nil
		}
	}
	return "", fmt.Errorf("must be %s, not %.40q", want, text)
}

// absolute resolves a path against the root. A program's bare name is left
// for a search of PATH.
func (d decoder) absolute(kind, path string) string {
	slashed := filepath.ToSlash(path)
	switch {
	case kind == "" || path == "" || filepath.IsAbs(path):
		return path
	case kind == "program" && (!strings.Contains(slashed, "/") || strings.HasPrefix(path, "$root(")):
		return path
	case d.home != "" && (slashed == "~" || strings.HasPrefix(slashed, "~/")):
		return filepath.Join(d.home, path[1:])
	}
	return filepath.Join(d.root, strings.TrimPrefix(path, "${workspaceFolder}"))
}

func (d decoder) decodeList(name string, t reflect.Type, tag reflect.StructTag, value any) (reflect.Value, error) {
	items, ok := value.([]any)
	if _, isText := value.(string); isText && tag.Get("enum") != "" {
		items, ok = []any{value}, true
	}
	if !ok && !isEmpty(value) {
		return reflect.Value{}, mismatch("a list", value)
	}
	list := reflect.MakeSlice(t, 0, len(items))
	for i, item := range items {
		itemName := fmt.Sprintf("%s[%d]", name, i)
		typed, err := d.decode(itemName, t.Elem(), tag, item)
		switch {
		case err == nil:
			list = reflect.Append(list, typed)
		case t.Elem().Kind() == reflect.Struct:
			d.report(itemName, err)
		default:
			return reflect.Value{}, fmt.Errorf("has an item that %w", err)
		}
	}
	return list, nil
}

// decodeRecord fails on any bad member: half of a command line must not run.
func (d decoder) decodeRecord(name string, t reflect.Type, value any) (reflect.Value, error) {
	members, ok := value.(map[string]any)
	if !ok {
		return reflect.Value{}, mismatch("an object", value)
	}
	members = maps.Clone(members)
	record := newRecord(t)
	for _, f := range fieldsOf(t) {
		member := members[f.key]
		delete(members, f.key)
		if also := f.tag.Get("also"); also != "" && member == nil {
			member = members[also]
			delete(members, also)
		}
		if f.tag.Get("required") != "" && (member == nil || member == "" || isEmpty(member)) {
			return reflect.Value{}, fmt.Errorf("needs %q", f.key)
		}
		if member == nil {
			continue
		}
		typed, err := d.decode(join(name, f.key), f.typ, f.tag, member)
		if err != nil {
			return reflect.Value{}, fmt.Errorf("has a key %q that %w", f.key, err)
		}
		record.Elem().FieldByIndex(f.index).Set(typed)
	}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		d.report(join(name, key), errUnknown)
	}
	if r, ok := record.Interface().(interface{ validate() error }); ok {
		if err := r.validate(); err != nil {
			return reflect.Value{}, err
		}
	}
	return record.Elem(), nil
}

// newRecord returns a pointer to a struct of type t that holds its defaults.
func newRecord(t reflect.Type) reflect.Value {
	record := reflect.New(t)
	if r, ok := record.Interface().(interface{ setDefaults() }); ok {
		r.setDefaults()
	}
	return record
}

var errUnknown = errors.New("is not a setting")

// isEmpty reports `{}` and `[]`, which a Lua client cannot tell apart.
func isEmpty(value any) bool {
	switch v := value.(type) {
	case []any:
		return len(v) == 0
	case map[string]any:
		return len(v) == 0
	}
	return false
}
