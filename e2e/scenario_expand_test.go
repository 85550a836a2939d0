package e2e

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tsferry/tsferry/e2e/editor"
)

var scriptPlaceholder = regexp.MustCompile(`\$(uri|path|package|env|doc|at|after|in|pos|end|range|loc|result|var)\(((?:[^()\n]|\([^()\n]*\))*)\)`)

func (s *scenario) placeholder(name, arg string) any {
	switch name {
	case "uri":
		if e := s.editors[s.current]; e != nil {
			return e.URI(arg)
		}
		return s.project.URI(arg)
	case "path":
		return s.project.Path(arg)
	case "package":
		return editor.Package(arg)
	case "env":
		return s.project.Getenv(arg)
	case "doc":
		return s.editor().Doc(arg)
	case "at":
		return s.editor().At(arg)
	case "after":
		return s.editor().After(arg)
	case "in":
		return s.editor().In(arg)
	case "pos":
		return s.editor().Marker(arg).Range.Start
	case "end":
		return s.editor().Marker(arg).Range.End
	case "range":
		return s.editor().Marker(arg).Range
	case "loc":
		return s.editor().Marker(arg).Location
	case "result":
		return s.lookup(s.result, arg)
	}
	return s.lookup(s.vars, arg)
}

func (s *scenario) lookup(value any, path string) any {
	found := editor.Lookup(value, path)
	if found == nil {
		s.t.Fatalf("nothing at %q in %s", path, editor.Encode(value))
	}
	return found
}

// expand fills in the placeholders of a decoded value. A string that is one
// placeholder becomes its value, of whatever type.
func (s *scenario) expand(value any) any {
	switch value := value.(type) {
	case scriptWord:
		if scriptPlaceholder.MatchString(string(value)) {
			return s.expand(string(value))
		}
	case string:
		if m := scriptPlaceholder.FindStringSubmatch(value); m != nil && m[0] == value {
			return editor.Decode(s.placeholder(m[1], m[2]))
		}
		return s.expandText(value)
	case []any:
		list := make([]any, len(value))
		for i, item := range value {
			list[i] = s.expand(item)
		}
		return list
	case map[string]any:
		object := map[string]any{}
		for key, item := range value {
			object[s.expandText(key)] = s.expand(item)
		}
		return object
	}
	return value
}

func (s *scenario) expandText(text string) string {
	return scriptPlaceholder.ReplaceAllStringFunc(text, func(placeholder string) string {
		m := scriptPlaceholder.FindStringSubmatch(placeholder)
		return verbArgs{s.placeholder(m[1], m[2])}.text(0)
	})
}

var versionCondition = regexp.MustCompile(`^ts(<|<=|=|>=|>)(\d+(?:\.\d)?)$`)

// holds evaluates the condition of a step or block.
func (s *scenario) holds(condition string) bool {
	if either, or, ok := strings.Cut(condition, "|"); ok {
		return s.holds(either) || s.holds(or)
	}
	if opposite, ok := strings.CutPrefix(condition, "!"); ok {
		return !s.holds(opposite)
	}
	if m := versionCondition.FindStringSubmatch(condition); m != nil {
		have, _ := strconv.ParseFloat(string(s.cell.typescript), 64)
		want, _ := strconv.ParseFloat(m[2], 64)
		return strings.Contains(m[1], []string{"<", "=", ">"}[1+cmp.Compare(have, want)])
	}
	kind, arg, _ := strings.Cut(condition, ":")
	switch kind {
	case "shared":
		return s.cell.shared
	case "pull":
		return s.editor().Pulls()
	case "client":
		return strings.HasPrefix(s.cell.client, arg)
	case "server":
		return s.editor().Offers(arg)
	case "cap":
		return s.editor().Declares(s.capabilityPath(arg))
	}
	panic("unknown condition " + condition)
}

// capabilityPath completes the end of a capability's path. A misspelt one is a
// mistake, since it would otherwise skip its steps unseen.
func (s *scenario) capabilityPath(capability string) string {
	ending, _, _ := strings.Cut(capability, "=")
	var found []string
	var walk func(path string, value any)
	walk = func(path string, value any) {
		if strings.HasSuffix(path, "."+ending) {
			found = append(found, path[1:])
		}
		object, _ := value.(map[string]any)
		for key, inner := range object {
			walk(path+"."+key, inner)
		}
	}
	walk("", editor.Capabilities(s.t, editor.DefaultClient))
	if slices.Sort(found); len(found) != 1 {
		s.t.Fatalf("%q must end the path of one capability in default.json; it ends %q", ending, found)
	}
	return found[0] + capability[len(ending):]
}
