package translate

import (
	"cmp"
	"slices"

	lsp "go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

func documentSymbol(c *call) (any, error) {
	tree, err := ask[tsserver.NavigationTree](c, "navtree", c.file())
	symbols := c.symbols(tree.Children, nil)
	if c.View.Client.SymbolTree {
		return symbols, err
	}
	return c.flatten(nil, symbols, nil), err
}

// symbols gives a merged declaration, such as two namespaces of one name, one
// symbol for each of its parts, with the children that lie in that part.
func (c *call) symbols(items []tsserver.NavigationTree, within *text.Span) (symbols []lsp.DocumentSymbol) {
	client := c.View.Client
	for _, item := range items {
		if item.Kind == "alias" || item.Text == "" {
			continue
		}
		for _, span := range item.Spans {
			if within != nil && !within.Contains(span) {
				continue
			}
			name, part := span, &span
			if item.NameSpan != nil && span.Contains(*item.NameSpan) {
				name = *item.NameSpan
			}
			if len(item.Spans) == 1 {
				part = nil
			}
			symbols = append(symbols, lsp.DocumentSymbol{
				Name: item.Text, Kind: symbolKind(item.Kind, client.AllDocumentSymbolKinds),
				Tags:  symbolTags(item.Modifiers, client.DocumentSymbolTags),
				Range: c.Document.SpanRange(span), SelectionRange: c.Document.SpanRange(name),
				Children: c.symbols(item.Children, part),
			})
		}
	}
	// tsserver sorts by name; an outline reads in the order of the text.
	slices.SortStableFunc(symbols, func(a, b lsp.DocumentSymbol) int {
		return cmp.Or(cmp.Compare(a.Range.Start.Line, b.Range.Start.Line), cmp.Compare(a.Range.Start.Character, b.Range.Start.Character))
	})
	return symbols
}

func (c *call) flatten(flat []lsp.SymbolInformation, symbols []lsp.DocumentSymbol, container *string) []lsp.SymbolInformation {
	for _, symbol := range symbols {
		flat = c.flatten(append(flat, lsp.SymbolInformation{
			BaseSymbolInformation: lsp.BaseSymbolInformation{Name: symbol.Name, Kind: symbol.Kind, Tags: symbol.Tags, ContainerName: container},
			Location:              lsp.Location{URI: uri.URI(c.Document.URI), Range: symbol.Range},
		}), symbol.Children, &symbol.Name)
	}
	return flat
}
