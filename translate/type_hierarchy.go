package translate

import (
	"slices"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

// typeFinder ties places to the classes and interfaces declared there.
type typeFinder struct {
	*call
	outlines *outlines
}

func newTypeFinder(c *call) typeFinder { return typeFinder{c, newOutlines(c)} }

// around finds the innermost type that holds a span, as one part if it is declared in several.
func (f typeFinder) around(span tsserver.FileSpan) (item hierarchyItem, found bool, err error) {
	chain, _, err := f.outlines.chainTo(span)
	for i, link := range slices.Backward(chain) {
		part := partAround(link, span.Span)
		if part == nil && link.NameSpan != nil && *link.NameSpan == span.Span {
			part = &link.Spans[0]
		}
		if !isTypeKind(link.Kind) || part == nil {
			continue
		}
		item = hierarchyItem{Name: link.Text, Kind: link.Kind, Modifiers: link.Modifiers, File: span.File, Span: *part}
		if item.Selection = (text.Span{Start: part.Start, End: part.Start}); link.NameSpan != nil {
			item.Selection = *link.NameSpan
		}
		if i > 0 {
			item.Container = chain[i-1].Text
		}
		return item, true, nil
	}
	return item, false, err
}

// namedAt lists the declarations of the type that is named at a place.
func (f typeFinder) namedAt(at tsserver.LocationArgs) (items []hierarchyItem, err error) {
	definitions, err := ask[[]tsserver.FileSpan](f.call, "definition", at)
	for _, definition := range definitions {
		item, found, err := f.around(definition)
		if err != nil {
			return nil, err
		}
		// For a new expression tsserver may name only the constructor.
		name := f.spanText(definition)
		if found && (name == item.Name || definition.Span == item.Span || strings.Contains(name, "constructor")) {
			items = append(items, item)
		}
	}
	return items, err
}

// heritage lists the places in a declaration that name its bases.
func (f typeFinder) heritage(item hierarchyItem) (places []text.Location) {
	document, err := f.document(item.File)
	if err != nil || item.Kind == "type" {
		return nil
	}
	start := document.LocationOffset(item.Span.Start)
	for _, offset := range heritageOffsets(document.String()[start:document.LocationOffset(item.Span.End)]) {
		places = append(places, document.OffsetLocation(start+offset))
	}
	return places
}

func (f typeFinder) convert(items []hierarchyItem) (converted []lsp.TypeHierarchyItem) {
	seen := map[tsserver.FileSpan]bool{}
	for _, item := range items {
		if name := (tsserver.FileSpan{File: item.File, Span: item.Selection}); !seen[name] {
			seen[name] = true
			converted = append(converted, lsp.TypeHierarchyItem(f.hierarchyItem(item)))
		}
	}
	return converted
}

// prepareTypeHierarchy takes the type named at the position, or else the one around it.
func prepareTypeHierarchy(c *call, params positionParams) (any, error) {
	f, at := newTypeFinder(c), c.at(params.Position)
	items, err := f.namedAt(at)
	if err == nil && len(items) == 0 {
		items, err = f.enclosing(at)
	}
	if err != nil || len(items) == 0 {
		return nil, err
	}
	return f.convert(items[:1]), nil
}

func (f typeFinder) enclosing(at tsserver.LocationArgs) ([]hierarchyItem, error) {
	item, found, err := f.around(tsserver.FileSpan{File: at.File, Span: text.Span{Start: at.Location, End: at.Location}})
	if !found {
		return nil, err
	}
	return []hierarchyItem{item}, err
}

func supertypes(c *call, params hierarchyParams) ([]lsp.TypeHierarchyItem, error) {
	at, err := params.at(c)
	if err != nil {
		return nil, err
	}
	f := newTypeFinder(c)
	parts, err := f.namedAt(at)
	if err == nil && len(parts) == 0 {
		parts, err = f.enclosing(at)
	}
	var bases []hierarchyItem
	for _, part := range parts {
		for _, location := range f.heritage(part) {
			found, err := f.namedAt(tsserver.LocationArgs{File: part.File, Location: location})
			if err != nil {
				return nil, err
			}
			bases = append(bases, found[:min(len(found), 1)]...)
		}
	}
	return f.convert(bases), err
}

// subtypes are the declarations that refer to the type in their heritage.
func subtypes(c *call, params hierarchyParams) ([]lsp.TypeHierarchyItem, error) {
	at, err := params.at(c)
	if err != nil {
		return nil, err
	}
	f := newTypeFinder(c)
	hits, _, err := findReferences(c, at)
	inherits := map[string]bool{}
	for _, file := range filesOf(hits) {
		document, err := c.document(file)
		inherits[file] = err == nil && (strings.Contains(document.String(), "extends") || strings.Contains(document.String(), "implements"))
	}
	var heirs []hierarchyItem
	for _, hit := range hits {
		if !inherits[text.CleanPath(hit.File)] {
			continue
		}
		item, found, err := f.around(hit)
		if err != nil {
			return nil, err
		}
		if found && slices.Contains(f.heritage(item), hit.Start) {
			heirs = append(heirs, item)
		}
	}
	return f.convert(heirs), err
}
