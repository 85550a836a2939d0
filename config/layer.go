package config

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A layer is one source of settings.
type layer struct {
	// origin names the source in messages.
	origin string
	leaves leaves
	// lines gives the line of each path in a file.
	lines map[string]int
	top   topLevel
	// untrusted layers may not set what runs a program or names an address.
	untrusted bool
}

// topLevel says whose the keys outside any section are.
type topLevel int

const (
	// topOwn is a file of ours: the top level is our section.
	topOwn topLevel = iota
	// topAddressed is initializationOptions: meant for us, in any dialect.
	topAddressed
	// topShared is the editor's settings, which other servers read too.
	topShared
)

// An assignment gives one of our keys a value.
type assignment struct {
	layer *layer
	// name is the path as the user wrote it.
	name, key string
	value     any
	// order ranks the assignments of one layer; the highest wins.
	order   [4]int
	implied bool
	// quiet assignments may be another server's, so their faults go unreported.
	quiet bool
}

// assignments translates the layer's leaves, weakest first.
func (l *loader) assignments(from *layer) []assignment {
	var all []assignment
	for _, name := range slices.Sorted(maps.Keys(from.leaves)) {
		if from.leaves[name].value != nil {
			all = append(all, l.translate(from, name)...)
		}
	}
	slices.SortStableFunc(all, func(a, b assignment) int { return slices.Compare(a.order[:], b.order[:]) })
	return all
}

func (l *loader) translate(from *layer, name string) []assignment {
	value, time := from.leaves[name].value, from.leaves[name].time
	path, in := cutSections(name)
	ours := in.ours || from.top == topOwn
	rules, rest, isPeers := lookUp(dialectRules(), path)
	_, _, isOwn := lookUp(schema(), path)

	switch sectioned := ours || in.depth > 0; {
	case isPeers && (rules[0].dialect == &tsBridge || !sectioned && (rest == "" || !isOwn || rules[0].to == rules[0].from)):
	case isOwn && (ours || from.top == topAddressed):
		rules, rest = []rule{{from: path, to: path, dialect: &tsBridge}}, ""
	default:
		l.reportStray(from, name, path, ours)
		return nil
	}

	var all []assignment
	for _, r := range rules {
		a := assignment{layer: from, name: name, key: r.to, value: value, implied: r.implied, quiet: r.common && from.top == topShared}
		rank := r.dialect.rank
		if in.own {
			rank = rankOwn
		}
		if _, oneLanguage := cutLanguage(path); oneLanguage && rank != rankPeer {
			r.weight++
		}
		a.order = [4]int{rank, r.weight, time, in.depth}
		if rest != "" {
			a.key = join(r.to, rest)
		}
		var err error
		if r.convert != nil && rest == "" {
			a.value, err = r.convert(value)
		}
		if err != nil {
			l.reportFor(a, name, err)
		} else if r.to != "" && a.value != nil {
			all = append(all, a)
		}
	}
	return all
}

// reportStray reports a key that nothing reads, if it was meant for us.
func (l *loader) reportStray(from *layer, name, path string, ours bool) {
	value := from.leaves[name].value
	_, _, isOwn := lookUp(schema(), path)
	_, inOptions := l.editor.options[name]
	// Snake case tells our keys from those of other servers.
	distinctive := strings.Contains(path, "_") && name == path
	switch {
	case len(l.problems) >= maxProblems && ours && !isEmpty(value):
		l.dropped++ // without the search for a suggestion
	case path == "" || groups()[path]:
		if !isEmpty(value) && (ours || name == "" || name == "tsserver") {
			l.report(from, name, mismatch("an object", value))
		}
	case from.top == topOwn && (strings.HasPrefix(path, "x-") || strings.HasPrefix(path, ".")):
		// A place for YAML anchors.
	case isOwn:
		// Helix sends one table as both.
		if distinctive && !inOptions {
			l.report(from, name, fmt.Errorf("belongs under %q", ownSection))
		}
	case ours, from.top == topAddressed && within(name, "tsserver"):
		err := errUnknown
		if hint := suggestion(path); hint != "" {
			err = fmt.Errorf("%w: %s", err, hint)
		}
		l.report(from, name, err)
	case distinctive && !strings.Contains(path, ".") && (from.top == topAddressed || !inOptions):
		if key := similarKey(path); key != "" {
			l.report(from, name, fmt.Errorf("%w: did you mean %q?", errUnknown, join(ownSection, key)))
		}
	}
}

// describe names a key of the layer, with its line in a file.
func (from *layer) describe(name string) string {
	origin := from.origin
	path, _, _ := strings.Cut(name, "[")
	if line, _, ok := lookUp(from.lines, path); ok {
		origin = fmt.Sprintf("%s:%d", origin, line)
	}
	return fmt.Sprintf("%s: %s", origin, cmp.Or(quoted(name), "the whole value"))
}

func quoted(name string) string {
	if name == "" {
		return ""
	}
	return fmt.Sprintf("%.200q", name)
}
