package editor

import (
	"slices"
	"strings"
)

// A usage is something that a server may send only to a client that declares it.
type usage struct {
	methods    string // separated by spaces, without "textDocument/"
	pattern    string // looked for anywhere in the params or result; "" is the message itself
	capability string // any one of these, separated by spaces
}

const (
	completions    = "completion completionItem/resolve"
	codeActions    = "codeAction codeAction/resolve"
	diagnostics    = "publishDiagnostics"
	edits          = codeActions + " rename workspace/applyEdit workspace/willRenameFiles workspace/executeCommand"
	completionItem = "textDocument.completion.completionItem."
	signature      = "textDocument.signatureHelp.signatureInformation."
	markdown       = `{"kind":"markdown"}`
	link           = `{"targetUri":"$any"}`
)

var usages = []usage{
	{"initialize", `{"positionEncoding":"utf-8"}`, "general.positionEncodings=utf-8"},
	{"initialize", `{"positionEncoding":"utf-32"}`, "general.positionEncodings=utf-32"},
	{"initialize", `{"renameProvider":{}}`, "textDocument.rename.prepareSupport"},
	{"hover", markdown, "textDocument.hover.contentFormat=markdown"},
	{"definition", link, "textDocument.definition.linkSupport"},
	{"typeDefinition", link, "textDocument.typeDefinition.linkSupport"},
	{"implementation", link, "textDocument.implementation.linkSupport"},
	{completions, markdown, completionItem + "documentationFormat=markdown"},
	{completions, `{"insertTextFormat":2}`, completionItem + "snippetSupport"},
	{completions, `{"commitCharacters":"$any"}`, completionItem + "commitCharactersSupport"},
	{completions, `{"insert":"$any","replace":"$any"}`, completionItem + "insertReplaceSupport"},
	{completions, `{"label":"$any","labelDetails":"$any"}`, completionItem + "labelDetailsSupport"},
	{completions, `{"label":"$any","tags":"$any"}`, completionItem + "tagSupport"},
	{completions, `{"label":"$any","deprecated":true}`, completionItem + "deprecatedSupport"},
	{completions, `{"label":"$any","preselect":true}`, completionItem + "preselectSupport"},
	{completions, `{"itemDefaults":{"editRange":"$any"}}`, "textDocument.completion.completionList.itemDefaults=editRange"},
	{completions, `{"itemDefaults":{"data":"$any"}}`, "textDocument.completion.completionList.itemDefaults=data"},
	{completions, `{"itemDefaults":{"commitCharacters":"$any"}}`, "textDocument.completion.completionList.itemDefaults=commitCharacters"},
	{"signatureHelp", markdown, signature + "documentationFormat=markdown"},
	{"signatureHelp", `{"label":{"$each":"$any"}}`, signature + "parameterInformation.labelOffsetSupport"},
	{"signatureHelp", `{"label":"$any","activeParameter":"$any"}`, signature + "activeParameterSupport"},
	{"documentSymbol", `{"selectionRange":"$any"}`, "textDocument.documentSymbol.hierarchicalDocumentSymbolSupport"},
	{"foldingRange", `{"collapsedText":"$any"}`, "textDocument.foldingRange.foldingRange.collapsedText"},
	{diagnostics, `{"relatedInformation":"$any"}`, "textDocument.publishDiagnostics.relatedInformation"},
	{diagnostics, `{"tags":"$any"}`, "textDocument.publishDiagnostics.tagSupport"},
	{diagnostics, `{"codeDescription":"$any"}`, "textDocument.publishDiagnostics.codeDescriptionSupport"},
	{codeActions, `{"title":"$any","kind":"$any"}`, "textDocument.codeAction.codeActionLiteralSupport"},
	{codeActions, `{"title":"$any","disabled":"$any"}`, "textDocument.codeAction.disabledSupport"},
	// Neovim lists resource operations, which only documentChanges can hold, without declaring that.
	{edits, `{"documentChanges":{"$none":[{"kind":"$any"}],"$not":null}}`, "workspace.workspaceEdit.documentChanges"},
	{edits, `{"kind":"create","uri":"$any"}`, "workspace.workspaceEdit.resourceOperations=create"},
	{edits, `{"kind":"rename","oldUri":"$any"}`, "workspace.workspaceEdit.resourceOperations=rename"},
	{edits, `{"kind":"delete","uri":"$any"}`, "workspace.workspaceEdit.resourceOperations=delete"},
	{edits, `{"changeAnnotations":"$any"}`, "workspace.workspaceEdit.changeAnnotationSupport"},
	{"workspace/applyEdit", "", "workspace.applyEdit"},
	{"workspace/configuration", "", "workspace.configuration"},
	{"workspace/workspaceFolders", "", "workspace.workspaceFolders"},
	{"workspace/codeLens/refresh", "", "workspace.codeLens.refreshSupport"},
	{"workspace/inlayHint/refresh", "", "workspace.inlayHint.refreshSupport"},
	{"workspace/semanticTokens/refresh", "", "workspace.semanticTokens.refreshSupport"},
	{"workspace/diagnostic/refresh", "", "workspace.diagnostics.refreshSupport workspace.diagnostic.refreshSupport"},
	{"window/workDoneProgress/create", "", "window.workDoneProgress"},
	{"window/showDocument", "", "window.showDocument.support"},
	{"client/registerCapability", `{"method":"workspace/didChangeWatchedFiles"}`, "workspace.didChangeWatchedFiles.dynamicRegistration"},
	{"client/registerCapability", `{"method":"workspace/didChangeConfiguration"}`, "workspace.didChangeConfiguration.dynamicRegistration"},
	{"client/registerCapability", `{"baseUri":"$any"}`, "workspace.didChangeWatchedFiles.relativePatternSupport"},
}

// checkDeclared notes a fault for each thing in a message that the editor did
// not say it understands.
func (e *Editor) checkDeclared(method string, payload JSON) {
	short := strings.TrimPrefix(method, "textDocument/")
	for _, u := range usages {
		if !slices.Contains(strings.Fields(u.methods), short) || slices.ContainsFunc(strings.Fields(u.capability), e.Declares) {
			continue
		}
		if u.pattern == "" || holds("$deep", Decode(payload), Decode(JSON(u.pattern))) {
			e.fault("%s uses %s, which the client did not declare: %s", method, u.capability, clip(string(payload), 300))
		}
	}
}
