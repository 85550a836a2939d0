package translate

import (
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

type definitionParams struct {
	positionParams
	// The two spellings are ts-bridge's and typescript-tools.nvim's.
	Context struct {
		SourceDefinition bool `json:"sourceDefinition"`
		SourceSnakeCase  bool `json:"source_definition"`
	} `json:"context"`
}

func definition(c *call, params definitionParams) (any, error) {
	asked := params.Context.SourceDefinition || params.Context.SourceSnakeCase
	if asked || c.View.Language(c.Document).PreferSourceDefinition && c.engine.pair.Supports("findSourceDefinition") {
		sources, err := sourceDefinitions(c, params.Position)
		if err != nil || asked || len(sources) > 0 {
			return c.targets(sources, nil, c.View.Client.DefinitionLinks), err
		}
	}
	found, err := ask[struct {
		Definitions []tsserver.FileSpan `json:"definitions"`
		TextSpan    *text.Span          `json:"textSpan"`
	}](c, "definitionAndBoundSpan", c.at(params.Position))
	var origin *lsp.Range
	if found.TextSpan != nil {
		origin = new(c.Document.SpanRange(*found.TextSpan))
	}
	return c.targets(found.Definitions, origin, c.View.Client.DefinitionLinks), err
}

func sourceDefinitions(c *call, position lsp.Position) ([]tsserver.FileSpan, error) {
	return ask[[]tsserver.FileSpan](c, "findSourceDefinition", c.at(position))
}

func typeDefinition(c *call, params positionParams) (any, error) {
	found, err := ask[[]tsserver.FileSpan](c, "typeDefinition", c.at(params.Position))
	return c.targets(found, nil, c.View.Client.TypeDefinitionLinks), err
}

func (c *call) targets(spans []tsserver.FileSpan, origin *lsp.Range, asLinks bool) any {
	if asLinks {
		return c.links(spans, origin)
	}
	return c.locations(spans)
}
