package translate

import (
	"path"
	"slices"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

// hierarchyItem is a caller, a callee or a type.
type hierarchyItem struct {
	Name      string             `json:"name"`
	Kind      string             `json:"kind"`
	Modifiers tsserver.Modifiers `json:"kindModifiers"`
	Container string             `json:"containerName"`
	File      string             `json:"file"`
	Span      text.Span          `json:"span"`
	Selection text.Span          `json:"selectionSpan"`
}

// hierarchyParams name an item by its place; the front end has found its document.
type hierarchyParams struct {
	Item struct {
		SelectionRange *lsp.Range `json:"selectionRange"`
	} `json:"item"`
}

func (p hierarchyParams) at(c *call) (tsserver.LocationArgs, error) {
	if p.Item.SelectionRange == nil {
		return tsserver.LocationArgs{}, engine.InvalidParams("%s needs item.selectionRange", c.Method)
	}
	return c.at(p.Item.SelectionRange.Start), nil
}

func (c *call) hierarchyItem(item hierarchyItem) lsp.CallHierarchyItem {
	client := c.View.Client
	// The name of an arrow function lies outside it, which LSP does not allow.
	if item.Selection.Start.Before(item.Span.Start) {
		item.Span.Start = item.Selection.Start
	}
	if item.Span.End.Before(item.Selection.End) {
		item.Span.End = item.Selection.End
	}
	if item.Name == item.File {
		item.Name, item.Container = path.Base(item.File), project.Relative(c.View.Root, path.Dir(item.File))
	}
	converted := lsp.CallHierarchyItem{
		Name: item.Name, Kind: symbolKind(item.Kind, client.AllDocumentSymbolKinds), Tags: symbolTags(item.Modifiers, client.DocumentSymbolTags),
		URI: c.uri(item.File), Range: c.spanRange(item.File, item.Span), SelectionRange: c.spanRange(item.File, item.Selection),
	}
	if item.Container != "" && item.Container != "." {
		converted.Detail = &item.Container
	}
	return converted
}

func prepareCallHierarchy(c *call, params positionParams) (any, error) {
	body, err := ask[jsontext.Value](c, "prepareCallHierarchy", c.at(params.Position))
	if err != nil || len(body) == 0 {
		return nil, err
	}
	if body.Kind() == '{' {
		body = slices.Concat(jsontext.Value("["), body, jsontext.Value("]"))
	}
	var found []hierarchyItem
	if err := (tsserver.Response{Body: body}).Decode(&found); err != nil {
		return nil, err
	}
	items := make([]lsp.CallHierarchyItem, len(found))
	for i, item := range found {
		items[i] = c.hierarchyItem(item)
	}
	return items, nil
}

type foundCall struct {
	From  hierarchyItem `json:"from"`
	To    hierarchyItem `json:"to"`
	Spans []text.Span   `json:"fromSpans"`
}

// addRanges leaves out repeats, which come from a file that is in several projects.
func (c *call) addRanges(ranges []lsp.Range, file string, spans []text.Span) []lsp.Range {
	for _, span := range spans {
		if converted := c.spanRange(file, span); !slices.Contains(ranges, converted) {
			ranges = append(ranges, converted)
		}
	}
	return ranges
}

func incomingCalls(c *call, params hierarchyParams) (calls []lsp.CallHierarchyIncomingCall, err error) {
	at, err := params.at(c)
	if err != nil {
		return nil, err
	}
	found, search, err := searchEach[foundCall](c, "provideCallHierarchyIncomingCalls", at)
	search.finish()
	index := map[hierarchyItem]int{}
	for _, call := range found {
		i, known := index[call.From]
		if !known {
			i, index[call.From] = len(calls), len(calls)
			calls = append(calls, lsp.CallHierarchyIncomingCall{From: c.hierarchyItem(call.From)})
		}
		calls[i].FromRanges = c.addRanges(calls[i].FromRanges, call.From.File, call.Spans)
	}
	return calls, err
}

func outgoingCalls(c *call, params hierarchyParams) (calls []lsp.CallHierarchyOutgoingCall, err error) {
	at, err := params.at(c)
	if err != nil {
		return nil, err
	}
	found, err := ask[[]foundCall](c, "provideCallHierarchyOutgoingCalls", at)
	for _, call := range found {
		calls = append(calls, lsp.CallHierarchyOutgoingCall{To: c.hierarchyItem(call.To), FromRanges: c.addRanges(nil, at.File, call.Spans)})
	}
	return calls, err
}
