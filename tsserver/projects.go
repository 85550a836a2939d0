package tsserver

import (
	"context"
	"os"
	"path"
	"slices"
)

// maxWarmProjects bounds the projects kept loaded that no request is using.
const maxWarmProjects = 12

func isConfig(name string) bool {
	return path.Base(name) == "tsconfig.json" || path.Base(name) == "jsconfig.json"
}

// projectRoot is where tsserver's upward search for a config may stop. An
// editor's root can lie inside a project, whose config must still be found.
func projectRoot(root string) string {
	for dir := root; dir != path.Dir(dir); dir = path.Dir(dir) {
		for _, name := range []string{"tsconfig.json", "jsconfig.json"} {
			if _, err := os.Stat(path.Join(dir, name)); err == nil {
				return dir
			}
		}
	}
	return root
}

// projectOf names the loaded project that includes a file, or gives "".
func (p *process) projectOf(file string) string {
	var info ProjectInfo
	if response, err := p.call(context.Background(), "projectInfo", ProjectInfoArgs{File: file}); err == nil {
		_ = response.Decode(&info)
	}
	return info.ConfigFileName
}

// keepProjectsOf pins the projects of files that are about to close, which
// tsserver would drop at the next open.
func (p *process) keepProjectsOf(files []string) error {
	if p.server.role != semanticRole {
		return nil
	}
	var projects []string
	asked := map[string]bool{}
	for _, file := range files {
		if dir := path.Dir(file); !asked[dir] {
			asked[dir] = true
			if project := p.projectOf(file); isConfig(project) && !slices.Contains(projects, project) {
				projects = append(projects, project)
			}
		}
	}
	return p.pin(projects, max(len(p.held.pinned), maxWarmProjects))
}

func (p *process) loadProjects(state *State) error {
	return p.pin(state.Projects, max(len(p.held.pinned), len(state.Projects), maxWarmProjects))
}

type externalProject struct {
	Name      string         `json:"projectFileName"`
	RootFiles []externalFile `json:"rootFiles,omitzero"`
	Options   struct{}       `json:"options"`
}

type externalFile struct {
	FileName string `json:"fileName"`
}

// pin loads projects and keeps them loaded: tsserver does both for a config
// that an external project names. It takes only the two standard file names so;
// a project under another name stays loaded while a pinned one references it.
func (p *process) pin(projects []string, room int) error {
	for _, project := range projects {
		if i := slices.Index(p.held.pinned, project); i >= 0 {
			p.held.pinned = slices.Delete(p.held.pinned, i, i+1)
		} else if !isConfig(project) {
			continue
		} else if err := p.tell("openExternalProject", externalProject{Name: project + ".pin", RootFiles: []externalFile{{project}}}); err != nil {
			return err
		}
		p.held.pinned = append(p.held.pinned, project)
	}
	for len(p.held.pinned) > room {
		oldest := p.held.pinned[0]
		p.held.pinned = p.held.pinned[1:]
		if err := p.tell("closeExternalProject", externalProject{Name: oldest + ".pin"}); err != nil {
			return err
		}
	}
	return nil
}
