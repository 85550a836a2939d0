package translate

import (
	"maps"
	"slices"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/lazy"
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
	if err == nil {
		definitions, err = withOverloads(c, definitions, hits)
	}
	declared := c.locations(definitions)
	return slices.DeleteFunc(locations, func(l lsp.Location) bool { return slices.Contains(declared, l) }), err
}

// withOverloads adds the other parts of each declaration, as a definition names only the signature that a call takes.
func withOverloads(c *call, definitions, hits []tsserver.FileSpan) ([]tsserver.FileSpan, error) {
	outlines, all := newOutlines(c), slices.Clone(definitions)
	for _, definition := range definitions {
		nearby := slices.DeleteFunc(slices.Clone(hits), func(hit tsserver.FileSpan) bool {
			return hit.File != definition.File || !c.precedesParameters(hit)
		})
		if len(nearby) < 2 {
			continue
		}
		chain, _, err := outlines.chainTo(definition)
		if err != nil {
			return nil, err
		}
		if len(chain) == 0 {
			continue
		}
		item := chain[len(chain)-1]
		if len(item.Spans) < 2 || item.Kind != "constructor" && item.Text != c.spanText(definition) {
			continue
		}
		// A part's name is its first hit.
		for _, part := range item.Spans {
			var name *tsserver.FileSpan
			for i, hit := range nearby {
				if part.Contains(hit.Span) && c.spanText(hit) == item.Text && (name == nil || hit.Start.Before(name.Start)) {
					name = &nearby[i]
				}
			}
			if name != nil {
				all = append(all, *name)
			}
		}
	}
	return all, nil
}

var opensParameters = lazy.Regexp(`^\??\s*[(<]`)

func (f *files) precedesParameters(name tsserver.FileSpan) bool {
	document, err := f.document(name.File)
	return err == nil && opensParameters().MatchString(document.String()[document.LocationOffset(name.End):])
}
