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
	"github.com/tsferry/tsferry/internal/monorepo"
	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/text"
)

const projectInfo = "custom/projectInfo"

// projects knows which files each config takes in, which the process cannot be
// asked. It remembers until files come, go or a config changes.
type projects struct {
	options Options
	disk    *disk

	mu    sync.Mutex
	known *layout
}

type layout struct {
	version int
	// files holds a sorted []string for each config.
	files sync.Map
}

func (p *projects) current() *layout {
	p.disk.watch()
	version := p.disk.version().layout
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.known == nil || p.known.version != version {
		p.known = &layout{version: version}
	}
	return p.known
}

func (p *projects) forget() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.known = nil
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

// ProjectFiles implements [engine.Engine]. In a root with no project, every script counts.
func (e *Engine) ProjectFiles(ctx context.Context, view *engine.View) (files []string, err error) {
	workspace, err := monorepo.Find(ctx, view.Root, nil)
	if err != nil {
		return nil, err
	}
	found := workspace.ProjectsIn(view.Root)
	if len(found) == 0 {
		return workspace.SourcesIn(view.Root), nil
	}
	found, gap := withinLimit(found, view)
	if gap != "" {
		e.disk.warn(partialWarning(gap))
	}
	for _, p := range found {
		more, err := e.projects.filesOf(ctx, p.Config)
		if err != nil {
			return nil, err
		}
		files = append(files, more...)
	}
	slices.Sort(files)
	return slices.DeleteFunc(slices.Compact(files), func(file string) bool { return !text.Within(file, view.Root) || workspace.IsBuilt(file) }), nil
}

// configPath is "" for a document that belongs to no project.
func (r *request) configPath(ctx context.Context) (string, error) {
	info, err := decoded[struct {
		Path string `json:"configFilePath"`
	}](r.engine.server.ask(ctx, r.query(projectInfo, r.whole())))
	return info.Path, err
}
