package tsc

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/project"
)

// unit is a project that has files of its own.
type unit struct {
	*project.Config
	// unreadable is why the config could not be read. The compiler is still
	// run, since it says so better.
	unreadable error
	// needs are the projects that it references, solutions replaced by their members.
	needs []*unit
	// selected is false for a project of another shard that is only built, for one that needs it.
	selected bool
	needed   bool
}

// linked reports whether it takes part in project references.
func (u *unit) linked() bool { return u.needed || len(u.needs) > 0 }

// plan returns the projects to run the compiler on, each after those it needs.
func (o Options) plan() ([]*unit, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	configs, err := o.configs()
	if err != nil {
		return nil, err
	}
	g := graph{members: map[string][]*unit{}, dir: o.Dir}
	for _, path := range configs {
		if _, err := g.expand(path, nil); err != nil {
			return nil, err
		}
	}
	if len(g.units) == 0 {
		return nil, fmt.Errorf("%s lists no files and references no project that has any, so there is nothing to check", project.Relative(o.Dir, configs[0]))
	}
	// Shards go by the order of names, which is the same on every machine.
	byName := slices.SortedFunc(slices.Values(g.units), func(a, b *unit) int { return strings.Compare(a.Path, b.Path) })
	for i, u := range byName {
		u.selected = o.Shard.holds(i)
	}
	for _, u := range slices.Backward(g.units) {
		for _, need := range u.needs {
			need.needed = need.needed || u.selected || u.needed
		}
	}
	return slices.DeleteFunc(g.units, func(u *unit) bool { return !u.selected && !u.needed }), nil
}

// configs returns the config files that the paths stand for.
func (o Options) configs() ([]string, error) {
	paths := o.Paths
	if len(paths) == 0 {
		paths = []string{"."}
	}
	found := map[string]bool{}
	for _, name := range paths {
		configs, err := o.ConfigsOf(name, o.All)
		if err != nil {
			return nil, err
		}
		for _, path := range configs {
			found[path] = true
		}
	}
	return slices.Sorted(maps.Keys(found)), nil
}

// ConfigsOf returns the config nearest to a path or, with all, those below it.
func (h Host) ConfigsOf(name string, all bool) ([]string, error) {
	path := project.Resolve(h.Dir, name)
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s does not exist", name)
	} else if err != nil {
		return nil, err
	}
	dir := project.RealPath(filepath.Dir(path))
	switch {
	case info.IsDir():
		dir = project.RealPath(path)
	case strings.EqualFold(filepath.Ext(path), ".json") && info.Name() != "package.json":
		return []string{filepath.Join(dir, filepath.Base(path))}, nil
	}
	if all && info.IsDir() {
		configs, err := project.Configs(dir)
		if err == nil && len(configs) == 0 {
			err = fmt.Errorf("there is no tsconfig.json or jsconfig.json in or below %s, outside what Git ignores", dir)
		}
		return configs, err
	}
	if nearest := project.Nearest(dir); nearest != "" {
		return []string{nearest}, nil
	}
	return nil, fmt.Errorf("there is no tsconfig.json or jsconfig.json in or above %s; `tsferry check --all` looks below it", dir)
}

// graph follows project references.
type graph struct {
	dir     string
	units   []*unit
	members map[string][]*unit // by config: itself, or for a solution what it references
}

func (g *graph) expand(path string, referrers []string) ([]*unit, error) {
	path = filepath.Join(project.RealPath(filepath.Dir(path)), filepath.Base(path))
	if members, ok := g.members[path]; ok {
		return members, nil
	}
	chain := append(slices.Clone(referrers), project.Relative(g.dir, path))
	if slices.Contains(referrers, chain[len(referrers)]) {
		return nil, errors.New("project references form a cycle: " + strings.Join(chain, " -> "))
	}
	c, err := project.Read(path)
	if err != nil {
		c = &project.Config{Path: path}
	}
	u := &unit{Config: c, unreadable: err}
	for _, reference := range c.References {
		members, err := g.expand(reference, chain)
		if err != nil {
			return nil, err
		}
		u.needs = append(u.needs, members...)
	}
	if g.members[path] = u.needs; !u.isSolution() {
		g.members[path] = []*unit{u}
		g.units = append(g.units, u)
	}
	return g.members[path], nil
}

// isSolution reports whether the config only gathers others. The compiler finds
// no fault in such a one, whatever is in them.
func (u *unit) isSolution() bool {
	if u.ListsInputs() || len(u.needs) == 0 {
		return u.Empty()
	}
	ownsFile := false
	err := project.Walk(u.Dir(), func(path string, entry fs.DirEntry) error {
		if entry.IsDir() || !u.Includes(path) || slices.ContainsFunc(u.needs, func(need *unit) bool { return need.holds(path) }) {
			return nil
		}
		ownsFile = true
		return fs.SkipAll
	})
	return err == nil && !ownsFile
}

// holds reports whether the file is an input or output of u or of what it needs.
func (u *unit) holds(file string) bool {
	return u.Includes(file) || u.OutDir != "" && project.Within(file, u.OutDir) ||
		slices.ContainsFunc(u.needs, func(need *unit) bool { return need.Includes(file) })
}
