package monorepo

import (
	"context"
	"path"
	"slices"

	"github.com/tsferry/tsferry/internal/text"
)

// Reach is what an engine must load for a whole answer.
type Reach struct {
	// Projects come nearest first, so that a limit cuts off the least likely.
	Projects []*Project
	// Loose are scripts that no project holds.
	Loose []string
	// Unresolved are scripts in no project that import by the aliases of one. TypeScript does not follow those.
	Unresolved []string
}

func (r *Reach) add(p *Project) {
	if p != nil && !slices.Contains(r.Projects, p) {
		r.Projects = append(r.Projects, p)
	}
}

// Search asks what depends on some files. It belongs to one request and one goroutine.
type Search struct {
	*Workspace
	// Unsaved holds the editor's documents by path.
	Unsaved map[string]*text.Document

	// importers holds, for each node of the graph, the sources that import it.
	importers map[string][]string
	// borrowed holds the nodes that a loose script names by the aliases of a project around it.
	borrowed map[string][]string
	read     map[string]string
}

// Text is a file as the editor has it.
func (s *Search) Text(file string) string {
	if open := s.Unsaved[file]; open != nil {
		return open.String()
	}
	content, known := s.read[file]
	if !known {
		if s.read == nil {
			s.read = map[string]string{}
		}
		content = readText(file)
		s.read[file] = content
	}
	return content
}

// Everything lists all the projects, those with sources in root first, and the loose files whose text is wanted.
func (s *Search) Everything(root string, wanted func(source string) bool) (reach Reach) {
	reach.Projects = s.ProjectsIn(root)
	for _, p := range s.Projects {
		reach.add(p)
	}
	reach.Loose = s.looseFiles(wanted)
	return reach
}

// ProjectsIn lists the projects that have sources in a folder.
func (w *Workspace) ProjectsIn(dir string) []*Project {
	var reach Reach
	for _, file := range w.SourcesIn(dir) {
		reach.add(w.owners[file])
	}
	return reach.Projects
}

func (s *Search) looseFiles(wanted func(source string) bool) (loose []string) {
	for _, file := range s.sources {
		if s.owners[file] == nil && isScript(file) && wanted(s.Text(file)) {
			loose = append(loose, file)
		}
	}
	return loose
}

// Dependents finds what holds the files or imports them, directly or not. The
// files need not exist any more. A loose file counts only if its text is wanted.
func (s *Search) Dependents(ctx context.Context, files []string, wanted func(source string) bool) (reach Reach, err error) {
	if !slices.ContainsFunc(files, s.Holds) {
		return reach, nil
	}
	for _, file := range files {
		reach.add(s.owners[file])
	}
	loose := s.looseFiles(wanted)
	if len(reach.Projects) == len(s.Projects) && loose == nil {
		return reach, nil
	}
	if err := s.link(ctx); err != nil {
		return Reach{}, err
	}
	seen := map[string]bool{}
	for queue := slices.Clone(files); len(queue) > 0; queue = queue[1:] {
		file := queue[0]
		if seen[file] {
			continue
		}
		seen[file] = true
		reach.add(s.owners[file])
		if !s.Holds(file) {
			continue
		}
		for _, node := range []string{Stem(file), packageNode(s.PackageOf(file))} {
			if !seen["node "+node] {
				seen["node "+node] = true
				queue = append(queue, s.importers[node]...)
			}
		}
	}
	s.addSharersOfGlobals(&reach, files)
	for _, file := range loose {
		if slices.ContainsFunc(s.borrowed[file], func(node string) bool { return seen["node "+node] }) && !s.heldByImport(file, map[string]bool{}) {
			reach.Unresolved = append(reach.Unresolved, file)
		}
	}
	reach.Loose = slices.DeleteFunc(loose, func(file string) bool { return !seen[file] || s.heldByImport(file, map[string]bool{}) })
	return reach, nil
}

// Users finds what holds the files whose text is wanted: where a library's symbol can be used.
func (s *Search) Users(wanted func(source string) bool) (reach Reach) {
	for _, file := range s.sources {
		if owner := s.owners[file]; owner != nil && !slices.Contains(reach.Projects, owner) && (len(s.Projects) == 1 || wanted(s.Text(file))) {
			reach.add(owner)
		}
	}
	reach.Loose = s.looseFiles(wanted)
	return reach
}

// PackageImporters lists the sources in other packages that import a package as a whole. It needs an earlier Dependents.
func (s *Search) PackageImporters(dir string) []string {
	return slices.DeleteFunc(slices.Clone(s.importers[packageNode(dir)]), func(file string) bool { return s.PackageOf(file) == dir })
}

// Importers lists the sources that import a file, and those in other packages that import its package as a whole.
func (s *Search) Importers(ctx context.Context, file string) (direct, ofPackage []string, err error) {
	if err := s.link(ctx); err != nil {
		return nil, nil, err
	}
	return s.importers[Stem(file)], s.PackageImporters(s.PackageOf(file)), nil
}

// Owner is the project that a source is opened in, or nil.
func (w *Workspace) Owner(file string) *Project { return w.owners[file] }

// addSharersOfGlobals adds the projects that see a file with no import: by including it, or through a reference to a bundle.
func (s *Search) addSharersOfGlobals(reach *Reach, files []string) {
	for before := -1; before != len(reach.Projects); {
		before = len(reach.Projects)
		for _, p := range s.Projects {
			includes := func(file string) bool {
				return (isDeclaration(file) || !text.Within(file, path.Dir(p.Config))) && p.read.Includes(nativePath(file))
			}
			references := func(other *Project) bool {
				return other.read.OutFile != "" && slices.Contains(p.read.References, other.read.Path)
			}
			if slices.ContainsFunc(files, includes) || slices.ContainsFunc(reach.Projects, references) {
				reach.add(p)
			}
		}
	}
}

// heldByImport reports a file that no config includes, but a project's source imports.
func (s *Search) heldByImport(file string, seen map[string]bool) bool {
	if seen[file] {
		return false
	}
	seen[file] = true
	return slices.ContainsFunc(s.importers[Stem(file)], func(importer string) bool {
		if owner := s.owners[importer]; owner != nil {
			return owner.read.AllowJS || owner.read.CheckJS || text.ScriptLanguageOf(file)[0] == 't'
		}
		return s.heldByImport(importer, seen)
	})
}

func (s *Search) link(ctx context.Context) error {
	if s.importers != nil {
		return nil
	}
	importers, resolver := map[string][]string{}, newResolver(s.Workspace)
	s.borrowed = map[string][]string{}
	add := func(file string, specifiers ...Specifier) {
		for _, specifier := range specifiers {
			if s.owners[file] == nil {
				s.borrowed[file] = append(s.borrowed[file], resolver.borrowed(file, specifier)...)
			}
			for _, node := range resolver.resolve(file, specifier) {
				importers[node] = append(importers[node], file)
			}
		}
	}
	for _, file := range s.sources {
		if err := ctx.Err(); err != nil {
			return err
		}
		if open := s.Unsaved[file]; open != nil {
			add(file, Specifiers(open.String())...)
		} else {
			add(file, s.imports.of(file)...)
		}
	}
	for _, p := range s.Projects {
		for _, name := range p.aliases.types {
			if name != "" {
				add(p.Sample, Specifier{Text: name})
			}
		}
	}
	s.importers = importers
	return nil
}
