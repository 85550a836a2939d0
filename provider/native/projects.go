package native

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
)

const projectInfo = "custom/projectInfo"

// projects knows which there are below the root and what they hold, which the
// process cannot be asked. It remembers until files come, go or a config changes.
type projects struct {
	options Options
	disk    *disk

	mu    sync.Mutex
	known *layout
}

type layout struct {
	version int
	configs func() ([]string, error)
	// files holds a sorted []string for each config.
	files sync.Map
}

func (p *projects) current() *layout {
	p.disk.watch()
	version := p.disk.layoutVersion()
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.known == nil || p.known.version != version {
		p.known = &layout{version: version, configs: sync.OnceValues(p.findConfigs)}
	}
	return p.known
}

func (p *projects) forget() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.known = nil
}

func (p *projects) findConfigs() ([]string, error) {
	if p.options.Root == "" {
		return nil, nil
	}
	configs, err := project.Configs(p.options.Root)
	if nearest := project.Nearest(p.options.Root); len(configs) == 0 && nearest != "" {
		configs = []string{nearest}
	}
	return configs, err
}

// filesOf lists a project's sources, those that it only imports included.
func (p *projects) filesOf(ctx context.Context, config string) ([]string, error) {
	known := p.current()
	if files, ok := known.files.Load(config); ok {
		return files.([]string), nil
	}
	output, complaint, err := proc.Run(ctx, p.options.command("--project", config, "--listFilesOnly", "--pretty", "false"), 0)
	// Errors in the config give 1 or 2, beside the list.
	if exit, exited := errors.AsType[*exec.ExitError](err); err != nil && (!exited || exit.ExitCode() < 0 || len(complaint) > 0) {
		return nil, fmt.Errorf("cannot list the files of %s: %w %.300s", config, err, complaint)
	}
	var files []string
	libraries := text.CleanPath(filepath.Dir(p.options.Executable))
	for line := range strings.Lines(string(output)) {
		file := text.CleanPath(strings.TrimRight(line, "\r\n"))
		if filepath.IsAbs(file) && text.ScriptLanguageOf(file) != "" && !strings.Contains(file, "/node_modules/") && !text.Within(file, libraries) {
			files = append(files, file)
		}
	}
	slices.Sort(files)
	known.files.Store(config, files)
	return files, nil
}

// ProjectFiles implements [engine.Engine].
func (e *Engine) ProjectFiles(ctx context.Context, view *engine.View) (files []string, err error) {
	configs, err := e.projects.current().configs()
	if err != nil {
		return nil, err
	}
	for _, config := range withinLimit(configs, view, e.disk.warn) {
		more, err := e.projects.filesOf(ctx, config)
		if err != nil {
			return nil, err
		}
		files = append(files, more...)
	}
	slices.Sort(files)
	return slices.Compact(files), nil
}

func withinLimit(projects []string, view *engine.View, warn func(string)) []string {
	limit := view.Settings.Workspace.MaxProjects
	if len(projects) <= limit {
		return projects
	}
	warn(fmt.Sprintf("The answer is partial: it covers %d of %d projects. Raise the setting workspace.max_projects.", limit, len(projects)))
	return projects[:limit]
}

// configPath is "" for a document that belongs to no project.
func (r *request) configPath(ctx context.Context) (string, error) {
	info, err := decoded[struct {
		Path string `json:"configFilePath"`
	}](r.engine.server.ask(ctx, r.query(projectInfo, r.whole())))
	return info.Path, err
}
