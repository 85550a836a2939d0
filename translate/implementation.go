package translate

import (
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/tsserver"
)

func implementation(c *call, params positionParams) (any, error) {
	found, err := findImplementations(c, params.Position)
	return c.targets(found, nil, c.View.Client.ImplementationLinks), err
}

func findImplementations(c *call, position lsp.Position) ([]tsserver.FileSpan, error) {
	found, search, err := searchEach[tsserver.FileSpan](c, "implementation", c.at(position))
	if search != nil {
		found = search.withoutBuilt(found)
	}
	search.finish()
	return found, err
}
