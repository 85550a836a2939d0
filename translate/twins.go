package translate

import (
	"maps"
	"path"
	"slices"

	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/monorepo"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

// A package that is used through its built .d.ts files declares each symbol twice, and without declaration
// maps tsserver sees no tie between the two. Such twins are matched here by their place in the outline.

// twinsOf gives the twins that have not been given before.
func (s *symbolSearch) twinsOf(spans []tsserver.FileSpan) (twins []tsserver.FileSpan, err error) {
	built := s.builtFiles()
	for _, span := range spans {
		span = tsserver.FileSpan{File: text.CleanPath(span.File), Span: span.Span}
		var found []tsserver.FileSpan
		if s.workspace.IsBuilt(span.File) {
			found, err = s.sourceOf(span)
		} else if candidates := built[s.workspace.PackageOf(span.File)]; candidates != nil && s.workspace.Holds(span.File) {
			found, err = s.builtFrom(span, candidates)
		}
		if err != nil {
			return nil, err
		}
		for _, twin := range found {
			if !s.twinned[twin] {
				s.twinned[twin] = true
				twins = append(twins, twin)
			}
		}
	}
	return twins, nil
}

// builtFiles lists, by package, those that the loaded projects use.
func (r *reach) builtFiles() map[string][]string {
	all := map[string]bool{}
	for _, p := range r.loaded {
		for file := range p.files {
			if r.workspace.IsBuilt(file) {
				all[file] = true
			}
		}
	}
	byPackage := map[string][]string{}
	for _, file := range slices.Sorted(maps.Keys(all)) {
		byPackage[r.workspace.PackageOf(file)] = append(byPackage[r.workspace.PackageOf(file)], file)
	}
	return byPackage
}

// sourceOf finds the one declaration that a built one came from, if there is no doubt.
func (s *symbolSearch) sourceOf(built tsserver.FileSpan) ([]tsserver.FileSpan, error) {
	found, err := s.counterparts(built, s.workspace.SourcesOfPackage(built.File))
	if len(filesOf(found)) > 1 {
		s.gap("several sources could be what %s declares as %s", s.relative(built.File), s.spanText(built))
		return nil, err
	}
	return found, err
}

// builtFrom takes only a twin that leads back, since another source may declare the same name.
func (s *symbolSearch) builtFrom(source tsserver.FileSpan, candidates []string) (twins []tsserver.FileSpan, err error) {
	found, err := s.counterparts(source, candidates)
	for _, twin := range found {
		chain, _, err := s.outlines.chainTo(twin)
		if err != nil {
			return nil, err
		}
		outermost := twin
		if len(chain) > 0 && chain[0].NameSpan != nil {
			outermost.Span = *chain[0].NameSpan
		}
		back, err := s.sourceOf(outermost)
		if err != nil {
			return nil, err
		}
		if len(back) > 0 && back[0].File == source.File {
			twins = append(twins, twin)
		}
	}
	return twins, err
}

// counterparts finds the declarations in files that have the same place in the outline as span.
func (s *symbolSearch) counterparts(span tsserver.FileSpan, files []string) (found []tsserver.FileSpan, err error) {
	chain, named, err := s.outlines.chainTo(span)
	isDeclaration := named || s.spanText(span) == "constructor" || slices.ContainsFunc(s.symbol.spans, func(d tsserver.FileSpan) bool { return d.File == span.File && d.Span == span.Span })
	if err != nil || len(chain) == 0 || !isDeclaration {
		return nil, err
	}
	name, exported := s.spanText(span), map[string]bool{}
	for _, file := range files {
		if source := s.workspace.Text(file); wordOffsets(source, name) == nil || wordOffsets(source, chain[0].Text) == nil && chain[0].Text != "_default" {
			continue
		}
		items, err := s.outlines.of(file)
		if err != nil {
			return nil, err
		}
		switch matched := descend(items, chain); {
		case len(matched) == 0:
			continue
		case named && len(matched) == len(chain) && matched[len(chain)-1].NameSpan != nil:
			exported[file] = matched[0].Modifiers.Has("export")
			found = append(found, tsserver.FileSpan{File: file, Span: *matched[len(chain)-1].NameSpan})
		default:
			exported[file] = matched[0].Modifiers.Has("export")
			found = append(found, s.memberIn(file, matched[len(matched)-1], name)...)
		}
	}
	best := monorepo.Likest(span.File, filesOf(found))
	if !s.workspace.IsBuilt(span.File) {
		// Each flavour of a build, such as ESM and CommonJS, has its own twin.
		return found, nil
	}
	if slices.ContainsFunc(best, func(file string) bool { return exported[file] }) {
		best = slices.DeleteFunc(best, func(file string) bool { return !exported[file] })
	}
	return slices.DeleteFunc(found, func(twin tsserver.FileSpan) bool { return !slices.Contains(best, twin.File) }), nil
}

// descend follows a chain from another file for as far as this outline has it.
func descend(items, chain []tsserver.NavigationTree) (matched []tsserver.NavigationTree) {
	onlyType := func(item tsserver.NavigationTree) bool { return item.Kind == "interface" || item.Kind == "type" }
	for _, link := range chain {
		i := slices.IndexFunc(items, func(item tsserver.NavigationTree) bool {
			return item.Kind != "alias" && item.Text == link.Text && onlyType(item) == onlyType(link) &&
				item.Modifiers.Has("static") == link.Modifiers.Has("static")
		})
		if i < 0 {
			break
		}
		matched, items = append(matched, items[i]), items[i].Children
	}
	return matched
}

var afterMemberName = lazy.Regexp(`^\??\s*[:(<]`)

// memberIn finds a member that outlines leave out, as those of a type literal are. In a source's code the same text could be anything.
func (s *symbolSearch) memberIn(file string, item tsserver.NavigationTree, name string) (found []tsserver.FileSpan) {
	document, err := s.document(file)
	if err != nil || !s.workspace.IsBuilt(file) && !slices.Contains([]string{"type", "interface", "constructor"}, item.Kind) {
		return nil
	}
	for _, offset := range wordOffsets(document.String(), name) {
		span := text.Span{Start: document.OffsetLocation(offset), End: document.OffsetLocation(offset + len(name))}
		if partAround(item, span) != nil && afterMemberName().MatchString(document.String()[offset+len(name):]) {
			found = append(found, tsserver.FileSpan{File: file, Span: span})
		}
	}
	// Within an item of the same name, they are its overloads.
	if len(found) > 1 && item.Text != name {
		s.gap("%s declares %s more than once in %s", s.relative(file), name, item.Text)
		return nil
	}
	return found
}

// withoutBuilt drops the hits in built files of each package that has a hit in its sources.
func (r *reach) withoutBuilt(hits []tsserver.FileSpan) []tsserver.FileSpan {
	inSource := map[string]bool{}
	for _, file := range filesOf(hits) {
		if r.workspace.Holds(file) && !r.workspace.IsBuilt(file) {
			inSource[r.workspace.PackageOf(file)] = true
		}
	}
	return slices.DeleteFunc(hits, func(hit tsserver.FileSpan) bool {
		file := text.CleanPath(hit.File)
		return r.workspace.IsBuilt(file) && inSource[r.workspace.PackageOf(file)]
	})
}

// moduleName is the word that an import of a file ends in.
func moduleName(file string) string {
	if name := path.Base(monorepo.Stem(file)); name != "index" {
		return name
	}
	return path.Base(path.Dir(file))
}

// noteUnbuilt finds a package that imports the symbol's, and cannot see the symbol in what it gets from there.
func (s *symbolSearch) noteUnbuilt() {
	source := s.symbol.spans[0].File
	if !s.workspace.Holds(source) {
		return
	}
	home := s.workspace.PackageOf(source)
	importers := s.workspace.PackageImporters(home)
	for _, p := range s.loaded {
		if p.files[source] {
			continue
		}
		var seen []string
		for file := range p.files {
			if s.workspace.Holds(file) && s.workspace.PackageOf(file) == home {
				seen = append(seen, file)
			}
		}
		for _, file := range importers {
			if !p.files[file] || !s.isMentioned(s.workspace.Text(file)) {
				continue
			}
			if user := s.relative(s.workspace.PackageOf(file)); seen == nil {
				s.gap("%s imports %s, which TypeScript cannot resolve until it is installed and built", user, s.relative(home))
			} else if s.importsByName(file, home) && !s.declaredPlainly(seen) {
				s.gap("%s imports %s, which the build of %s lacks or declares under another name", user, s.symbol.name, s.relative(home))
			}
		}
	}
}

var namedImport = lazy.Regexp(`\{([^{}]*)\}\s*from\s*["']([^"']+)`)

func (s *symbolSearch) importsByName(file, home string) bool {
	return slices.ContainsFunc(namedImport().FindAllStringSubmatch(s.workspace.Text(file), -1), func(match []string) bool {
		return wordOffsets(match[1], s.symbol.name) != nil && text.Within(match[2], s.workspace.PackageName(home))
	})
}

// declaredPlainly is false too where a bundler has numbered two declarations of the name.
func (s *symbolSearch) declaredPlainly(files []string) bool {
	anyHas := func(word string) bool {
		return slices.ContainsFunc(files, func(file string) bool { return wordOffsets(s.workspace.Text(file), word) != nil })
	}
	return anyHas(s.symbol.name) && !anyHas(s.symbol.name+"$1")
}
