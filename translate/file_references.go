package translate

import (
	"slices"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/monorepo"
	"github.com/tsferry/tsferry/tsserver"
)

func fileReferences(c *call) (any, error) {
	if c.Command != "" {
		if err := c.fileArgument(0, "uri"); err != nil {
			return nil, err
		}
	} else if c.Document == nil {
		return nil, engine.InvalidParams("%s: textDocument must name a file that is open or can be read", c.Method)
	}
	if err := c.engine.pair.Require(4, 2, "finding file references"); err != nil {
		return nil, err
	}
	r, err := c.newReach()
	if err != nil {
		return nil, err
	}
	if _, err := r.cover([]string{c.Document.Path}, anySource); err != nil {
		return nil, err
	}
	defer r.warn()
	var hits []tsserver.FileSpan
	for _, file := range append([]string{c.Document.Path}, r.builtFromFile(c.Document.Path)...) {
		found, err := ask[referenceList](c, "fileReferences", tsserver.FileArgs{File: file})
		if err != nil {
			return nil, err
		}
		hits = append(hits, found.Refs...)
	}
	return c.locations(slices.DeleteFunc(withoutAnchor(hits), func(hit tsserver.FileSpan) bool { return r.workspace.IsBuilt(hit.File) })), nil
}

func anySource(string) bool { return true }

// builtFromFile lists the .d.ts files through which loaded projects see a source.
func (r *reach) builtFromFile(source string) []string {
	return slices.DeleteFunc(r.builtFiles()[r.workspace.PackageOf(source)], func(built string) bool {
		if monorepo.Likeness(source, built) == 0 {
			return true
		}
		// Of src/index.ts and src/sub/index.ts, dist/index.d.ts comes from the shorter.
		likest := monorepo.Likest(built, r.workspace.SourcesOfPackage(source))
		return len(likest) == 0 || slices.MinFunc(likest, func(a, b string) int { return len(a) - len(b) }) != source
	})
}
