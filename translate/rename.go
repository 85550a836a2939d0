package translate

import (
	"errors"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	lsp "go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/tsferry/tsferry/internal/monorepo"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/moves"
	"github.com/tsferry/tsferry/tsserver"
)

type renameParams struct {
	positionParams
	NewName string `json:"newName"`
}

// renameTarget is what would be renamed, which tsserver tells without a search.
type renameTarget struct {
	CanRename    bool       `json:"canRename"`
	Refusal      string     `json:"localizedErrorMessage"`
	FileToRename string     `json:"fileToRename"`
	TriggerSpan  offsetSpan `json:"triggerSpan"`
}

type renamedSpan struct {
	text.Span
	Prefix string `json:"prefixText"`
	Suffix string `json:"suffixText"`
}

func findRenameTarget(c *call, position lsp.Position) (renameTarget, error) {
	target, err := ask[renameTarget](c, "rename-full", c.at(position))
	switch client := c.View.Client; {
	case err != nil:
	case !target.CanRename:
		err = errors.New(target.Refusal)
	case target.FileToRename != "" && (!client.RenameFiles || !client.DocumentChanges):
		err = errors.New("to rename a module, rename its file: the editor has not declared that an edit can do so")
	}
	return target, err
}

func prepareRename(c *call, params positionParams) (*lsp.PrepareRenamePlaceholder, error) {
	target, err := findRenameTarget(c, params.Position)
	if err != nil {
		return nil, err
	}
	start, end := target.TriggerSpan.in(c.Document)
	return &lsp.PrepareRenamePlaceholder{Range: c.Document.Range(start, end), Placeholder: c.Document.String()[start:end]}, nil
}

func rename(c *call, params renameParams) (*lsp.WorkspaceEdit, error) {
	if tags := matchingTags(c, params.Position); tags != nil {
		change := tsserver.FileEdits{FileName: c.Document.Path}
		for _, tag := range tags {
			change.TextChanges = append(change.TextChanges, tsserver.Edit{Span: tag, NewText: params.NewName})
		}
		return c.workspaceEdit([]tsserver.FileEdits{change})
	}
	target, err := findRenameTarget(c, params.Position)
	if err != nil {
		return nil, err
	}
	start, end := target.TriggerSpan.in(c.Document)
	oldName := c.Document.String()[start:end]
	if target.FileToRename != "" {
		return renameModule(c, text.CleanPath(target.FileToRename), oldName, params.NewName)
	}
	r := renaming{call: c, sites: map[tsserver.FileSpan]renamedSpan{}}
	hits, search, err := searchAll(c, c.at(params.Position), r.search)
	if err == nil && search != nil && slices.ContainsFunc(hits, func(hit tsserver.FileSpan) bool { return c.missesName(hit, oldName) }) {
		if err = search.reload(); err == nil {
			clear(r.sites)
			hits, search, err = searchAll(c, c.at(params.Position), r.search)
		}
	}
	if err != nil {
		return nil, err
	}
	defer search.finish()
	var changes []tsserver.FileEdits
	for _, hit := range hits {
		if search != nil && search.workspace.IsBuilt(hit.File) {
			search.gap("no source was found for %s, and the next build will undo its change", search.relative(hit.File))
		}
		// A declaration map that is older than its source leads tsserver to other symbols.
		if found := c.spanText(hit); search != nil && len(search.loaded) > 1 && found != "" && found != oldName && !strings.Contains(found+oldName, `\`) {
			search.gap("a declaration map, perhaps out of date, also led to %s in %s, which was left alone", found, search.relative(hit.File))
			continue
		}
		site := r.sites[hit]
		changes = append(changes, tsserver.FileEdits{
			FileName: hit.File, TextChanges: []tsserver.Edit{{Span: hit.Span, NewText: site.Prefix + params.NewName + site.Suffix}},
		})
	}
	return c.workspaceEdit(changes)
}

// missesName knows a hit in a closed file that has changed since tsserver read it. A plugin's language may spell a name its own way.
func (f *files) missesName(hit tsserver.FileSpan, name string) bool {
	found := f.spanText(hit)
	return found != name && !strings.Contains(found+name, `\`) && f.view.All[hit.File] == nil && text.ScriptLanguageOf(hit.File) != ""
}

// renaming gathers the sites of several searches. Where they differ about one, the first stands.
type renaming struct {
	*call
	sites map[tsserver.FileSpan]renamedSpan
}

func (r renaming) search(s *symbolSearch, origin place) (hits []tsserver.FileSpan, err error) {
	found, err := ask[struct {
		Files []struct {
			File  string        `json:"file"`
			Sites []renamedSpan `json:"locs"`
		} `json:"locs"`
	}](r.call, "rename", origin)
	var exports []tsserver.FileSpan
	for _, file := range found.Files {
		for _, site := range file.Sites {
			hit := tsserver.FileSpan{File: text.CleanPath(file.File), Span: site.Span}
			if _, known := r.sites[hit]; !known {
				r.sites[hit] = site
			}
			if hits = append(hits, hit); s != nil && keepsPublicName(site) && s.workspace.IsBuilt(hit.File) && hit.Start != origin.Location {
				exports = append(exports, hit)
			}
		}
	}
	// A bundler exports by a list what the source exports in place, and a rename stops at such a list.
	for _, export := range exports {
		if !r.keptBySource(s, export.File) && err == nil {
			var more []tsserver.FileSpan
			more, err = r.search(nil, place{tsserver.LocationArgs{File: export.File, Location: export.Start}, origin.Project})
			hits = append(hits, more...)
		}
	}
	return hits, err
}

func keepsPublicName(site renamedSpan) bool { return strings.HasPrefix(site.Suffix, " as ") }

func (r renaming) keptBySource(s *symbolSearch, built string) bool {
	for hit, site := range r.sites {
		if keepsPublicName(site) && !s.workspace.IsBuilt(hit.File) && s.workspace.PackageOf(hit.File) == s.workspace.PackageOf(built) {
			return true
		}
	}
	return false
}

// renameModule moves the file or folder that an import names. An import may spell a .ts file as .js, or leave the extension out.
func renameModule(c *call, old, written, newName string) (*lsp.WorkspaceEdit, error) {
	extension := old[len(monorepo.Stem(old)):]
	if extension == "" && !strings.HasSuffix(written, path.Ext(old)) {
		extension = path.Ext(old)
	}
	if given := newName[len(monorepo.Stem(newName)):]; extension != "" && (given == "" || strings.HasSuffix(written, given)) {
		newName = monorepo.Stem(newName) + extension
	}
	move := moves.Move{Old: old, New: path.Join(path.Dir(old), newName)}
	if move.New == move.Old {
		return &lsp.WorkspaceEdit{DocumentChanges: []lsp.DocumentChange{}}, nil
	}
	if _, err := os.Lstat(move.New); err == nil && !sameFile(move.Old, move.New) {
		return nil, fmt.Errorf("%s already exists", move.New)
	}
	changes, err := importUpdates(c, []moves.Move{move}, false)
	if err != nil {
		return nil, err
	}
	edit, err := c.workspaceEdit(changes)
	if err != nil {
		return nil, err
	}
	step := &lsp.RenameFile{Kind: "rename", OldURI: uri.URI(c.View.URI(move.Old)), NewURI: uri.URI(c.View.URI(move.New))}
	return &lsp.WorkspaceEdit{DocumentChanges: append(slices.Clip(edit.DocumentChanges), step)}, nil
}

// sameFile holds for names that differ in case, on a file system that ignores it.
func sameFile(a, b string) bool {
	first, errFirst := os.Lstat(a)
	second, errSecond := os.Lstat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

// matchingTags finds the names of an intrinsic JSX element such as div, whose rename is its two tags.
func matchingTags(c *call, position lsp.Position) []text.Span {
	if !c.View.Language(c.Document).RenameMatchingJSXTags || !c.engine.pair.Supports("linkedEditingRange") || !mayHoldJSX(c.Document) {
		return nil
	}
	linked, err := ask[linkedSpans](c, "linkedEditingRange", c.at(position))
	if err != nil || len(linked.Ranges) == 0 {
		return nil
	}
	// A fragment has no name, and motion.div names a variable and its property.
	name := c.spanText(tsserver.FileSpan{File: c.Document.Path, Span: linked.Ranges[0]})
	if name == "" || name[0] < 'a' || name[0] > 'z' || name == "this" || strings.Contains(name, ".") {
		return nil
	}
	return linked.Ranges
}
