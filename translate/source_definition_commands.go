package translate

import (
	"cmp"

	lsp "go.lsp.dev/protocol"
)

// sourceDefinitionLinks takes ts-bridge's [{textDocument, position}].
func sourceDefinitionLinks(c *call) (any, error) {
	site, err := c.siteArgument()
	if err != nil {
		return nil, err
	}
	found, err := sourceDefinitions(c, *site.Position)
	return c.links(found, nil), err
}

// sourceDefinitionLocations takes the other tools' [uri, position].
func sourceDefinitionLocations(c *call) (any, error) {
	var position lsp.Position
	if err := cmp.Or(c.fileArgument(0, "uri"), c.Argument(1, "position", &position)); err != nil {
		return nil, err
	}
	found, err := sourceDefinitions(c, position)
	return c.locations(found), err
}
