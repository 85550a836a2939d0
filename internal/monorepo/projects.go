package monorepo

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
)

// Project is a config file with sources of its own.
type Project struct {
	Config string
	// Entry is the tsconfig.json or jsconfig.json through which TypeScript finds
	// the project: Config itself, or one whose references lead to it.
	Entry string
	// Sample is a source that makes an engine load the project when it is opened.
	Sample string

	read    *project.Config
	aliases aliases
}

// configSet reads each config once.
type configSet struct {
	workspace *Workspace
	byPath    map[string]*Project
	// families holds, by folder, its config and all that its references lead to.
	families map[string][]*Project
}

// assign gives each source to the project that TypeScript would open it in, and drops build output.
func (w *Workspace) assign(configs []string) {
	set := configSet{w, map[string]*Project{}, map[string][]*Project{}}
	// In reverse, so that tsconfig.json wins over a jsconfig.json beside it.
	for _, config := range slices.Backward(slices.Sorted(slices.Values(configs))) {
		if dir := path.Dir(config); set.families[dir] == nil {
			set.families[dir] = set.family(config, nil)
		}
	}
	all := slices.SortedFunc(maps.Values(set.byPath), func(a, b *Project) int { return cmp.Compare(a.Config, b.Config) })
	for _, p := range all {
		for _, dir := range []string{p.read.OutDir, p.read.DeclarationDir} {
			if dir = text.CleanPath(dir); dir != "" && !text.Within(p.Config, dir) {
				w.outputs[dir] = true
			}
		}
	}
	var sources []string
	for _, file := range w.sources {
		owner, entry := set.ownerOf(file, all)
		if w.isOutput(file, owner != nil) {
			continue
		}
		sources, w.owners[file] = append(sources, file), owner
		if owner != nil {
			owner.consider(file, entry)
		}
	}
	w.sources = sources
	w.Projects = slices.DeleteFunc(all, func(p *Project) bool { return p.Sample == "" })
}

// consider keeps the sample whose entry is closest, since only the nearest config is sure to be searched.
func (p *Project) consider(file, entry string) {
	if p.Sample == "" || len(entry) > len(p.Entry) || entry == p.Entry && !isScript(p.Sample) {
		p.Sample, p.Entry = file, entry
	}
}

func (s configSet) family(config string, family []*Project) []*Project {
	p := s.byPath[config]
	if p == nil {
		s.workspace.stamps.add(config)
		read, err := project.Read(config)
		if err != nil {
			// TypeScript makes what it can of a broken config, and by default takes all below it.
			read = &project.Config{Path: config, AllowJS: path.Base(config) == "jsconfig.json"}
			if !exists(config) {
				return family
			}
		}
		for _, base := range read.Extends {
			s.workspace.stamps.add(base)
		}
		p = &Project{Config: config, read: read, aliases: readAliases(read)}
		s.byPath[config] = p
	}
	if slices.Contains(family, p) {
		return family
	}
	family = append(family, p)
	for _, reference := range p.read.References {
		family = s.family(text.CleanPath(reference), family)
	}
	return family
}

func (s configSet) ownerOf(file string, all []*Project) (owner *Project, entry string) {
	includes := func(p *Project) bool {
		return p.read.Includes(nativePath(file)) || !isScript(file) && p.read.Includes(nativePath(file+".ts"))
	}
	for dir := path.Dir(file); s.workspace.Holds(dir) && dir != path.Dir(dir); dir = path.Dir(dir) {
		family := s.families[dir]
		i := slices.IndexFunc(family, includes)
		// A project that a solution both includes and references keeps its own files.
		if j := slices.IndexFunc(family[min(1, len(family)):], includes); i == 0 && j >= 0 && family[j+1].read.Composite {
			i = j + 1
		}
		if i >= 0 {
			return family[i], family[0].Config
		}
	}
	for _, p := range all {
		if family := s.families[path.Dir(p.Config)]; len(family) > 0 && family[0] == p && includes(p) {
			return p, p.Config
		}
	}
	return nil, ""
}

var usualOutputs = []string{"dist", "build", "out", "coverage"}

// isOutput knows build output that Git does not ignore. Unless a config names its folder, being included clears a file.
func (w *Workspace) isOutput(file string, included bool) bool {
	top := w.topAround(file)
	for dir := path.Dir(file); len(dir) > len(top); dir = path.Dir(dir) {
		_, besideManifest := w.packages[path.Dir(dir)]
		_, isPackage := w.packages[dir]
		usual := (besideManifest || path.Dir(dir) == top) && !isPackage && slices.Contains(usualOutputs, path.Base(dir))
		if w.outputs[dir] || usual && (!included || isDeclaration(file)) {
			return true
		}
	}
	if project.IsTypeScript(file) && !isDeclaration(file) || !isScript(file) {
		return false
	}
	return !included && strings.HasSuffix(file, ".min.js") || w.isBesideSource(file)
}

func (w *Workspace) isBesideSource(file string) bool {
	return slices.ContainsFunc([]string{".ts", ".tsx", ".mts", ".cts"}, func(extension string) bool {
		_, compiled := slices.BinarySearch(w.sources, Stem(file)+extension)
		return compiled
	})
}

// Dir is the folder that holds the config.
func (p *Project) Dir() string { return path.Dir(p.Config) }
