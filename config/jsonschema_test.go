package config

import (
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// node is a JSON schema. It allows unknown members, since keys may also be dotted or another tool's.
type node struct {
	Schema      string           `json:"$schema,omitzero"`
	Title       string           `json:"title,omitzero"`
	Description string           `json:"description,omitzero"`
	Type        any              `json:"type,omitzero"`
	Enum        []string         `json:"enum,omitzero"`
	Minimum     *float64         `json:"minimum,omitzero"`
	Default     any              `json:"default,omitzero"`
	AnyOf       []*node          `json:"anyOf,omitzero"`
	Items       *node            `json:"items,omitzero"`
	Required    []string         `json:"required,omitzero"`
	Properties  map[string]*node `json:"properties,omitzero"`
	Members     *node            `json:"additionalProperties,omitzero"`
}

func TestDocsSchemaIsCurrent(t *testing.T) {
	g := schemaGenerator{fieldComments(t)}
	top := g.object(reflect.ValueOf(*defaults()))
	top.Schema, top.Title = "http://json-schema.org/draft-07/schema#", "tsferry settings"
	g.addFields(top, reflect.ValueOf(defaultLanguage()))
	want, err := json.Marshal(top, json.Deterministic(true), jsontext.WithIndent("  "))
	if err != nil {
		t.Fatal(err)
	}
	if want = append(want, '\n'); *update {
		if err := os.WriteFile("settings.schema.json", want, 0o644); err != nil {
			t.Fatal(err)
		}
	} else if JSONSchema != string(want) {
		t.Error("config/settings.schema.json is stale; run: go test ./config -run Docs -update")
	}
}

type schemaGenerator struct{ comments map[reflect.StructTag]string }

func (g schemaGenerator) object(defaults reflect.Value) *node {
	object := &node{Type: "object", Properties: map[string]*node{}}
	g.addFields(object, defaults)
	return object
}

func (g schemaGenerator) addFields(object *node, defaults reflect.Value) {
	for _, f := range fieldsOf(defaults.Type()) {
		parent, path := object, strings.Split(f.key, ".")
		for _, name := range path[:len(path)-1] {
			if parent.Properties[name] == nil {
				parent.Properties[name] = &node{Type: "object", Properties: map[string]*node{}}
			}
			parent = parent.Properties[name]
		}
		n := g.of(f.typ, f.tag)
		n.Description = commentOn(g.comments, defaults, f)
		if f.tag.Get("trust") != "" {
			n.Description += " In a project's file it waits for `tsferry trust`."
		}
		if value := defaults.FieldByIndex(f.index); hasDefault(value) {
			n.Default = encode(value)
		}
		if also := f.tag.Get("also"); also != "" {
			parent.Properties[also] = n
		} else if f.tag.Get("required") != "" {
			parent.Required = append(parent.Required, f.key)
		}
		parent.Properties[path[len(path)-1]] = n
	}
}

func (g schemaGenerator) of(t reflect.Type, tag reflect.StructTag) *node {
	switch enum := tag.Get("enum"); {
	case t == reflect.TypeFor[time.Duration](), t == reflect.TypeFor[Severity]():
		return &node{Type: []string{"string", "number"}}
	case t.Kind() == reflect.Slice && enum != "":
		item := g.of(t.Elem(), tag)
		return &node{AnyOf: []*node{item, {Type: "array", Items: item}}}
	case t.Kind() == reflect.Slice:
		return &node{Type: "array", Items: g.of(t.Elem(), tag)}
	case t.Kind() == reflect.Struct:
		return g.object(newRecord(t).Elem())
	case t.Kind() == reflect.Map && t.Elem().Kind() == reflect.Struct:
		return &node{Type: "object", Members: g.of(t.Elem(), "")}
	case t.Kind() == reflect.Int:
		return &node{Type: "integer", Minimum: new(minimum(tag))}
	case enum != "":
		return &node{Enum: strings.Split(enum, ",")}
	case tag.Get("args") != "":
		return &node{Type: []string{"string", "number", "boolean"}}
	}
	return &node{Type: typeName(t, "")}
}
