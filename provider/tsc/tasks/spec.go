package tasks

import (
	"fmt"
	"path/filepath"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/provider/tsc"
)

// arguments is the optional argument of the commands that start a task.
type arguments struct {
	Project     string     `json:"project"`
	All         bool       `json:"all"`
	Emit        bool       `json:"emit"`
	Incremental bool       `json:"incremental"`
	Build       bool       `json:"build"`
	Flags       []string   `json:"flags"`
	Compiler    string     `json:"compiler,omitzero"`
	Message     tsc.Detail `json:"message,omitzero"`
	Wait        *bool      `json:"wait,omitzero"`
}

// spec is what a task does.
type spec struct {
	arguments
	watch, wait bool
	options     tsc.Options
	view        *engine.View
	// key is equal for tasks that would do the same.
	key string
}

func readSpec(request *engine.Request) (spec, error) {
	s := spec{watch: request.Command == commandWatch, view: request.View}
	var err error
	switch {
	case len(request.Arguments) == 0 || request.Arguments[0].Kind() == 'n':
	case request.Arguments[0].Kind() == '"':
		err = request.Argument(0, "the project", &s.Project)
	default:
		err = request.Argument(0, "the options", &s.arguments)
	}
	if err != nil {
		return s, err
	}
	if err := s.Message.Validate(); err != nil {
		return s, engine.InvalidParams("%s: message: %v", request.Command, err)
	}
	if path, ok := text.FilePath(s.Project); ok {
		s.Project = path
	}
	root := filepath.FromSlash(s.view.Root)
	if s.Project = project.Resolve(root, s.Project); !filepath.IsAbs(s.Project) {
		return s, engine.InvalidParams("%s: no folder is open, so project must be an absolute path", request.Command)
	}
	if root == "" {
		root = filepath.Dir(s.Project)
	}
	s.options = tsc.Options{
		Host:  tsc.Host{Dir: project.RealPath(root), Env: s.view.Env, Settings: s.view.Settings.TSServer, Compiler: s.Compiler},
		Paths: []string{s.Project}, All: s.All, Emit: s.Emit, Incremental: s.Incremental, Build: s.Build, Flags: s.Flags,
	}
	if err := s.options.Validate(); err != nil {
		return s, engine.InvalidParams("%s: flags: %v", request.Command, err)
	}
	// Two files of one project ask for the same check.
	if configs, err := s.options.ConfigsOf(s.Project, false); err == nil && !s.All {
		s.Project, s.options.Paths = configs[0], configs
	}
	s.wait, s.Wait = !s.watch && (s.Wait == nil || *s.Wait), nil
	s.key = fmt.Sprintf("%t %s", s.watch, engine.Encode(s.arguments))
	return s, nil
}
