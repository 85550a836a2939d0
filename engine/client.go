package engine

import (
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/internal/text"
)

// Client is what an editor declared, reduced once to the questions we ask.
type Client struct {
	// Capabilities is the declaration as it came.
	Capabilities jsontext.Value
	Name         string
	Encoding     text.Encoding

	HoverMarkdown, SignatureMarkdown, CompletionMarkdown bool
	SignatureLabelOffsets, SignatureActiveParameter      bool

	Snippets, CommitCharacters, InsertReplace, LabelDetails, Preselect bool
	CompletionTags, CompletionDeprecated, AllCompletionKinds           bool
	CompletionDefaults                                                 []string

	DefinitionLinks, TypeDefinitionLinks, ImplementationLinks   bool
	SymbolTree, AllDocumentSymbolKinds, AllWorkspaceSymbolKinds bool
	DocumentSymbolTags, WorkspaceSymbolTags                     bool
	PrepareRename                                               bool
	FoldingLimit                                                int

	CodeActionLiterals, CodeActionResolve, CodeActionPreferred, CodeActionDisabled bool
	ApplyEdit, DocumentChanges, CreateFiles, RenameFiles                           bool

	DiagnosticTags, DiagnosticRelated, DiagnosticLinks bool
	// PullsDiagnostics holds when the editor both pulls and can be told to pull again.
	PullsDiagnostics bool

	RefreshInlayHints, RefreshCodeLenses, RefreshSemanticTokens bool
	Configuration, RegisterConfiguration                        bool
	RegisterWatchers                                            bool
	Progress, ShowDocument                                      bool
}

// declaration is read by path and not into a struct, because editors send
// null, [] and misplaced keys, and one of those must cost only its own flag.
type declaration struct{ value any }

func (d declaration) at(path string) declaration {
	for key := range strings.SplitSeq(path, ".") {
		object, _ := d.value.(map[string]any)
		d.value = object[key]
	}
	return d
}

func (d declaration) on(path string) bool      { return d.at(path).value == true }
func (d declaration) present(path string) bool { return d.at(path).value != nil }

func (d declaration) strings(path string) (found []string) {
	list, _ := d.at(path).value.([]any)
	for _, item := range list {
		if s, ok := item.(string); ok {
			found = append(found, s)
		}
	}
	return found
}

func (d declaration) lists(path, item string) bool { return slices.Contains(d.strings(path), item) }

// NewClient reads the capabilities of an initialize request.
func NewClient(name string, capabilities jsontext.Value) *Client {
	var all declaration
	_ = Decode(capabilities, &all.value) // Any JSON fits.
	document, workspace := all.at("textDocument"), all.at("workspace")
	item, signature := document.at("completion.completionItem"), document.at("signatureHelp.signatureInformation")
	action, pushed := document.at("codeAction"), document.at("publishDiagnostics")
	foldingLimit, _ := document.at("foldingRange.rangeLimit").value.(float64)
	return &Client{
		Capabilities: capabilities,
		Name:         name,
		Encoding:     chooseEncoding(all.strings("general.positionEncodings")),

		HoverMarkdown:            document.lists("hover.contentFormat", "markdown"),
		SignatureMarkdown:        signature.lists("documentationFormat", "markdown"),
		CompletionMarkdown:       item.lists("documentationFormat", "markdown"),
		SignatureLabelOffsets:    signature.on("parameterInformation.labelOffsetSupport"),
		SignatureActiveParameter: signature.on("activeParameterSupport"),

		Snippets:             item.on("snippetSupport"),
		CommitCharacters:     item.on("commitCharactersSupport"),
		InsertReplace:        item.on("insertReplaceSupport"),
		LabelDetails:         item.on("labelDetailsSupport"),
		Preselect:            item.on("preselectSupport"),
		CompletionTags:       item.present("tagSupport"),
		CompletionDeprecated: item.on("deprecatedSupport"),
		AllCompletionKinds:   document.present("completion.completionItemKind.valueSet"),
		CompletionDefaults:   document.strings("completion.completionList.itemDefaults"),

		DefinitionLinks:         document.on("definition.linkSupport"),
		TypeDefinitionLinks:     document.on("typeDefinition.linkSupport"),
		ImplementationLinks:     document.on("implementation.linkSupport"),
		SymbolTree:              document.on("documentSymbol.hierarchicalDocumentSymbolSupport"),
		AllDocumentSymbolKinds:  document.present("documentSymbol.symbolKind.valueSet"),
		AllWorkspaceSymbolKinds: workspace.present("symbol.symbolKind.valueSet"),
		DocumentSymbolTags:      document.present("documentSymbol.tagSupport"),
		WorkspaceSymbolTags:     workspace.present("symbol.tagSupport"),
		PrepareRename:           document.on("rename.prepareSupport"),
		FoldingLimit:            int(foldingLimit),

		CodeActionLiterals:  action.present("codeActionLiteralSupport"),
		CodeActionResolve:   action.on("dataSupport") && action.lists("resolveSupport.properties", "edit"),
		CodeActionPreferred: action.on("isPreferredSupport"),
		CodeActionDisabled:  action.on("disabledSupport"),
		ApplyEdit:           workspace.on("applyEdit"),
		DocumentChanges:     workspace.on("workspaceEdit.documentChanges"),
		CreateFiles:         workspace.lists("workspaceEdit.resourceOperations", "create"),
		RenameFiles:         workspace.lists("workspaceEdit.resourceOperations", "rename"),

		DiagnosticTags:    pushed.present("tagSupport") || document.present("diagnostic.tagSupport"),
		DiagnosticRelated: pushed.on("relatedInformation") || document.on("diagnostic.relatedInformation"),
		DiagnosticLinks:   pushed.on("codeDescriptionSupport") || document.on("diagnostic.codeDescriptionSupport"),
		// Helix spells the key without its final s.
		PullsDiagnostics: document.present("diagnostic") &&
			(workspace.on("diagnostics.refreshSupport") || workspace.on("diagnostic.refreshSupport")),

		RefreshInlayHints:     workspace.on("inlayHint.refreshSupport"),
		RefreshCodeLenses:     workspace.on("codeLens.refreshSupport"),
		RefreshSemanticTokens: workspace.on("semanticTokens.refreshSupport"),
		Configuration:         workspace.on("configuration"),
		RegisterConfiguration: workspace.on("didChangeConfiguration.dynamicRegistration"),
		RegisterWatchers:      workspace.on("didChangeWatchedFiles.dynamicRegistration"),
		Progress:              all.on("window.workDoneProgress"),
		ShowDocument:          all.on("window.showDocument.support"),
	}
}

// chooseEncoding prefers UTF-16, which is tsserver's own.
func chooseEncoding(offered []string) text.Encoding {
	for _, encoding := range []text.Encoding{text.UTF16, text.UTF8, text.UTF32} {
		if slices.Contains(offered, encoding.String()) {
			return encoding
		}
	}
	return text.UTF16
}
