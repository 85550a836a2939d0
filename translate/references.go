package translate

import (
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

func references(c *call, params referenceParams) ([]lsp.Location, error) {
	found, err := ask[struct {
		Refs []tsserver.FileSpan `json:"refs"`
	}](c, "references", c.at(params.Position))
	locations := c.locations(found.Refs)
	if err != nil || params.Context.IncludeDeclaration {
		return locations, err
	}
	// A reference's isDefinition is set only when the search starts at the declaration.
	definitions, err := ask[[]tsserver.FileSpan](c, "definition", c.at(params.Position))
	declared := c.locations(definitions)
	return slices.DeleteFunc(locations, func(l lsp.Location) bool { return slices.Contains(declared, l) }), err
}
