package config

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
)

func (t *Tool) setDefaults() { t.UseStdin = true }

// validateLinter checks what a tool needs for its output to be read.
func (t *Tool) validateLinter() error {
	if t.Pattern == "" || t.LineMatch == 0 {
		return errors.New(`needs "pattern" and "line_match"`)
	}
	pattern, err := regexp.Compile(t.Pattern)
	if err != nil {
		return fmt.Errorf(`has a bad "pattern": %w`, err)
	}
	highest := max(t.LineMatch, t.FilenameMatch, t.StartColMatch, t.EndColMatch, t.DescriptionMatch, t.SeverityMatch)
	if highest > pattern.NumSubexp() {
		return fmt.Errorf(`names group %d, but its "pattern" has %d`, highest, pattern.NumSubexp())
	}
	return nil
}

// Linter is a tool whose output can be read as diagnostics.
type Linter struct{ Tool }

func (l *Linter) validate() error { return l.validateLinter() }

func (s *Source) validate() error {
	if slices.Contains(s.Methods, MethodDiagnostics) {
		return s.validateLinter()
	}
	return nil
}

// ParseSources reads sources that are registered at run time: one, a list, or
// {name, filetypes, sources}, whose first two members override each source's.
// Any fault fails them all.
func ParseSources(raw []byte, root string, env []string) ([]Source, error) {
	value, err := parseJSON(raw)
	if err != nil {
		return nil, err
	}
	items, isList := value.([]any)
	group, _ := value.(map[string]any)
	if members, isGroup := group["sources"].([]any); isGroup {
		for _, member := range members {
			if source, ok := member.(map[string]any); ok {
				source = maps.Clone(source)
				for _, shared := range []string{"name", "filetypes"} {
					if group[shared] != nil {
						source[shared] = group[shared]
					}
				}
				member = source
			}
			items = append(items, member)
		}
	} else if !isList {
		items = []any{value}
	}
	var faults []error
	d := decoder{root, homeDir(env), func(name string, err error) {
		faults = append(faults, fmt.Errorf("%s %w", name, err))
	}}
	list, err := d.decodeList("sources", reflect.TypeFor[[]Source](), "", items)
	if err = errors.Join(append(faults, err)...); err != nil {
		return nil, err
	}
	return list.Interface().([]Source), nil
}
