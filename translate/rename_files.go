package translate

import (
	"cmp"
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/internal/monorepo"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/moves"
	"github.com/tsferry/tsferry/tsserver"
)

// movableExtensions has the usual plugin languages too, as settings may name a plugin after initialize.
var movableExtensions = []string{"ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs", "json", "vue", "svelte", "astro"}

func movableFiles(settings *config.Settings) lsp.FileOperationRegistrationOptions {
	extensions := slices.Clone(movableExtensions)
	for _, extension := range moves.Extensions(settings) {
		if !slices.Contains(extensions, extension[1:]) {
			extensions = append(extensions, extension[1:])
		}
	}
	return lsp.FileOperationRegistrationOptions{Filters: []lsp.FileOperationFilter{
		{Scheme: new("file"), Pattern: lsp.FileOperationPattern{Glob: "**/*.{" + strings.Join(extensions, ",") + "}", Matches: "file"}},
		{Scheme: new("file"), Pattern: lsp.FileOperationPattern{Glob: "**/*", Matches: "folder"}},
	}}
}

// renameFiles gives the edit that mends imports: to the old files before a move, to the new ones after it.
func renameFiles(c *call, params moves.Params) (*lsp.WorkspaceEdit, error) {
	list, err := params.Moves(c.View.Names)
	if err != nil || len(list) == 0 {
		return nil, err
	}
	changes, err := importUpdates(c, list, c.Method == moves.DidRename)
	if err != nil || len(changes) == 0 {
		return nil, err
	}
	return c.workspaceEdit(changes)
}

// importEdit is an edit, and whether it is for a move of what is imported rather than of the importer.
type importEdit struct {
	tsserver.Edit
	followsTarget bool
}

func importUpdates(c *call, list []moves.Move, done bool) ([]tsserver.FileEdits, error) {
	r, err := c.newReach()
	if err != nil {
		return nil, err
	}
	defer r.warn()
	if err := r.prepareMoves(list, done); err != nil || len(r.loaded)+len(c.state.Files) == 0 {
		return nil, err
	}
	changes, err := r.importEdits(list, done)
	if err == nil && !r.reloaded && slices.ContainsFunc(changes, r.missesStrings) {
		if err = r.reload(); err == nil {
			changes, err = r.importEdits(list, done)
		}
	}
	return changes, err
}

// missesStrings knows the edits to a closed file that has changed since tsserver read it: each should replace the inside of a string.
func (f *files) missesStrings(change tsserver.FileEdits) bool {
	document, err := f.document(change.FileName)
	return err != nil || !document.Open && slices.ContainsFunc(change.TextChanges, func(edit tsserver.Edit) bool {
		source, start, end := document.String(), document.LocationOffset(edit.Start), document.LocationOffset(edit.End)
		quoted := start > 0 && end < len(source) && source[start-1] == source[end] && strings.Contains("'\"`", source[end:end+1])
		return !quoted && edit.Start != edit.End
	})
}

func (r *reach) importEdits(list []moves.Move, done bool) ([]tsserver.FileEdits, error) {
	edits := map[string][]importEdit{}
	// A file that moves apart from its moving folder has the last word.
	for _, move := range slices.SortedStableFunc(slices.Values(list), func(a, b moves.Move) int { return cmp.Compare(len(a.Old), len(b.Old)) }) {
		changes, err := ask[[]tsserver.FileEdits](r.call, "getEditsForFileRename", struct {
			Old string `json:"oldFilePath"`
			New string `json:"newFilePath"`
		}{move.Old, move.New})
		if err != nil {
			return nil, err
		}
		for _, change := range changes {
			file := text.CleanPath(change.FileName)
			if r.workspace.IsBuilt(file) || file == monorepo.LooseAnchor || done && isGone(file, list) {
				continue
			}
			for _, edit := range change.TextChanges {
				if !done && monorepo.IsRelative(edit.NewText) {
					edit.NewText = moves.Rebase(edit.NewText, moves.Destination(file, move), moves.Destination(file, list...))
				}
				edits[file] = addImportEdit(edits[file], importEdit{edit, !text.Within(file, move.Old) && !text.Within(file, move.New)})
			}
		}
		if !done {
			if err := r.noteBuiltImporters(move, edits); err != nil {
				return nil, err
			}
		}
	}
	if done && len(list) > 1 {
		r.mendAmongMoved(list, edits)
	}
	return r.effective(edits), nil
}

// prepareMoves loads every project that can import what moves.
func (r *reach) prepareMoves(list []moves.Move, done bool) error {
	var files []string
	for _, move := range list {
		present := move.Old
		if done {
			present = move.New
		}
		files = append(files, move.Old, present)
		for _, file := range r.workspace.SourcesIn(present) {
			files = append(files, file, move.Old+file[len(present):])
		}
	}
	if done {
		state := *r.state
		state.Files = slices.DeleteFunc(slices.Clone(state.Files), func(file tsserver.File) bool { return isGone(file.Path, list) })
		r.state = &state
		if err := r.reload(); err != nil {
			return err
		}
	}
	_, err := r.cover(files, anySource)
	return err
}

func isGone(file string, list []moves.Move) bool {
	if !slices.ContainsFunc(list, func(move moves.Move) bool { return text.Within(file, move.Old) }) {
		return false
	}
	_, err := os.Lstat(file)
	return err != nil
}

// addImportEdit settles two moves' edits to one import. The one that knows where the target goes is right.
func addImportEdit(edits []importEdit, edit importEdit) []importEdit {
	i := slices.IndexFunc(edits, func(other importEdit) bool {
		return other.Span == edit.Span && (edit.Start != edit.End || other.NewText == edit.NewText)
	})
	if i < 0 {
		return append(edits, edit)
	}
	if edit.followsTarget || !edits[i].followsTarget {
		edits[i] = edit
	}
	return edits
}

// mendAmongMoved handles imports between files that have moved separately. tsserver
// is told of one move at a time, and so finds neither end where it expects it.
func (r *reach) mendAmongMoved(list []moves.Move, edits map[string][]importEdit) {
	for _, move := range list {
		for _, file := range r.workspace.SourcesIn(move.New) {
			document, err := r.document(file)
			if err != nil {
				continue
			}
			before := move.Old + file[len(move.New):]
			for _, specifier := range monorepo.Specifiers(document.String()) {
				target, moved := moves.ImportDestination(path.Join(path.Dir(before), specifier.Text), list)
				if !moved || !monorepo.IsRelative(specifier.Text) {
					continue
				}
				span := text.Span{Start: document.OffsetLocation(specifier.Offset), End: document.OffsetLocation(specifier.Offset + len(specifier.Text))}
				edits[file] = addImportEdit(edits[file], importEdit{tsserver.Edit{Span: span, NewText: moves.Specifier(file, target)}, true})
			}
		}
	}
}

// noteBuiltImporters finds deep imports of a moved file's built form, which tsserver mends only by a declaration map.
func (r *reach) noteBuiltImporters(move moves.Move, edits map[string][]importEdit) error {
	if len(r.builtFiles()[r.workspace.PackageOf(move.Old)]) == 0 || !r.engine.pair.Supports("fileReferences") {
		return nil
	}
	for _, source := range r.workspace.SourcesIn(move.Old) {
		for _, built := range r.builtFromFile(source) {
			found, err := ask[referenceList](r.call, "fileReferences", tsserver.FileArgs{File: built})
			if err != nil {
				return err
			}
			for _, file := range filesOf(found.Refs) {
				if !r.workspace.IsBuilt(file) && edits[file] == nil {
					r.gap("%s imports %s, which is built from a file that moves", r.relative(file), r.relative(built))
				}
			}
		}
	}
	return nil
}

// effective leaves out edits that change nothing, as between files that move together.
func (r *reach) effective(edits map[string][]importEdit) (changes []tsserver.FileEdits) {
	for _, file := range slices.Sorted(maps.Keys(edits)) {
		change := tsserver.FileEdits{FileName: file}
		for _, edit := range edits[file] {
			if r.spanText(tsserver.FileSpan{File: file, Span: edit.Span}) != edit.NewText {
				change.TextChanges = append(change.TextChanges, edit.Edit)
			}
		}
		if change.TextChanges != nil {
			changes = append(changes, change)
		}
	}
	return changes
}
