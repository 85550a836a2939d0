package translate

import (
	"cmp"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

const (
	moveKind          = "refactor.move"
	moveToFileKind    = "refactor.move.file"
	moveToNewFileKind = "refactor.move.newFile"
	// moveToFileName is tsserver's name for both the refactoring and its one action.
	moveToFileName    = "Move to file"
	moveToNewFileName = "Move to a new file"
)

// tsserver suggests every file of the project. The nearest few fit a menu of
// all actions, and many more fit one of moves alone.
const (
	fewMoveTargets  = 5
	manyMoveTargets = 200
)

type moveTarget struct {
	File string `json:"targetFile"`
}

// addMoves offers one action to an editor that asks its user for the target, and else one for each likely target.
func (m *actionMenu) addMoves(action refactorAction, args refactorArgs) error {
	client, item := m.View.Client, codeActionItem{Title: action.Description, Kind: action.Kind}
	switch settings := m.View.Settings.CodeActions; {
	case settings.AppendsMoveTarget && client.ApplyEdit:
		item.Command = &actionCommand{item.Title, moveToFileCommand, []any{action, m.Document.URI, m.selection}}
	case settings.InteractiveMoveToFile && client.ApplyEdit:
		item.Command = &actionCommand{item.Title, applyRefactoringCommand, []any{args}}
	case m.automatic:
		return nil
	default:
		return m.addSuggestedMoves(args)
	}
	m.add(item)
	return nil
}

func (m *actionMenu) addSuggestedMoves(args refactorArgs) error {
	suggested, err := ask[struct {
		Files []string `json:"files"`
	}](m.call, "getMoveToRefactoringFileSuggestions", args.RangeArgs)
	if err != nil {
		return err
	}
	limit := fewMoveTargets
	client := m.View.Client
	if !m.only.Wants(refactorKind) && (client.CodeActionResolve || !client.CodeActionLiterals) {
		limit = manyMoveTargets
	}
	targets := m.likeliestFirst(suggested.Files)
	for _, target := range targets[:min(len(targets), limit)] {
		move := args
		move.Target = &moveTarget{target.path}
		if err := m.offer(proposal{recipe: recipe{Title: "Move to " + target.relative, Refactor: &move}, kind: moveToFileKind}); err != nil {
			return err
		}
	}
	return nil
}

type suggestedTarget struct {
	path, relative string
	// distance counts the folders between; an open file is nearer than any other.
	distance int
}

func (m *actionMenu) likeliestFirst(files []string) (targets []suggestedTarget) {
	for _, file := range files {
		file = text.CleanPath(file)
		relative, err := filepath.Rel(path.Dir(m.Document.Path), file)
		if err != nil || strings.Contains(file, "/node_modules/") {
			continue
		}
		target := suggestedTarget{path: file, relative: filepath.ToSlash(relative)}
		if m.View.All[file] == nil {
			target.distance = 1 + strings.Count(target.relative, "/")
		}
		if !strings.HasPrefix(target.relative, "../") {
			target.relative = "./" + target.relative
		}
		targets = append(targets, target)
	}
	slices.SortFunc(targets, func(a, b suggestedTarget) int { return cmp.Or(a.distance-b.distance, strings.Compare(a.path, b.path)) })
	return targets
}

// moveToChosenFile takes vtsls's [action, uri, range, target].
func moveToChosenFile(c *call) (any, error) {
	var selection lsp.Range
	var chosen string
	if err := cmp.Or(c.fileArgument(1, "uri"), c.Argument(2, "range", &selection), c.Argument(3, "target file", &chosen)); err != nil {
		return nil, err
	}
	target, err := c.targetArgument(3, "target file", chosen)
	if err != nil {
		return nil, err
	}
	place := tsserver.NewRangeArgs(c.Document.Path, c.Document.RangeSpan(selection))
	return nil, c.refactorAndApply(refactorArgs{place, moveToFileName, moveToFileName, target})
}

// targetArgument takes a URI, or a path as a user types it: absolute or from the root.
func (c *call) targetArgument(index int, name, chosen string) (*moveTarget, error) {
	if err := c.engine.pair.Require(5, 2, `"`+moveToFileName+`"`); err != nil {
		return nil, err
	}
	uri := chosen
	if filepath.IsAbs(chosen) {
		uri = text.FileURI(chosen)
	} else if _, isURI := text.FilePath(chosen); !isURI {
		uri = text.FileURI(filepath.Join(c.View.Root, chosen))
	}
	switch target := c.View.Names.Path(uri); {
	case text.ScriptLanguageOf(target) == "":
		return nil, c.badArgument(index, name, "%q is not a TypeScript or JavaScript file", chosen)
	case target == c.Document.Path:
		return nil, c.badArgument(index, name, "the code is in %s already", chosen)
	default:
		return &moveTarget{target}, nil
	}
}

// createForEditor makes the new files of a change, empty, for an editor that cannot.
func (c *call) createForEditor(changes []tsserver.FileEdits) (undo func(), err error) {
	var created []string
	undo = func() {
		for _, name := range created {
			if info, err := os.Stat(name); err == nil && info.Size() == 0 {
				_ = os.Remove(name)
			}
		}
	}
	if c.View.Client.CreateFiles || !c.View.Client.ApplyEdit {
		return undo, nil
	}
	for _, change := range changes {
		if _, err := os.Lstat(change.FileName); err == nil || c.View.All[text.CleanPath(change.FileName)] != nil {
			continue
		}
		if err := cmp.Or(os.MkdirAll(filepath.Dir(change.FileName), 0o777), os.WriteFile(change.FileName, nil, 0o666)); err != nil {
			return undo, err
		}
		created = append(created, change.FileName)
	}
	return undo, nil
}
