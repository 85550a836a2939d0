package translate

import (
	"context"
	"maps"
	"slices"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/monorepo"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

// ProjectFiles loads the root's projects and lists their sources in it. In a root with no project, every script counts.
func (e *Engine) ProjectFiles(ctx context.Context, view *engine.View) ([]string, error) {
	c := e.newCall(ctx, &engine.Request{View: view})
	c.rank.Priority = tsserver.Idle
	r, err := c.newReach()
	if err != nil {
		return nil, err
	}
	defer r.warn()
	projects := r.workspace.ProjectsIn(view.Root)
	if _, err := r.load(monorepo.Reach{Projects: projects}); err != nil {
		return nil, err
	}
	var files []string
	for _, p := range r.loaded {
		files = slices.AppendSeq(files, maps.Keys(p.files))
	}
	if len(projects) == 0 {
		files = r.workspace.SourcesIn(view.Root)
	}
	slices.Sort(files)
	return slices.DeleteFunc(slices.Compact(files), func(file string) bool {
		return !text.Within(file, view.Root) || !r.workspace.Holds(file) || r.workspace.IsBuilt(file) ||
			!engine.Serves(view.Settings, view.NewDocument(file, ""))
	}), nil
}
