package monorepo

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
)

// aliases are the compiler options by which a project reaches files without a relative path.
type aliases struct {
	baseURL string
	// paths has absolute targets.
	paths map[string][]string
	types []string
}

func readAliases(config *project.Config) (a aliases) {
	resolve := func(dir, name string) string {
		if rest, ok := strings.CutPrefix(name, "${configDir}"); ok {
			dir, name = config.Dir(), "./"+rest
		}
		return text.CleanPath(project.Resolve(dir, name))
	}
	pathsDir := ""
	for _, name := range append(slices.Clone(config.Extends), config.Path) {
		var file struct {
			Options struct {
				BaseURL string              `json:"baseUrl"`
				Paths   map[string][]string `json:"paths"`
				Types   []string            `json:"types"`
			} `json:"compilerOptions"`
		}
		readJSON(name, &file)
		dir := path.Dir(text.CleanPath(name))
		if file.Options.BaseURL != "" {
			a.baseURL = resolve(dir, file.Options.BaseURL)
		}
		if file.Options.Paths != nil {
			a.paths, pathsDir = file.Options.Paths, dir
		}
		if file.Options.Types != nil {
			a.types = file.Options.Types
		}
	}
	for _, targets := range a.paths {
		for i, target := range targets {
			targets[i] = resolve(cmp.Or(a.baseURL, pathsDir), target)
		}
	}
	return a
}

// expand gives every path that a bare specifier may stand for.
func (a aliases) expand(specifier string) (targets []string) {
	for pattern, substitutes := range a.paths {
		prefix, suffix, wild := strings.Cut(pattern, "*")
		rest, starts := strings.CutPrefix(specifier, prefix)
		middle, ends := strings.CutSuffix(rest, suffix)
		if starts && ends && (wild || middle == "") {
			for _, substitute := range substitutes {
				targets = append(targets, path.Clean(strings.Replace(substitute, "*", middle, 1)))
			}
		}
	}
	return targets
}

// resolver turns specifiers into the graph's nodes: the stem of a file, or a whole package.
type resolver struct {
	*Workspace
	stems  map[string]bool
	byName map[string][]string
	// links holds the real folder of an installed package, by the importing package and the name.
	links map[[2]string]string
}

func packageNode(dir string) string { return dir + "/" }

func newResolver(w *Workspace) *resolver {
	r := &resolver{w, make(map[string]bool, len(w.sources)), map[string][]string{}, map[[2]string]string{}}
	for _, file := range w.sources {
		r.stems[Stem(file)] = true
	}
	for dir, manifest := range w.packages {
		r.byName[manifest.Name] = append(r.byName[manifest.Name], packageNode(dir))
	}
	return r
}

func (r *resolver) resolve(file string, specifier Specifier) (nodes []string) {
	if specifier.IsPath || IsRelative(specifier.Text) {
		return r.nodesAt(path.Join(path.Dir(file), specifier.Text))
	}
	if owner := r.owners[file]; owner != nil {
		for _, target := range owner.aliases.expand(specifier.Text) {
			nodes = append(nodes, r.nodesAt(target)...)
		}
		if base := owner.aliases.baseURL; base != "" {
			if target := path.Join(base, specifier.Text); r.stems[Stem(target)] || r.stems[target+"/index"] {
				nodes = append(nodes, r.nodesAt(target)...)
			}
		}
	}
	if specifier.Text[0] == '#' {
		return append(nodes, packageNode(r.PackageOf(file)))
	}
	name := packageName(specifier.Text)
	if dir := r.linked(r.PackageOf(file), name); dir != "" {
		nodes = append(nodes, packageNode(dir))
	}
	return append(nodes, r.byName[name]...)
}

// borrowed finds the sources that a loose script names by the paths of a project around it, as a test runner lets it.
func (r *resolver) borrowed(file string, specifier Specifier) (nodes []string) {
	if specifier.IsPath || IsRelative(specifier.Text) || specifier.Text[0] == '#' {
		return nil
	}
	if name := packageName(specifier.Text); r.linked(r.PackageOf(file), name) != "" {
		return nil
	}
	for _, p := range r.Projects {
		if !text.Within(file, p.Dir()) {
			continue
		}
		for _, target := range p.aliases.expand(specifier.Text) {
			if r.stems[Stem(target)] || r.stems[target+"/index"] {
				nodes = append(nodes, r.nodesAt(target)...)
			}
		}
	}
	return nodes
}

// nodesAt takes a path that is no source for build output, which anything in its package may have gone into.
func (r *resolver) nodesAt(target string) []string {
	switch stem := Stem(target); {
	case r.stems[stem]:
		return []string{stem}
	case r.stems[target+"/index"]:
		return []string{target + "/index"}
	case !r.Holds(target):
		return nil
	case path.Ext(stem) != "" && exists(target):
		return []string{stem}
	}
	return []string{Stem(target), target + "/index", packageNode(r.PackageOf(target))}
}

func packageName(specifier string) string {
	parts := strings.SplitN(specifier, "/", 3)
	if specifier[0] == '@' && len(parts) > 1 {
		return parts[0] + "/" + parts[1]
	}
	return parts[0]
}

// linked finds a package that is installed under another name than its own.
func (r *resolver) linked(from, name string) string {
	key := [2]string{from, name}
	dir, known := r.links[key]
	if known {
		return dir
	}
	if link := path.Join(from, "node_modules", name); exists(link) {
		if target := text.RealPath(link); r.Holds(target) {
			dir = r.PackageOf(target)
		}
	} else if from != r.topAround(from) {
		dir = r.linked(r.PackageOf(path.Dir(from)), name)
	}
	r.links[key] = dir
	return dir
}
