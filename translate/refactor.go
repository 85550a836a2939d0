package translate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

type refactorGroup struct {
	Name    string           `json:"name"`
	Actions []refactorAction `json:"actions"`
}

type refactorAction struct {
	Name                string `json:"name"`
	Description         string `json:"description"`
	Kind                string `json:"kind"`
	NotApplicableReason string `json:"notApplicableReason,omitzero"`
	IsInteractive       bool   `json:"isInteractive,omitzero"`
}

// refactorArgs are those of getEditsForRefactor, and of _typescript.applyRefactoring.
type refactorArgs struct {
	tsserver.RangeArgs
	Refactor string      `json:"refactor"`
	Action   string      `json:"action"`
	Target   *moveTarget `json:"interactiveRefactorArguments,omitzero"`
}

func (m *actionMenu) addRefactorings() error {
	asked := slices.DeleteFunc(slices.Clone(m.only), func(kind string) bool { return !engine.KindWithin(kind, refactorKind) })
	if len(asked) == 0 && !m.only.Wants(refactorKind) {
		return nil
	}
	arguments := struct {
		tsserver.RangeArgs
		Reason      string `json:"triggerReason"`
		Kind        string `json:"kind,omitzero"`
		Interactive bool   `json:"includeInteractiveActions"`
	}{RangeArgs: tsserver.NewRangeArgs(m.Document.Path, m.Document.RangeSpan(m.selection)), Reason: "invoked", Interactive: m.since(5, 2)}
	if m.automatic {
		arguments.Reason = "implicit"
	}
	if len(m.only) == 1 {
		arguments.Kind = m.only[0]
	}
	groups, err := ask[[]refactorGroup](m.call, "getApplicableRefactors", arguments)
	if err != nil {
		return err
	}
	var moves []func() error
	for _, group := range groups {
		for _, action := range group.Actions {
			action.Kind = cmp.Or(action.Kind, kindOfOldRefactoring(group, action))
			args := refactorArgs{RangeArgs: arguments.RangeArgs, Refactor: group.Name, Action: action.Name}
			switch client := m.View.Client; {
			case !m.only.Wants(action.Kind):
			case engine.KindWithin(action.Kind, moveKind) && m.Document.InMemory(), action.Kind == moveToNewFileKind && !client.CreateFiles:
			case action.NotApplicableReason != "":
				// The reason helps only someone who is looking for a refactoring.
				if len(asked) > 0 && client.CodeActionDisabled && client.CodeActionLiterals && !m.automatic {
					m.add(codeActionItem{Title: action.Description, Kind: action.Kind, Disabled: &disabledReason{action.NotApplicableReason}})
				}
			case action.Kind == moveToFileKind:
				moves = append(moves, func() error { return m.addMoves(action, args) })
			case !action.IsInteractive:
				err = cmp.Or(err, m.offer(proposal{recipe: recipe{Title: action.Description, Refactor: &args}, kind: action.Kind}))
			}
		}
	}
	// Their many targets would push the other refactorings out of sight.
	for _, add := range moves {
		err = cmp.Or(err, add())
	}
	return err
}

// kindOfOldRefactoring serves TypeScript before 4.2, which gives no kinds.
func kindOfOldRefactoring(group refactorGroup, action refactorAction) string {
	switch {
	case strings.HasPrefix(action.Name, "function_"):
		return "refactor.extract.function"
	case strings.HasPrefix(action.Name, "constant_"):
		return "refactor.extract.constant"
	case group.Name == "Extract type":
		return "refactor.extract.type"
	case group.Name == moveToNewFileName:
		return moveToNewFileKind
	}
	return "refactor.rewrite"
}

func (c *call) refactor(args refactorArgs) (outcome, error) {
	args.File = c.Document.Path
	answer, err := ask[struct {
		Edits               []tsserver.FileEdits `json:"edits"`
		RenameFile          string               `json:"renameFilename"`
		RenameLocation      *text.Location       `json:"renameLocation"`
		NotApplicableReason string               `json:"notApplicableReason"`
	}](c, "getEditsForRefactor", args)
	if err != nil {
		return outcome{}, err
	}
	result := outcome{Changes: mergeByFile(answer.Edits)}
	if result.empty() {
		return result, &notApplicableError{cmp.Or(answer.NotApplicableReason, fmt.Sprintf("TypeScript cannot do %q here", args.Refactor))}
	}
	if args.Refactor == moveToFileName || args.Refactor == moveToNewFileName {
		if result.leftBehind, err = c.leftBehind(result.Changes); err != nil {
			return outcome{}, err
		}
	}
	for _, change := range result.Changes {
		if answer.RenameLocation == nil || change.FileName != answer.RenameFile {
			continue
		}
		if document, err := c.document(change.FileName); err == nil {
			result.rename = &renameSite{Position: new(afterEdits(document, change.TextChanges).LocationPosition(*answer.RenameLocation))}
			result.rename.TextDocument.URI = document.URI
		}
	}
	return result, nil
}

func applyRefactoring(c *call) (any, error) {
	const name = "refactoring"
	var args refactorArgs
	if err := cmp.Or(c.Argument(0, name, &args), c.fileArgument(0, name+".file")); err != nil {
		return nil, err
	}
	switch {
	case args.Refactor == "" || args.Action == "":
		return nil, c.badArgument(0, name, "it needs refactor and action")
	case min(args.StartLine, args.StartOffset, args.EndLine, args.EndOffset) < 1:
		return nil, c.badArgument(0, name, "it needs startLine, startOffset, endLine and endOffset, counted from 1")
	case args.Refactor == moveToFileName && args.Target == nil:
		return nil, c.badArgument(0, name, "it needs interactiveRefactorArguments.targetFile")
	case args.Target != nil:
		var err error
		if args.Target, err = c.targetArgument(0, "interactiveRefactorArguments.targetFile", args.Target.File); err != nil {
			return nil, err
		}
	}
	return nil, c.refactorAndApply(args)
}

func (c *call) refactorAndApply(args refactorArgs) error {
	result, err := c.refactor(args)
	if err != nil {
		return err
	}
	undo, err := c.createForEditor(result.Changes)
	if err == nil {
		err = c.applyOutcome(args.Refactor, result)
	}
	if err != nil {
		undo()
	}
	return err
}
