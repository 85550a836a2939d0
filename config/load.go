package config

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// Problem is a fault in the configuration.
type Problem struct {
	// Message names the source, the key and the cause, ready to show.
	Message string
}

// maxProblems keeps a wholly wrong file from flooding the editor.
const maxProblems = 20

// Load returns the settings in effect for a project root, which may be empty.
// Later wins, key by key: the defaults, the user's config.yaml, the root's
// .tsferry.yaml, initializationOptions, the editor's settings.
func Load(editor Editor, root string, env []string) (*Settings, []Problem) {
	l := &loader{editor: editor, root: root, home: homeDir(env), settings: defaults()}
	user, _ := l.readLayer(UserFile(env))
	project, content := l.readLayer(projectFile(root))
	trusted, trustErr := false, error(nil)
	if len(project.leaves) > 0 {
		trusted, trustErr = isTrusted(root, content, env)
	}
	project.untrusted = !trusted

	l.apply(user, project,
		&layer{origin: "initializationOptions", leaves: editor.options, top: topAddressed},
		&layer{origin: "editor settings", leaves: editor.settings(), top: topShared})
	l.settings.resolve(root)

	if l.dropped > 0 {
		l.problems = append(l.problems, Problem{fmt.Sprintf("There are %d more problems in the settings.", l.dropped)})
	}
	if len(l.withheld) > 0 {
		l.problems = append(l.problems, untrustedProblem(root, l.withheld, trustErr))
	}
	return l.settings, l.problems
}

type loader struct {
	editor     Editor
	root, home string
	settings   *Settings
	problems   []Problem
	// dropped counts the problems past maxProblems.
	dropped int
	// withheld lists the assignments that wait for trust.
	withheld []assignment
}

func (l *loader) apply(layers ...*layer) {
	var all []assignment
	for _, from := range layers {
		all = append(all, l.assignments(from)...)
	}
	for _, implied := range []bool{true, false} {
		for _, a := range all {
			if a.implied == implied {
				l.assign(a)
			}
		}
	}
}

func (l *loader) assign(a assignment) {
	fields, member, ok := lookUp(schema(), a.key)
	if !ok {
		// A peer's plain value was given as an object.
		l.reportFor(a, a.name, errUnknown)
		return
	}
	if a.layer.untrusted && needsTrust(fields[0], member, a.value) {
		l.withheld = append(l.withheld, a)
		return
	}
	d := decoder{l.root, l.home, func(name string, err error) { l.reportFor(a, name, err) }}
	for _, f := range fields {
		target := reflect.ValueOf(l.settings).Elem().FieldByIndex(f.index)
		name := a.name
		var err error
		switch target := target.Addr().Interface().(type) {
		case *map[string]any:
			err = setOption(target, member, a.value)
		case *map[string]LanguageTools:
			err = d.setLanguageTools(name, target, member, a.value)
		default:
			value := a.value
			if member != "" {
				name, value = strings.TrimSuffix(name, "."+member), map[string]any{member: value}
			}
			err = d.set(name, reflect.ValueOf(target).Elem(), f, value)
		}
		if err != nil {
			l.reportFor(a, name, err)
		}
	}
}

func (d decoder) set(name string, target reflect.Value, f field, value any) error {
	typed, err := d.decode(name, f.typ, f.tag, value)
	if err == nil {
		target.Set(typed)
	}
	return err
}

// wholeObject judges a value given where an object's members belong.
func wholeObject(value any) error {
	if isEmpty(value) {
		return nil
	}
	return mismatch("an object", value)
}

func setOption(options *map[string]any, name string, value any) error {
	if name == "" {
		return wholeObject(value)
	}
	if outer, _, nested := strings.Cut(name, "."); nested {
		return fmt.Errorf("%w: %q has no members", errUnknown, outer)
	}
	value, err := checkOption(name, value)
	if err != nil {
		return err
	}
	if *options == nil {
		*options = map[string]any{}
	}
	(*options)[name] = value
	return nil
}

// setLanguageTools takes "<language id>.<key>", where the id may hold dots.
func (d decoder) setLanguageTools(name string, all *map[string]LanguageTools, path string, value any) error {
	dot := strings.LastIndexByte(path, '.')
	if dot < 0 {
		return wholeObject(value)
	}
	id, key := path[:dot], path[dot+1:]
	fields := fieldsOf(reflect.TypeFor[LanguageTools]())
	i := slices.IndexFunc(fields, func(f field) bool { return f.key == key })
	if i < 0 {
		return fmt.Errorf(`%w: a language has the lists "linters", "formatters" and "root_markers"`, errUnknown)
	}
	tools := (*all)[id]
	if err := d.set(name, reflect.ValueOf(&tools).Elem().FieldByIndex(fields[i].index), fields[i], value); err != nil {
		return err
	}
	if *all == nil {
		*all = map[string]LanguageTools{}
	}
	(*all)[id] = tools
	return nil
}

func (l *loader) reportFor(a assignment, name string, err error) {
	if !a.quiet {
		l.report(a.layer, name, err)
	}
}

func (l *loader) report(from *layer, name string, err error) {
	message := fmt.Sprintf("%s %v", from.describe(name), err)
	if !strings.HasSuffix(message, "?") {
		message += "."
	}
	l.add(message + " It is ignored.")
}

func (l *loader) add(message string) {
	switch problem := (Problem{message}); {
	case slices.Contains(l.problems, problem):
	case len(l.problems) >= maxProblems:
		l.dropped++
	default:
		l.problems = append(l.problems, problem)
	}
}
