package translate

import (
	"maps"
	"slices"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/tokens"
)

// translator answers one method or command.
type translator func(*call) (any, error)

// typed decodes a translator's params.
func typed[P, R any](translate func(*call, P) (R, error)) translator {
	return func(c *call) (any, error) {
		var params P
		if err := engine.Decode(c.Params, &params); err != nil {
			return nil, err
		}
		return translate(c, params)
	}
}

var methods = map[string]translator{
	"textDocument/hover":                     typed(hover),
	"textDocument/definition":                typed(definition),
	"textDocument/typeDefinition":            typed(typeDefinition),
	"textDocument/implementation":            typed(implementation),
	"textDocument/references":                typed(references),
	"textDocument/documentHighlight":         typed(documentHighlight),
	"textDocument/completion":                typed(completion),
	"completionItem/resolve":                 typed(resolveCompletion),
	"textDocument/signatureHelp":             typed(signatureHelp),
	"textDocument/prepareRename":             typed(prepareRename),
	"textDocument/rename":                    typed(rename),
	"textDocument/linkedEditingRange":        typed(linkedEditingRange),
	"textDocument/documentSymbol":            documentSymbol,
	"workspace/symbol":                       typed(workspaceSymbol),
	"textDocument/formatting":                typed(formatting),
	"textDocument/rangeFormatting":           typed(formatting),
	"textDocument/onTypeFormatting":          typed(onTypeFormatting),
	"typescriptTools/jsxClosingTag":          typed(jsxClosingTag),
	"textDocument/foldingRange":              foldingRange,
	"textDocument/selectionRange":            typed(selectionRange),
	"textDocument/semanticTokens/full":       typed(semanticTokensFull),
	"textDocument/semanticTokens/full/delta": typed(semanticTokensFull),
	"textDocument/semanticTokens/range":      typed(semanticTokensRange),
	"textDocument/inlayHint":                 typed(inlayHint),

	"textDocument/codeAction":          typed(codeAction),
	"codeAction/resolve":               typed(resolveCodeAction),
	"typescriptTools/organizeImports":  typed(organizeImportsMethod),
	"typescriptTools/batchCodeActions": typed(batchCodeActions),
	"typescriptTools/saveTo":           typed(saveTo),

	"textDocument/prepareCallHierarchy": typed(prepareCallHierarchy),
	"callHierarchy/incomingCalls":       typed(incomingCalls),
	"callHierarchy/outgoingCalls":       typed(outgoingCalls),
	"textDocument/prepareTypeHierarchy": typed(prepareTypeHierarchy),
	"typeHierarchy/supertypes":          typed(supertypes),
	"typeHierarchy/subtypes":            typed(subtypes),
	"textDocument/codeLens":             codeLenses,
	"codeLens/resolve":                  typed(resolveCodeLens),
	"workspace/willRenameFiles":         typed(renameFiles),
	"workspace/didRenameFiles":          typed(renameFiles),
	"typescriptTools/fileReferences":    fileReferences,
}

// The commands that actions carry.
const (
	applyActionCommand      = "tsferry.applyAction"
	startRenameCommand      = "tsferry.startRename"
	finishFixCommand        = "_typescript.applyCodeActionCommand"
	applyRefactoringCommand = "_typescript.applyRefactoring"
	moveToFileCommand       = "_typescript.moveToFileRefactoring"
)

var commands = map[string]translator{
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
	"TSBFileReferences":       fileReferences,

	"_typescript.organizeImports":           organizeImportsCommand,
	"_typescript.goToSourceDefinition":      sourceDefinitionLocations,
	"_typescript.applyCompletionCodeAction": applyCompletionActions,

	"typescript.organizeImports":       organizeImportsCommand,
	"typescript.goToSourceDefinition":  sourceDefinitionLocations,
	"typescript.openTsServerLog":       openServerLog,
	"typescript.tsserverRequest":       relayRequest,
	"typescript.findAllFileReferences": fileReferences,

	"typescript.sortImports":         applyingEdit(sortImports),
	"typescript.removeUnusedImports": applyingEdit(removeUnusedImports),
	"typescript.goToProjectConfig":   goToProjectConfig,
	"typescript.reloadProjects":      reloadProjects,

	"javascript.sortImports":         applyingEdit(sortImports),
	"javascript.removeUnusedImports": applyingEdit(removeUnusedImports),
	"javascript.goToProjectConfig":   goToProjectConfig,
	"javascript.reloadProjects":      reloadProjects,
}

// Methods lists the LSP methods that are translated.
func Methods() []string { return slices.Sorted(maps.Keys(methods)) }

// Commands lists the commands that are translated.
func Commands() []string { return slices.Sorted(maps.Keys(commands)) }

// Advertise fills in the capabilities for [Methods].
func Advertise(c *lsp.ServerCapabilities, client *engine.Client, settings *config.Settings) {
	const yes = lsp.Boolean(true)
	c.HoverProvider, c.DefinitionProvider, c.TypeDefinitionProvider, c.ImplementationProvider = yes, yes, yes, yes
	c.ReferencesProvider, c.DocumentHighlightProvider, c.LinkedEditingRangeProvider = yes, yes, yes
	c.DocumentSymbolProvider, c.WorkspaceSymbolProvider, c.FoldingRangeProvider, c.SelectionRangeProvider = yes, yes, yes, yes
	c.DocumentFormattingProvider, c.DocumentRangeFormattingProvider = yes, yes
	c.DocumentOnTypeFormattingProvider = lsp.DocumentOnTypeFormattingOptions{FirstTriggerCharacter: ";", MoreTriggerCharacter: []string{"}", "\n", ">"}}
	c.CompletionProvider = &lsp.CompletionOptions{
		TriggerCharacters: []string{".", `"`, "'", "`", "/", "@", "<", "#", " ", "*"},
		ResolveProvider:   new(true),
		CompletionItem:    &lsp.ServerCompletionItemOptions{LabelDetailsSupport: new(true)},
	}
	c.SignatureHelpProvider = &lsp.SignatureHelpOptions{TriggerCharacters: []string{"(", ",", "<"}, RetriggerCharacters: []string{")"}}
	c.SemanticTokensProvider = &lsp.SemanticTokensOptions{Legend: tokens.Legend, Range: yes, Full: &lsp.SemanticTokensFullDelta{Delta: new(true)}}
	if c.RenameProvider = yes; client.PrepareRename {
		c.RenameProvider = &lsp.RenameOptions{PrepareProvider: new(true)}
	}
	if settings.InlayHints.Enable {
		c.InlayHintProvider = yes
	}
	c.CodeActionProvider = lsp.Boolean(true)
	if client.CodeActionLiterals {
		c.CodeActionProvider = &lsp.CodeActionOptions{CodeActionKinds: codeActionKinds(), ResolveProvider: new(true)}
	}
	c.CallHierarchyProvider, c.TypeHierarchyProvider = yes, yes
	// Also while lenses are off, so that turning them on needs no restart.
	c.CodeLensProvider = &lsp.CodeLensOptions{ResolveProvider: new(true)}
	if c.Workspace == nil {
		c.Workspace = &lsp.WorkspaceOptions{}
	}
	renames := movableFiles(settings)
	c.Workspace.FileOperations = &lsp.FileOperationOptions{WillRename: renames, DidRename: renames}
}
