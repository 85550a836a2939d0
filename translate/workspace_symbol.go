package translate

import (
	"cmp"
	"slices"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/tsserver"
)

// maxSymbols bounds one search, which keeps the best matches.
const maxSymbols = 1000

type workspaceSymbolParams struct {
	Query string `json:"query"`
}

type foundSymbol struct {
	tsserver.FileSpan
	Name      string             `json:"name"`
	Kind      string             `json:"kind"`
	Match     string             `json:"matchKind"`
	Modifiers tsserver.Modifiers `json:"kindModifiers"`
	Container *string            `json:"containerName"`
}

var matchKinds = []string{"exact", "prefix", "substring", "camelCase"}

func workspaceSymbol(c *call, params workspaceSymbolParams) ([]lsp.SymbolInformation, error) {
	arguments := struct {
		SearchValue    string `json:"searchValue"`
		File           string `json:"file,omitzero"`
		MaxResultCount int    `json:"maxResultCount"`
	}{SearchValue: params.Query, MaxResultCount: maxSymbols}
	r, err := c.newReach()
	if err != nil {
		return nil, err
	}
	if c.View.Settings.Workspace.SymbolScope == config.ScopeCurrentProject && len(c.View.Documents) > 0 {
		arguments.File = c.View.Documents[0].Path
	} else if _, err := r.load(r.workspace.Everything(c.View.Root, mayMatch(params.Query))); err != nil {
		return nil, err
	}
	defer r.warn()
	if len(r.loaded)+len(c.View.Documents) == 0 {
		return nil, nil
	}
	found, err := ask[[]foundSymbol](c, "navto", arguments)
	found = r.ownSymbols(found)
	// tsserver ranks within each project only.
	slices.SortStableFunc(found, func(a, b foundSymbol) int {
		return cmp.Compare(slices.Index(matchKinds, a.Match), slices.Index(matchKinds, b.Match))
	})
	var symbols []lsp.SymbolInformation
	for _, item := range found[:min(len(found), maxSymbols)] {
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

// ownSymbols leaves out imports, and the built copies of symbols that were found in their sources.
func (r *reach) ownSymbols(found []foundSymbol) []foundSymbol {
	key := func(item foundSymbol) [2]string { return [2]string{r.workspace.PackageOf(item.File), item.Name} }
	inSource := map[[2]string]bool{}
	for _, item := range found {
		if item.Kind != "alias" && !r.workspace.IsBuilt(item.File) {
			inSource[key(item)] = true
		}
	}
	return slices.DeleteFunc(found, func(item foundSymbol) bool {
		return item.Kind == "alias" || r.workspace.IsBuilt(item.File) && inSource[key(item)]
	})
}

// mayMatch spares loading a file in which no word has the query's letters in order.
func mayMatch(query string) func(source string) bool {
	var letters []byte
	for _, b := range []byte(query[strings.LastIndexAny(query, ". *")+1:]) {
		if isWordByte(b) && b < 0x80 {
			letters = append(letters, b|0x20)
		}
	}
	return func(source string) bool {
		matched := 0
		for i := 0; i < len(source) && matched < len(letters); i++ {
			if source[i]|0x20 == letters[matched] {
				matched++
			} else if !isWordByte(source[i]) {
				matched = 0
			}
		}
		return matched == len(letters)
	}
}
