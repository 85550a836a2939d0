package translate

import (
	"maps"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
)

// The commands that actions carry.
const (
	applyActionCommand      = "tsferry.applyAction"
	startRenameCommand      = "tsferry.startRename"
	finishFixCommand        = "_typescript.applyCodeActionCommand"
	applyRefactoringCommand = "_typescript.applyRefactoring"
	moveToFileCommand       = "_typescript.moveToFileRefactoring"
)

func init() {
	maps.Copy(methods, map[string]translator{
		"textDocument/codeAction":          typed(codeAction),
		"codeAction/resolve":               typed(resolveCodeAction),
		"typescriptTools/organizeImports":  typed(organizeImportsMethod),
		"typescriptTools/batchCodeActions": typed(batchCodeActions),
		"typescriptTools/saveTo":           typed(saveTo),
	})
	maps.Copy(commands, map[string]translator{
		applyActionCommand:      applyAction,
		startRenameCommand:      startRename,
		finishFixCommand:        finishFix,
		applyRefactoringCommand: applyRefactoring,
		moveToFileCommand:       moveToChosenFile,

		"TSBOrganizeImports":      returningEdit(organizeImports),
		"TSBSortImports":          returningEdit(sortImports),
		"TSBRemoveUnusedImports":  returningEdit(removeUnusedImports),
		"TSBRemoveUnused":         returningEdit(removeUnused),
		"TSBAddMissingImports":    returningEdit(addMissingImports),
		"TSBFixAll":               returningEdit(fixAll),
		"TSBGoToSourceDefinition": sourceDefinitionLinks,

		"_typescript.organizeImports":           organizeImportsCommand,
		"_typescript.goToSourceDefinition":      sourceDefinitionLocations,
		"_typescript.applyCompletionCodeAction": applyCompletionActions,

		"typescript.organizeImports":      organizeImportsCommand,
		"typescript.goToSourceDefinition": sourceDefinitionLocations,
		"typescript.openTsServerLog":      openServerLog,
		"typescript.tsserverRequest":      relayRequest,
	})
	for _, language := range []string{"typescript", "javascript"} {
		commands[language+".sortImports"] = applyingEdit(sortImports)
		commands[language+".removeUnusedImports"] = applyingEdit(removeUnusedImports)
		commands[language+".goToProjectConfig"] = goToProjectConfig
		commands[language+".reloadProjects"] = reloadProjects
	}
	advertisers = append(advertisers, advertiseCodeActions)
}

func advertiseCodeActions(c *lsp.ServerCapabilities, client *engine.Client, _ *config.Settings) {
	if !client.CodeActionLiterals {
		c.CodeActionProvider = lsp.Boolean(true)
		return
	}
	kinds := []lsp.CodeActionKind{quickFixKind, refactorKind, "refactor.extract", "refactor.inline", "refactor.move", "refactor.rewrite"}
	for _, action := range sourceActions {
		kinds = append(kinds, lsp.CodeActionKind(action.kind), lsp.CodeActionKind(action.kind+ownKindSuffix))
	}
	c.CodeActionProvider = &lsp.CodeActionOptions{CodeActionKinds: kinds, ResolveProvider: new(true)}
}
