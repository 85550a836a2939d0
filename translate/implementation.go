package translate

import "github.com/tsferry/tsferry/tsserver"

func implementation(c *call, params positionParams) (any, error) {
	found, err := ask[[]tsserver.FileSpan](c, "implementation", c.at(params.Position))
	return c.targets(found, nil, c.View.Client.ImplementationLinks), err
}
