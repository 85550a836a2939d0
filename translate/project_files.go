package translate

import (
	"context"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/tsserver"
)

// ProjectFiles lists the sources of the projects that have an open file.
func (e *Engine) ProjectFiles(ctx context.Context, view *engine.View) (files []string, err error) {
	c := e.newCall(ctx, &engine.Request{View: view})
	c.rank.Priority = tsserver.Idle
	for _, document := range view.Documents {
		info, err := ask[tsserver.ProjectInfo](c, "projectInfo", tsserver.ProjectInfoArgs{File: document.Path, NeedFileNameList: true})
		if err != nil {
			return nil, err
		}
		files = append(files, info.FileNames...)
	}
	slices.Sort(files)
	return slices.DeleteFunc(slices.Compact(files), func(file string) bool {
		return strings.Contains(file, "/node_modules/") || !engine.Serves(view.Settings, view.NewDocument(file, ""))
	}), nil
}
