package config

import (
	"encoding/json"
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

var update = flag.Bool("update", false, "rewrite settings.schema.json and the generated part of docs/settings.md")

const (
	docsPath   = "../docs/settings.md"
	docsMarker = "<!-- Generated from package config: go test ./config -run Docs -update -->\n"
)

func TestDocsAreCurrent(t *testing.T) {
	current, err := os.ReadFile(docsPath)
	if err != nil {
		t.Fatal(err)
	}
	prose, _, _ := strings.Cut(string(current), docsMarker)
	want := prose + docsMarker + generateDocs(t)
	if *update {
		if err := os.WriteFile(docsPath, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if string(current) != want {
		t.Error("docs/settings.md is stale; run: go test ./config -run Docs -update")
	}
}

type page struct {
	strings.Builder
	t *testing.T
	// comments holds each field's comment by its tag.
	comments map[reflect.StructTag]string
}

func generateDocs(t *testing.T) string {
	p := &page{t: t, comments: fieldComments(t)}
	settings, language := reflect.ValueOf(*defaults()), reflect.ValueOf(defaultLanguage())
	general := slices.DeleteFunc(fieldsOf(settings.Type()), func(f field) bool {
		_, perLanguage := cutLanguage(f.key)
		return perLanguage
	})
	group := func(title, intro string, names ...string) {
		p.heading("## "+title, intro)
		p.fields(settings, slices.DeleteFunc(slices.Clone(general), func(f field) bool {
			name := settings.Type().Field(f.index[0]).Name
			if len(names) == 0 {
				return name == "TSServer" || name == "Supervisor" || name == "Tools"
			}
			return !slices.Contains(names, name)
		}))
	}
	group("Launch options", "A change restarts TypeScript and replays the open documents.", "TSServer")
	group("The running tsserver", "", "Supervisor")
	group("Features", "")
	p.heading("## Per language", "These set both languages. Under `typescript` or `javascript` they set one, and win: `javascript.code_lens.references`.")
	p.fields(language, fieldsOf(language.Type()))
	group("Tools", "[tools.md](tools.md) has examples.", "Tools")

	tool := Tool{}
	tool.setDefaults()
	p.record("A plugin", "An item of `plugins`.", Plugin{}, 0)
	p.record("A source", "An item of `sources`. It also has the keys of a tool.", Source{}, len(fieldsOf(reflect.TypeOf(tool))))
	p.record("A language", "A member of `languages`.", LanguageTools{}, 0)
	p.record("A tool", "An item of `linters` or `formatters`.", tool, 0)
	p.record("An assistant", "An item of `ai.inline_assistants`.", Assistant{}, 0)

	p.options("Default preferences", Default().TypeScript.Preferences)
	p.options("Default format options", Default().TypeScript.Format)

	p.heading("## Other tools' settings", "`<lang>` is `typescript` or `javascript`; at the start of a key it may also be `js/ts`, which sets both and wins.")
	for _, d := range dialects {
		p.dialect(d)
	}
	return p.String()
}

func fieldComments(t *testing.T) map[reflect.StructTag]string {
	comments := map[reflect.StructTag]string{}
	for _, name := range []string{"settings.go", "language.go", "tools.go"} {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			if spec, ok := node.(*ast.TypeSpec); ok {
				for node := range ast.Preorder(spec) {
					if f, ok := node.(*ast.Field); ok && f.Tag != nil {
						tag := reflect.StructTag(spec.Name.Name + strings.Trim(f.Tag.Value, "`"))
						comments[tag] = strings.Join(strings.Fields(f.Doc.Text()), " ")
					}
				}
			}
		}
	}
	return comments
}

func (p *page) heading(title, intro string) {
	fmt.Fprintf(p, "\n%s\n", title)
	if intro != "" {
		fmt.Fprintf(p, "\n%s\n", intro)
	}
}

func (p *page) table(columns ...string) {
	p.WriteString("\n")
	p.row(columns...)
	p.WriteString(strings.Repeat("|---", len(columns)) + "|\n")
}

func (p *page) row(cells ...string) { fmt.Fprintf(p, "| %s |\n", strings.Join(cells, " | ")) }

func (p *page) record(title, intro string, value any, skipLast int) {
	p.heading("### "+title, intro)
	fields := fieldsOf(reflect.TypeOf(value))
	p.fields(reflect.ValueOf(value), fields[:len(fields)-skipLast])
}

func (p *page) fields(defaults reflect.Value, fields []field) {
	p.table("Key", "Type", "Default", "Meaning")
	for _, f := range fields {
		comment := commentOn(p.comments, defaults, f)
		if comment == "" {
			p.t.Errorf("%s has no comment", f.key)
		}
		key, value, shown := code(f.key), defaults.FieldByIndex(f.index), ""
		if f.tag.Get("trust") != "" {
			key += " †"
		}
		if f.tag.Get("required") != "" {
			shown = "required"
		} else if hasDefault(value) {
			shown = literal(encode(value))
		}
		p.row(key, typeName(f.typ, f.tag), shown, comment)
	}
}

func commentOn(comments map[reflect.StructTag]string, record reflect.Value, f field) string {
	owner := record.FieldByIndex(f.index[:len(f.index)-1]).Type().Name()
	return comments[reflect.StructTag(owner)+f.tag]
}

func hasDefault(value reflect.Value) bool {
	return !value.IsZero() || value.Kind() == reflect.Bool || value.Kind() == reflect.Int
}

func typeName(t reflect.Type, tag reflect.StructTag) string {
	switch {
	case t == reflect.TypeFor[time.Duration]():
		return "duration"
	case t.Kind() == reflect.Slice && tag.Get("enum") != "":
		return "list of " + typeName(t.Elem(), tag)
	case t.Kind() == reflect.Slice:
		return "list"
	case tag.Get("enum") != "":
		return code(strings.ReplaceAll(tag.Get("enum"), ",", "`, `"))
	case tag.Get("path") != "":
		return "path"
	}
	return map[reflect.Kind]string{reflect.Bool: "boolean", reflect.Int: "number", reflect.String: "string", reflect.Map: "object"}[t.Kind()]
}

func code(s string) string { return "`" + s + "`" }

func literal(value any) string {
	raw, _ := json.Marshal(value)
	return code(strings.Trim(string(raw), `"`))
}

func (p *page) options(title string, options map[string]any) {
	p.heading("## "+title, "")
	byValue := map[string][]string{}
	for _, name := range slices.Sorted(maps.Keys(options)) {
		value := literal(options[name])
		byValue[value] = append(byValue[value], code(name))
	}
	p.table("Value", "Of")
	for _, value := range slices.Sorted(maps.Keys(byValue)) {
		p.row(value, strings.Join(byValue[value], ", "))
	}
}

func (p *page) dialect(d *dialect) {
	var same, unused []string
	var mapped []rule
	for _, r := range d.rules {
		if r.from == r.to && r.note == "" {
			same = append(same, code(r.from))
		} else {
			mapped = append(mapped, r)
		}
	}
	for _, key := range d.unused {
		unused = append(unused, code(key))
	}
	intro := ""
	if len(same) > 0 {
		intro = "The same here: " + strings.Join(same, ", ") + ". "
	}
	if len(unused) > 0 {
		intro += "Accepted without effect: " + strings.Join(unused, ", ") + "."
	}
	p.heading("### "+d.name, strings.TrimSpace(intro))
	if len(mapped) > 0 {
		p.table("Key", "Sets")
	}
	for _, r := range mapped {
		sets := code(r.to)
		if r.note != "" {
			sets += ": " + r.note
		}
		if r.implied {
			sets += ", unless set"
		}
		p.row(code(r.from), sets)
	}
}
