package tsserver

import (
	"fmt"

	"github.com/go-json-experiment/json"

	"github.com/tsferry/tsferry/internal/rpc"
)

// announce passes on an event that no command waits for, and reports whether m was one.
func (p *process) announce(m *message) bool {
	if _, isPass := passOfEvent[m.Event]; isPass || m.Event == "requestCompleted" {
		return false
	}
	var body struct {
		watcher
		ProjectName            string       `json:"projectName"`
		LanguageServiceEnabled bool         `json:"languageServiceEnabled"`
		ConfigFile             string       `json:"configFile"`
		Diagnostics            []Diagnostic `json:"diagnostics"`
		File                   string       `json:"file"`
	}
	if json.Unmarshal(m.Body, &body, rpc.Lenient) != nil {
		return true
	}
	listener := p.server.pair.listener
	switch m.Event {
	case "projectLoadingStart":
		if !p.loading[body.ProjectName] {
			p.loading[body.ProjectName] = true
			listener.Loading(body.ProjectName)
		}
	case "projectLoadingFinish":
		if p.loading[body.ProjectName] {
			delete(p.loading, body.ProjectName)
			listener.Loaded(body.ProjectName)
		}
	case "projectsUpdatedInBackground":
		if p.server.role == semanticRole {
			p.server.pair.changed()
		}
	case "configFileDiag":
		listener.ConfigDiagnostics(body.ConfigFile, body.Diagnostics)
	case "projectLanguageServiceState":
		if !body.LanguageServiceEnabled {
			listener.Warning(fmt.Sprintf("%s has over 20 MiB of JavaScript, so TypeScript looks only at its open files and answers are partial. "+
				"Exclude generated folders in it, or set disableSizeLimit.", body.ProjectName))
		}
	case "largeFileReferenced":
		listener.Warning(fmt.Sprintf("TypeScript reads %s as empty, because it is over 4 MiB.", body.File))
	case "createFileWatcher", "createDirectoryWatcher":
		body.directory = m.Event == "createDirectoryWatcher"
		p.watchers.add(body.watcher)
	case "closeFileWatcher":
		p.watchers.remove(body.ID)
	}
	return true
}
