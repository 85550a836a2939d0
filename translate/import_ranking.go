package translate

import (
	"path"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/complete"
	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

var (
	// importedModule finds the module in a new import, and quotedModule in a fix's title in any language.
	importedModule = lazy.Regexp(`(?:\bfrom\s*|\brequire\(|\bimport\()["']([^"']+)["']`)
	quotedModule   = lazy.Regexp(`["“„«]\s*([^"“”»\s]+)\s*["“”»]`)
	importClause   = lazy.Regexp(`\bimport\s([^"';]*?)\bfrom\s*["']([^"']+)["']`)
	blankLine      = lazy.Regexp(`\n[ \t]*\r?\n|\r[ \t]*\r`)
)

// importRanker orders the modules that could supply a name by the weights in config.Imports.
type importRanker struct {
	*call
	// hurried spares a light bulb the list of the project's files.
	hurried bool
	// sources are the project's own files without their extensions, once needed.
	sources []string
}

func (c *call) nameAt(site fixSite) string {
	start, end := c.Document.Offsets(c.Document.SpanRange(site.Span))
	return c.Document.String()[start:end]
}

// rank puts the import fixes first, the best at their head. A tie keeps TypeScript's order.
func (r *importRanker) rank(site fixSite, fixes []codeFix) error {
	if len(fixes) < 2 {
		return nil
	}
	scores := map[string]int{}
	for _, fix := range fixes {
		if fix.Name != importFixName {
			continue
		}
		score, err := r.score(r.nameAt(site), fix)
		if err != nil {
			return err
		}
		scores[fix.Description] = 1 + score
	}
	slices.SortStableFunc(fixes, func(a, b codeFix) int { return scores[b.Description] - scores[a.Description] })
	return nil
}

func (r *importRanker) score(name string, fix codeFix) (score int, err error) {
	weights := r.View.Settings.Imports
	module, isNew := moduleOfFix(fix)
	if !isNew {
		score += weights.SameFile
	}
	if module == "" {
		return score, nil
	}
	if local, err := r.isLocal(module); err != nil {
		return 0, err
	} else if local {
		score += weights.LocalFiles
	}
	others := slices.DeleteFunc(slices.Concat(r.View.Documents, r.View.Neighbours), func(d *text.Document) bool { return !d.Open || d.Path == r.Document.Path })
	others = others[:min(len(others), weights.ScanBuffers)]
	wanted := moduleIdentity(r.Document, module)
	if slices.ContainsFunc(others, func(d *text.Document) bool { return importsAtTop(d, name, wanted) }) {
		score += weights.BufferContent
	}
	if slices.ContainsFunc(others, func(d *text.Document) bool { return strings.Contains(module, withoutExtension(path.Base(d.Path))) }) {
		score += weights.Buffers
	}
	return score, nil
}

// moduleOfFix reports isNew for a fix that adds an import statement, and not for one that uses or extends one.
func moduleOfFix(fix codeFix) (module string, isNew bool) {
	for _, change := range fix.Changes {
		for _, edit := range change.TextChanges {
			if found := importedModule().FindStringSubmatch(edit.NewText); found != nil {
				return found[1], true
			}
		}
	}
	if found := quotedModule().FindAllStringSubmatch(fix.Description, -1); found != nil {
		return found[len(found)-1][1], false
	}
	return "", false
}

func (r *importRanker) isLocal(module string) (bool, error) {
	for _, prefix := range []string{".", "src/", "@/", "~", "#"} {
		if strings.HasPrefix(module, prefix) {
			return true, nil
		}
	}
	if r.sources == nil && !r.hurried {
		info, err := ask[tsserver.ProjectInfo](r.call, "projectInfo", tsserver.ProjectInfoArgs{File: r.Document.Path, NeedFileNameList: true})
		if err != nil {
			return false, err
		}
		for _, file := range info.FileNames {
			if !strings.Contains(file, "/node_modules/") {
				r.sources = append(r.sources, withoutExtension(file))
			}
		}
	}
	tail := "/" + strings.TrimSuffix(module, ".js")
	return slices.ContainsFunc(r.sources, func(file string) bool {
		return strings.HasSuffix(file, tail) || strings.HasSuffix(file, tail+"/index")
	}), nil
}

// moduleIdentity is equal for one module as files in different folders spell it.
func moduleIdentity(importer *text.Document, module string) string {
	if strings.HasPrefix(module, ".") {
		return path.Join(path.Dir(importer.Path), module)
	}
	return module
}

// importsAtTop looks no further than the first blank line.
func importsAtTop(document *text.Document, name, identity string) bool {
	const longestHead = 16 << 10
	head := document.String()[:min(document.Len(), longestHead)]
	if blank := blankLine().FindStringIndex(head); blank != nil {
		head = head[:blank[0]]
	}
	return slices.ContainsFunc(importClause().FindAllStringSubmatch(head, -1), func(found []string) bool {
		names := strings.FieldsFunc(found[1], func(r rune) bool { return !complete.IsIdentifierPart(r) })
		return slices.Contains(names, name) && moduleIdentity(document, found[2]) == identity
	})
}

func withoutExtension(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }
