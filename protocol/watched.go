package protocol

import (
	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
)

// registerWatchers asks for one broad watcher, and only if the user has handed watching to the editor.
func (s *session) registerWatchers() {
	for _, root := range s.roots {
		if root.need(root.path).EditorWatches && !s.watchersRegistered {
			s.watchersRegistered = true
			s.register("workspace/didChangeWatchedFiles", jsontext.Value(`{"watchers":[{"globPattern":"**/*"}]}`))
		}
	}
}

func (s *session) didChangeWatchedFiles(raw jsontext.Value) error {
	var params struct {
		Changes []struct {
			URI  string             `json:"uri"`
			Type lsp.FileChangeType `json:"type"`
		} `json:"changes"`
	}
	if err := engine.Decode(raw, &params); err != nil {
		return err
	}
	changes := make([]engine.FileChange, len(params.Changes))
	for i, change := range params.Changes {
		changes[i] = engine.FileChange{Path: s.names.Path(change.URI), Type: change.Type}
	}
	for _, route := range s.routes() {
		route.engine.FilesChanged(changes)
	}
	return nil
}
