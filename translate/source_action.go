package translate

import (
	"cmp"
	"fmt"
	"path"
	"slices"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/tsserver"
)

// ownKindSuffix sets our source actions apart from those of other servers on the same file.
const ownKindSuffix = ".ts"

// The modes of tsserver's organizeImports.
const (
	organizeAll    = "All"
	organizeSort   = "SortAndCombine"
	organizeRemove = "RemoveUnused"
)

// sourceAction is a change to a whole file. None looks at the diagnostics that
// the editor shows, so each is right straight after an edit.
type sourceAction struct {
	kind, title string
	// exposedAs is its name in the setting expose_as_code_action.
	exposedAs string
	since     [2]int
	edit      func(*draft) error
}

var (
	organizeImports = &sourceAction{
		kind: "source.organizeImports", title: "Organize imports", exposedAs: "organize_imports",
		edit: func(d *draft) error { return d.organize(organizeAll) },
	}
	sortImports = &sourceAction{
		kind: "source.sortImports", title: "Sort imports", since: [2]int{4, 3},
		edit: func(d *draft) error { return d.organize(organizeSort) },
	}
	removeUnusedImports = &sourceAction{
		kind: "source.removeUnusedImports", title: "Remove unused imports", exposedAs: "remove_unused_imports", since: [2]int{4, 9},
		edit: func(d *draft) error { return d.organize(organizeRemove) },
	}
	addMissingImports = &sourceAction{
		kind: "source.addMissingImports", title: "Add all missing imports", exposedAs: "add_missing_imports",
		edit: (*draft).importMissing,
	}
	removeUnused = &sourceAction{
		kind: "source.removeUnused", title: "Remove all unused code", exposedAs: "remove_unused",
		edit: func(d *draft) error { return d.deleteEvery("unusedIdentifier_delete") },
	}
	fixAll = &sourceAction{
		kind: "source.fixAll", title: "Fix all", exposedAs: "fix_all",
		edit: (*draft).fixWhatIsCertain,
	}

	sourceActions = []*sourceAction{organizeImports, sortImports, removeUnusedImports, addMissingImports, removeUnused, fixAll}
)

func (a *sourceAction) available(c *call) error {
	return c.engine.pair.Require(a.since[0], a.since[1], fmt.Sprintf("%q", a.title))
}

func (a *sourceAction) run(c *call) (outcome, error) {
	if err := a.available(c); err != nil {
		return outcome{}, err
	}
	d := newDraft(c)
	if err := a.edit(d); err != nil {
		return outcome{}, err
	}
	return d.result(), nil
}

func (m *actionMenu) sourceProposal(action *sourceAction, kind string) proposal {
	return proposal{
		recipe: recipe{Title: action.title, Source: action.kind}, kind: kind,
		asksUser: action == addMissingImports && m.View.Settings.Imports.SelectSource,
	}
}

func (m *actionMenu) addSourceActions() error {
	for _, action := range sourceActions {
		if err := m.tolerate(m.addSourceAction(action)); err != nil {
			return err
		}
	}
	return nil
}

func (m *actionMenu) addSourceAction(action *sourceAction) error {
	kind := action.kind + ownKindSuffix
	// Some editors keep only the actions whose kind equals the one that they asked for.
	if slices.Contains(m.only, action.kind) && !slices.Contains(m.only, kind) {
		kind = action.kind
	}
	if err := action.available(m.call); err != nil {
		if slices.Contains(m.only, kind) {
			m.failures = append(m.failures, err)
		}
		return nil
	}
	p := m.sourceProposal(action, kind)
	switch {
	case m.only.AsksFor(kind) && !p.asksUser && !m.only.AsksFor(refactorKind):
		// Computed now, so that a save needs one request and a clean file gets no action.
		// A request that wants refactorings too is for a menu, which some editors fill at each move of the cursor.
		result, err := action.run(m.call)
		if err != nil {
			return err
		}
		p.ready = &result
	case m.only.AsksFor(kind):
	case m.only.Wants(quickFixKind) && slices.Contains(m.View.Settings.CodeActions.Expose, action.exposedAs):
		p.kind = quickFixKind
	default:
		return nil
	}
	return m.offer(p)
}

// mayDelete is false while the syntax is broken, when code that is in use can look unused.
func (d *draft) mayDelete() (bool, error) {
	faults, err := d.currentDiagnostics("syntactic")
	if len(faults) > 0 && d.Command != "" {
		d.Editor.Show(lsp.MessageTypeWarning, fmt.Sprintf("Nothing is removed from %s while it has a syntax error (line %d).", path.Base(d.Document.Path), faults[0].Start.Line))
	}
	return err == nil && len(faults) == 0, err
}

func (d *draft) organize(mode string) error {
	if mode != organizeSort {
		if safe, err := d.mayDelete(); err != nil || !safe && (mode == organizeRemove || !d.since(4, 3)) {
			return err
		} else if !safe {
			mode = organizeSort
		}
	}
	changes, err := ask[[]tsserver.FileEdits](d.call, "organizeImports", struct {
		Scope fileScope `json:"scope"`
		Mode  string    `json:"mode"`
		// This is all that TypeScript before 4.9 understands.
		SortOnly bool `json:"skipDestructiveCodeActions"`
	}{d.wholeFile(), mode, mode == organizeSort})
	return d.take(outcome{Changes: changes}, err)
}

func (d *draft) fixEvery(id string) error { return d.take(d.combinedFix(engine.Encode(id))) }

func (d *draft) deleteEvery(id string) error {
	if safe, err := d.mayDelete(); !safe {
		return err
	}
	return d.fixEvery(id)
}

func (d *draft) fixWhatIsCertain() error {
	return cmp.Or(d.fixEvery("fixClassIncorrectlyImplementsInterface"), d.fixEvery("fixAwaitInSyncFunction"), d.deleteEvery("fixUnreachableCode"))
}
