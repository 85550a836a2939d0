package config

import (
	"net/url"
	"reflect"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/internal/lazy"
)

// MarshalJSON writes the settings as the tsferry section that would give them,
// but with secrets hidden.
func (s Settings) MarshalJSON() ([]byte, error) {
	return json.Marshal(encode(reflect.ValueOf(s)), json.Deterministic(true), jsontext.AllowInvalidUTF8(true))
}

// encode is the reverse of decoder.decode.
func encode(v reflect.Value) any {
	switch v.Kind() {
	case reflect.Struct:
		object := map[string]any{}
		unset := newRecord(v.Type()).Elem()
		for _, f := range fieldsOf(v.Type()) {
			// An item of a list has only the keys that it was given.
			if v.Type() != reflect.TypeFor[Settings]() && reflect.DeepEqual(v.FieldByIndex(f.index).Interface(), unset.FieldByIndex(f.index).Interface()) {
				continue
			}
			parent, path := object, strings.Split(f.key, ".")
			for _, name := range path[:len(path)-1] {
				if parent[name] == nil {
					parent[name] = map[string]any{}
				}
				parent = parent[name].(map[string]any)
			}
			parent[path[len(path)-1]] = redact(f.tag, encode(v.FieldByIndex(f.index)))
		}
		return object
	case reflect.Map:
		object := map[string]any{}
		for key, member := range v.Seq2() {
			object[key.String()] = encode(member)
		}
		return object
	case reflect.Slice:
		if v.IsNil() {
			return nil
		}
		list := make([]any, v.Len())
		for i := range list {
			list[i] = encode(v.Index(i))
		}
		return list
	}
	if d, ok := v.Interface().(time.Duration); ok {
		return d.Seconds()
	}
	return v.Interface()
}

const hidden = "(hidden)"

var secretFlag = lazy.Regexp(`(?i)^[\w-]*(api-?_?key|token|secret|password)(=|$)`)

// redact hides what the tag says may be secret in a JSON value.
func redact(tag reflect.StructTag, value any) any {
	if address, ok := value.(string); ok && tag.Get("secret") == "url" {
		return RedactURL(address)
	}
	words, ok := value.([]any)
	if !ok || tag.Get("secret") == "" && tag.Get("args") == "" {
		return value
	}
	shown := make([]any, len(words))
	afterFlag := false
	for i, word := range words {
		text, _ := word.(string)
		flag := secretFlag().FindString(text)
		switch {
		case afterFlag || i > 0 && tag.Get("secret") != "":
			shown[i] = hidden
		case strings.HasSuffix(flag, "="):
			shown[i] = flag + hidden
		default:
			shown[i] = word
		}
		afterFlag = strings.HasPrefix(flag, "-") && !strings.HasSuffix(flag, "=")
	}
	return shown
}

// RedactURL returns an address without the parts that may hold a key.
func RedactURL(address string) string {
	u, err := url.Parse(address)
	if err != nil {
		return hidden
	}
	u.User, u.RawQuery, u.Fragment = nil, "", ""
	return u.String()
}
