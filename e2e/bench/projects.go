package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// ownFolder stands for the project that -folder names.
const ownFolder = "-folder"

type project struct {
	name, root string
	document   document   // the file to edit
	others     []document // the rest of the sources
	imports    []string   // names for the document to auto-import
}

func (w *workspace) project(name string, o options) (p *project, err error) {
	if p = w.projects[name]; p != nil {
		return p, nil
	}
	if name == ownFolder {
		root, err := realPath(o.folder)
		if err != nil {
			return nil, err
		}
		p, err = readProject("folder "+filepath.Base(root), root, o.file)
		w.projects[name] = p
		return p, err
	}
	root, recipe := filepath.Join(w.dir, "projects", name), recipes[name]
	if err := w.lay(root, recipe); err != nil {
		return nil, err
	}
	p, err = readProject(name, root, recipe.edited)
	w.projects[name] = p
	return p, err
}

func isSource(name string) bool {
	return strings.HasSuffix(name, ".tsx") || strings.HasSuffix(name, ".ts") && !strings.HasSuffix(name, ".d.ts")
}

// readSources gives the TypeScript files below root by their relative paths.
func readSources(root string) (files, error) {
	sources := files{}
	return sources, fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != "." && (entry.Name() == "node_modules" || entry.Name()[0] == '.'):
			return fs.SkipDir
		case entry.Type().IsRegular() && isSource(path):
			content, err := os.ReadFile(filepath.Join(root, path))
			sources[path] = string(content)
			return err
		}
		return nil
	})
}

func readProject(name, root, edited string) (*project, error) {
	sources, err := readSources(root)
	if err != nil {
		return nil, err
	}
	var documents []document
	for path, content := range sources {
		documents = append(documents, newDocument(filepath.Join(root, path), content))
	}
	if documents == nil {
		return nil, errors.New("it has no TypeScript files")
	}
	slices.SortFunc(documents, func(a, b document) int {
		return cmp.Or(cmp.Compare(len(a.source), len(b.source)), cmp.Compare(a.path, b.path))
	})
	chosen := len(documents) * 9 / 10
	chosen += max(0, slices.IndexFunc(documents[chosen:], func(d document) bool { return len(d.places(hovers)) == hovers }))
	if edited != "" {
		if chosen = slices.IndexFunc(documents, func(d document) bool { return d.path == filepath.Join(root, edited) }); chosen < 0 {
			return nil, fmt.Errorf("%s is not one of its TypeScript files", edited)
		}
	}
	p := &project{name: name, root: root, document: documents[chosen]}
	if source := p.document.source; strings.HasPrefix(source, "#!") || strings.HasPrefix(source, "\xff\xfe") || strings.HasPrefix(source, "\xfe\xff") {
		return nil, fmt.Errorf("%s is UTF-16 or starts with #!; name another with -file", p.document.path)
	}
	p.others = slices.Delete(documents, chosen, chosen+1)
	p.imports = namesToImport(p.document, p.others)
	return p, nil
}

var exported = regexp.MustCompile(`(?m)^export (?:const|function|class) ([A-Za-z]{8}\w*)`)

// namesToImport takes exports that the typed letters single out, spread evenly through the alphabet.
func namesToImport(into document, others []document) []string {
	byPrefix := map[string][]string{}
	for _, other := range others {
		for _, match := range exported.FindAllStringSubmatch(other.source, -1) {
			if prefix := strings.ToLower(match[1][:lettersTyped]); !slices.Contains(byPrefix[prefix], match[1]) && len(byPrefix[prefix]) < 2 {
				byPrefix[prefix] = append(byPrefix[prefix], match[1])
			}
		}
	}
	var names []string
	for _, sharing := range byPrefix {
		if len(sharing) == 1 && !strings.Contains(into.source, sharing[0]) {
			names = append(names, sharing[0])
		}
	}
	if len(names) < wordsTyped {
		return nil
	}
	slices.SortFunc(names, func(a, b string) int { return cmp.Compare(strings.ToLower(a), strings.ToLower(b)) })
	spread := make([]string, wordsTyped)
	for i := range spread {
		spread[i] = names[len(names)*(i+1)/(wordsTyped+1)]
	}
	return spread
}
