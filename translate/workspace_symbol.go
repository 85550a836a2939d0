package translate

import (
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/tsserver"
)

// maxSymbols bounds one search; tsserver puts the best matches first.
const maxSymbols = 1000

type workspaceSymbolParams struct {
	Query string `json:"query"`
}

func workspaceSymbol(c *call, params workspaceSymbolParams) ([]lsp.SymbolInformation, error) {
	arguments := struct {
		SearchValue    string `json:"searchValue"`
		File           string `json:"file,omitzero"`
		MaxResultCount int    `json:"maxResultCount"`
	}{SearchValue: params.Query, MaxResultCount: maxSymbols}
	if c.View.Settings.Workspace.SymbolScope == config.ScopeCurrentProject && len(c.View.Documents) > 0 {
		arguments.File = c.View.Documents[0].Path
	}
	found, err := ask[[]struct {
		tsserver.FileSpan
		Name      string             `json:"name"`
		Kind      string             `json:"kind"`
		Modifiers tsserver.Modifiers `json:"kindModifiers"`
		Container *string            `json:"containerName"`
	}](c, "navto", arguments)
	var symbols []lsp.SymbolInformation
	for _, item := range found {
		if item.Kind == "alias" {
			continue
		}
		symbols = append(symbols, lsp.SymbolInformation{
			BaseSymbolInformation: lsp.BaseSymbolInformation{
				Name: item.Name, Kind: symbolKind(item.Kind, c.View.Client.AllWorkspaceSymbolKinds),
				Tags: symbolTags(item.Modifiers, c.View.Client.WorkspaceSymbolTags), ContainerName: item.Container,
			},
			Location: c.location(item.FileSpan),
		})
	}
	return symbols, err
}
