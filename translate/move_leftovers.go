package translate

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/monorepo"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

// leftBehind names the files that may still look for moved exports in the old place, or gives "".
// TypeScript mends neither other projects nor re-exports nor import().
func (c *call) leftBehind(changes []tsserver.FileEdits) (string, error) {
	names, err := c.exportsRemovedBy(changes)
	if err != nil || names == nil {
		return "", err
	}
	r, err := c.newReach()
	if err != nil {
		return "", err
	}
	direct, ofPackage, err := r.workspace.Importers(c.ctx, c.Document.Path)
	if err != nil {
		return "", err
	}
	var files []string
	for _, file := range slices.Concat(direct, ofPackage) {
		source := r.workspace.Text(file)
		uses := slices.ContainsFunc(names, func(name string) bool { return wordOffsets(source, name) != nil })
		if slices.Contains(direct, file) {
			uses = uses || slices.Contains(names, "default") || exportsAllOf(source, c.Document.Path)
		}
		edited := slices.ContainsFunc(changes, func(change tsserver.FileEdits) bool { return text.CleanPath(change.FileName) == file })
		if uses && !edited {
			files = append(files, r.relative(file))
		}
	}
	slices.Sort(files)
	const mostNamed = 3
	if files = slices.Compact(files); len(files) > mostNamed {
		return fmt.Sprintf("%s and %d more", strings.Join(files[:mostNamed], ", "), len(files)-mostNamed), nil
	}
	return strings.Join(files, ", "), nil
}

// exportsRemovedBy includes "default" if the document loses its default export.
func (c *call) exportsRemovedBy(changes []tsserver.FileEdits) (names []string, err error) {
	i := slices.IndexFunc(changes, func(change tsserver.FileEdits) bool { return text.CleanPath(change.FileName) == c.Document.Path })
	if i < 0 {
		return nil, nil
	}
	items, err := newOutlines(c).of(c.Document.Path)
	for _, edit := range changes[i].TextChanges {
		if exportsUnnamed().MatchString(c.spanText(tsserver.FileSpan{File: c.Document.Path, Span: edit.Span})) {
			names = append(names, "default")
		}
		for _, item := range items {
			if item.Modifiers.Has("export") && item.NameSpan != nil && edit.Contains(*item.NameSpan) {
				names = append(names, item.Text)
			}
		}
	}
	return names, err
}

var exportsAll = lazy.Regexp(`export\s*(?:type\s*)?\*\s*(?:as\s+\S+\s+)?from\s*["']([^"']+)`)

func exportsAllOf(source, file string) bool {
	return slices.ContainsFunc(exportsAll().FindAllStringSubmatch(source, -1), func(match []string) bool {
		name := path.Base(monorepo.Stem(match[1]))
		return name == moduleName(file) || name == path.Base(monorepo.Stem(file))
	})
}
