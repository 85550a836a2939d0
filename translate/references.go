package translate

import (
	"maps"
	"slices"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/tsserver"
)

type referenceParams struct {
	positionParams
	Context struct {
		IncludeDeclaration bool `json:"includeDeclaration"`
	} `json:"context"`
}

type referenceList struct {
	Refs []tsserver.FileSpan `json:"refs"`
}

func findReferences(c *call, at tsserver.LocationArgs) ([]tsserver.FileSpan, *symbolSearch, error) {
	hits, search, err := searchAll(c, at, func(_ *symbolSearch, origin place) ([]tsserver.FileSpan, error) {
		found, err := ask[referenceList](c, "references", origin)
		return found.Refs, err
	})
	search.finish()
	return hits, search, err
}

func references(c *call, params referenceParams) ([]lsp.Location, error) {
	hits, search, err := findReferences(c, c.at(params.Position))
	locations := c.locations(hits)
	if err != nil || params.Context.IncludeDeclaration {
		return locations, err
	}
	// A reference's isDefinition is set only when the search starts at the declaration.
	definitions, err := ask[[]tsserver.FileSpan](c, "definition", c.at(params.Position))
	if search != nil && err == nil && slices.ContainsFunc(filesOf(definitions), search.workspace.IsBuilt) {
		definitions = slices.AppendSeq(definitions, maps.Keys(search.twinned))
	}
	declared := c.locations(definitions)
	return slices.DeleteFunc(locations, func(l lsp.Location) bool { return slices.Contains(declared, l) }), err
}
