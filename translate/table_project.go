package translate

import (
	"maps"
	"slices"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/moves"
)

func init() {
	maps.Copy(methods, map[string]translator{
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
	})
	commands["TSBFileReferences"] = fileReferences
	commands["typescript.findAllFileReferences"] = fileReferences
	advertisers = append(advertisers, advertiseProject)
}

// movableExtensions has the usual plugin languages too, as settings may name a plugin after initialize.
var movableExtensions = []string{"ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs", "json", "vue", "svelte", "astro"}

func advertiseProject(c *lsp.ServerCapabilities, _ *engine.Client, settings *config.Settings) {
	c.CallHierarchyProvider, c.TypeHierarchyProvider = lsp.Boolean(true), lsp.Boolean(true)
	// Also while lenses are off, so that turning them on needs no restart.
	c.CodeLensProvider = &lsp.CodeLensOptions{ResolveProvider: new(true)}

	extensions := slices.Clone(movableExtensions)
	for _, extension := range moves.Extensions(settings) {
		if !slices.Contains(extensions, extension[1:]) {
			extensions = append(extensions, extension[1:])
		}
	}
	renames := lsp.FileOperationRegistrationOptions{Filters: []lsp.FileOperationFilter{
		{Scheme: new("file"), Pattern: lsp.FileOperationPattern{Glob: "**/*.{" + strings.Join(extensions, ",") + "}", Matches: "file"}},
		{Scheme: new("file"), Pattern: lsp.FileOperationPattern{Glob: "**/*", Matches: "folder"}},
	}}
	if c.Workspace == nil {
		c.Workspace = &lsp.WorkspaceOptions{}
	}
	c.Workspace.FileOperations = &lsp.FileOperationOptions{WillRename: renames, DidRename: renames}
}
