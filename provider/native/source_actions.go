package native

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/text"
)

const (
	// ownKindSuffix sets our source actions apart from those of other servers on the same file.
	ownKindSuffix = ".ts"
	sortKind      = "source.sortImports"
)

// errNeedsCompanion is a source action's answer when there is work that the process cannot do.
var errNeedsCompanion = errors.New("this needs tsserver")

// sourceAction is a change to a whole file. Editors run these on every save,
// so the companion is left alone unless it has something to do.
type sourceAction struct {
	kind, title string
	// exposedAs is its name in the setting expose_as_code_action.
	exposedAs string
	// command is the one that returns its edit.
	command string
	edits   func(ctx context.Context, r *request, kind string) (fileEdits, error)
}

var (
	organizeImports     = &sourceAction{"source.organizeImports", "Organize imports", "organize_imports", "TSBOrganizeImports", organize}
	sortImports         = &sourceAction{sortKind, "Sort imports", "", "TSBSortImports", organize}
	removeUnusedImports = &sourceAction{"source.removeUnusedImports", "Remove unused imports", "remove_unused_imports", "TSBRemoveUnusedImports", organize}

	sourceActions = []*sourceAction{
		organizeImports, sortImports, removeUnusedImports,
		{"source.addMissingImports", allImportsTitle, "add_missing_imports", "TSBAddMissingImports", importMissing},
		{"source.removeUnused", "Remove all unused code", "remove_unused", "TSBRemoveUnused", borrowedFor(6133, 6138, 6192, 6196, 6198, 6199, 6205)},
		// The process has a "fix all" too, but its own also guesses at imports.
		{"source.fixAll", "Fix all", "fix_all", "TSBFixAll", borrowedFor(1103, 1308, 2311, 2420, 2720, 7027)},
	}
)

func (m *menu) addSourceActions(ctx context.Context) error {
	for _, source := range sourceActions {
		kind := source.kind + ownKindSuffix
		// Some editors keep only the actions whose kind equals the one that they asked for.
		if slices.Contains(m.only, source.kind) && !slices.Contains(m.only, kind) {
			kind = source.kind
		}
		if m.only.AsksFor(kind) {
			files, err := source.edits(ctx, m.request, source.kind)
			if errors.Is(err, errNeedsCompanion) {
				if m.isSave() || !m.isLightBulb() {
					m.borrowed = append(m.borrowed, kind)
				}
			} else if err := errors.Join(err, m.offer(action{Title: source.title, Kind: kind}, files)); err != nil {
				return err
			}
		} else if m.only.Wants(quickFixKind) && m.client().ApplyEdit && slices.Contains(m.View.Settings.CodeActions.Expose, source.exposedAs) {
			m.own = append(m.own, action{Title: source.title, Kind: quickFixKind, Command: m.applying(actionData{Title: source.title, Source: source.kind})})
		}
	}
	return nil
}

// parserCodes are the ranges of codes that mean broken syntax. The process does not say which pass found an error.
var parserCodes = [][2]int32{
	{1002, 1012}, {1068, 1068}, {1109, 1110}, {1124, 1146}, {1160, 1161}, {1179, 1181}, {1185, 1185},
	{1381, 1382}, {1434, 1443}, {1472, 1472}, {2657, 2657}, {17002, 17002}, {17008, 17008}, {17014, 17015},
}

func isSyntaxError(d diagnostic) bool {
	return slices.ContainsFunc(parserCodes, func(codes [2]int32) bool { return d.Code >= codes[0] && d.Code <= codes[1] })
}

// organize deletes nothing while the syntax is broken, when an import in use can look unused.
func organize(ctx context.Context, r *request, kind string) (fileEdits, error) {
	if kind != sortKind {
		current, err := r.currentDiagnostics(ctx)
		if err != nil {
			return nil, err
		}
		if i := slices.IndexFunc(current, isSyntaxError); i >= 0 {
			if r.Command != "" {
				r.Editor.Show(lsp.MessageTypeWarning, fmt.Sprintf("Nothing is removed from %s while it has a syntax error (line %d).",
					path.Base(r.Document.Path), current[i].Range.Start.Line+1))
			}
			if kind == "source.removeUnusedImports" {
				return nil, nil
			}
			kind = sortKind
		}
	}
	found, err := r.processActions(ctx, kind+ownKindSuffix, nil)
	if len(found) == 0 {
		return nil, err
	}
	files := found[0].Edit.byFile()
	if changesNothing(r.Document, files[r.Document.Path]) {
		return nil, nil
	}
	return files, nil
}

// changesNothing holds for imports that are in order already, which the process rewrites all the same.
func changesNothing(document *text.Document, edits []lsp.TextEdit) bool {
	after := document.Text
	for _, edit := range slices.Backward(edits) {
		splice := spliceOf(document, edit)
		if splice.End > after.Len() {
			return false
		}
		after = after.Apply(splice)
	}
	return after.String() == document.String()
}

// borrowedFor is an action that has work only where one of these codes is reported.
func borrowedFor(codes ...int32) func(context.Context, *request, string) (fileEdits, error) {
	return func(ctx context.Context, r *request, _ string) (fileEdits, error) {
		current, err := r.currentDiagnostics(ctx)
		if slices.ContainsFunc(current, func(d diagnostic) bool { return slices.Contains(codes, d.Code) }) {
			return nil, errNeedsCompanion
		}
		return nil, err
	}
}

const allImportsTitle = "Add all missing imports"

// importTitle is all that marks an import among the process's fixes.
var importTitle = lazy.Regexp(`^(Add|Update) import from `)

// importMissing leaves to the companion, if there is one, what takes a choice
// among modules or a second step, and titles in another language.
func importMissing(ctx context.Context, r *request, _ string) (fileEdits, error) {
	current, err := r.currentDiagnostics(ctx)
	current = slices.DeleteFunc(current, func(d diagnostic) bool { return d.Severity != lsp.DiagnosticSeverityError })
	if len(current) == 0 {
		return nil, err
	}
	fixes, err := r.processActions(ctx, quickFixKind, current)
	if err != nil {
		return nil, err
	}
	var chosen *processEdit
	simple, served := true, map[lsp.Range]bool{}
	for _, fix := range fixes {
		if fix.Title == allImportsTitle || chosen == nil && importTitle().MatchString(fix.Title) {
			chosen = fix.Edit
		}
		if importTitle().MatchString(fix.Title) && len(fix.Diagnostics) > 0 {
			simple = simple && !served[fix.Diagnostics[0].Range] && !r.View.Settings.Imports.OrganizeAfterAdding
			served[fix.Diagnostics[0].Range] = true
		}
	}
	translated := chosen == nil && len(fixes) > 0 && r.View.Settings.TSServer.Locale != ""
	if translated || !simple && r.engine.companion.available() {
		return nil, errNeedsCompanion
	}
	return chosen.byFile(), nil
}
