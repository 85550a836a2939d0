package native

import (
	"context"
	"io/fs"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
)

// The process searches only the projects that it has loaded, and keeps only
// those with an open file. These methods name the others that an answer needs.

func (r *request) coverUsersOf(context.Context, documentParams) error { return r.coverAll() }

func (r *request) coverDependents(...string) error { return r.coverAll() }

func (r *request) coverAll() error {
	configs, err := r.engine.projects.current().configs()
	for _, path := range withinLimit(configs, r.View, func(warning string) { r.Editor.Show(lsp.MessageTypeWarning, warning) }) {
		config, err := project.Read(path)
		if err != nil {
			continue
		}
		_ = project.Walk(config.Dir(), func(file string, entry fs.DirEntry) error {
			if entry.IsDir() || !config.Includes(file) {
				return nil
			}
			r.load = append(r.load, text.CleanPath(file))
			return fs.SkipAll
		})
	}
	return err
}
