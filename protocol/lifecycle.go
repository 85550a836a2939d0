package protocol

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

type initializeParams struct {
	ClientInfo struct {
		Name string `json:"name"`
	} `json:"clientInfo"`
	RootPath         string         `json:"rootPath"`
	RootURI          string         `json:"rootUri"`
	WorkspaceFolders jsontext.Value `json:"workspaceFolders"`
	Capabilities     jsontext.Value `json:"capabilities"`
	Options          jsontext.Value `json:"initializationOptions"`
}

func (p initializeParams) folders() (folders []text.Folder) {
	var listed []identifier
	_ = engine.Decode(p.WorkspaceFolders, &listed) // Lua sends an empty list as {}.
	if len(listed) == 0 && p.RootURI == "" && filepath.IsAbs(p.RootPath) {
		p.RootURI = text.FileURI(p.RootPath)
	}
	if len(listed) == 0 {
		listed = []identifier{{p.RootURI}}
	}
	return withFolders(nil, listed)
}

func withFolders(folders []text.Folder, added []identifier) []text.Folder {
	for _, listed := range added {
		folder, ok := text.NewFolder(listed.URI)
		if ok && !slices.ContainsFunc(folders, func(f text.Folder) bool { return f.Path == folder.Path }) {
			folders = append(slices.Clip(folders), folder)
		}
	}
	return folders
}

func (s *session) initialize(raw jsontext.Value) (any, error) {
	var params initializeParams
	if err := engine.Decode(raw, &params); err != nil {
		return nil, err
	}
	s.client = engine.NewClient(params.ClientInfo.Name, params.Capabilities)
	for _, newAddon := range s.server.Addons {
		s.addons = append(s.addons, newAddon(s.editor))
	}
	var view *engine.View
	s.locked(func() {
		s.phase = running
		s.configured.SetInitializationOptions(params.Options)
		s.folders = params.folders()
		s.names = text.NewNames(s.folders)
		view = s.firstRoot().plain.currentView()
	})
	capabilities := s.capabilities(view)
	for _, addon := range s.addons {
		addon.Advertise(capabilities, view)
	}
	return &lsp.InitializeResult{
		Capabilities: *capabilities,
		ServerInfo:   lsp.ServerInfo{Name: "tsferry", Version: lsp.NewOptional(s.server.Version)},
	}, nil
}

func (s *session) capabilities(view *engine.View) *lsp.ServerCapabilities {
	capabilities := &lsp.ServerCapabilities{
		PositionEncoding: lsp.PositionEncodingKind(s.client.Encoding.String()),
		TextDocumentSync: &lsp.TextDocumentSyncOptions{
			OpenClose: new(true), Change: new(lsp.TextDocumentSyncKindIncremental), Save: &lsp.SaveOptions{IncludeText: new(false)},
		},
		ExecuteCommandProvider: lsp.ExecuteCommandOptions{Commands: slices.Concat(s.server.Catalog.Commands, ownCommands)},
		Workspace: &lsp.WorkspaceOptions{
			WorkspaceFolders: &lsp.WorkspaceFoldersServerCapabilities{Supported: new(true), ChangeNotifications: lsp.Boolean(true)},
		},
	}
	// An editor that cannot be told to pull again gets pushes, and would show both.
	if s.client.PullsDiagnostics {
		capabilities.DiagnosticProvider = &lsp.DiagnosticOptions{
			Identifier: new("tsferry"), InterFileDependencies: true, WorkspaceDiagnostics: view.Settings.Diagnostics.Project,
		}
	}
	s.server.Catalog.Advertise(capabilities, s.client, view.Settings)
	return capabilities
}

func (s *session) answers(method string) bool {
	return method == "textDocument/diagnostic" || slices.Contains(s.server.Catalog.Methods, method)
}

func (s *session) initialized(jsontext.Value) error {
	if s.client.RegisterConfiguration {
		s.register("workspace/didChangeConfiguration", nil)
	}
	s.pullSettings(s.welcomeFolders)
	return nil
}

// welcomeFolders chooses each folder's TypeScript, which starts no process.
func (s *session) welcomeFolders() {
	for _, folder := range s.folders {
		root := s.rootAt(folder.Path)
		root.routeFor(root.path)
	}
	s.registerWatchers()
}

func (s *session) register(method string, options jsontext.Value) {
	s.editor.tell("client/registerCapability", &lsp.RegistrationParams{
		Registrations: []lsp.Registration{{ID: "tsferry/" + method, Method: method, RegisterOptions: options}},
	})
}

// retire gives up every engine, and lets no request begin from now on.
func (s *session) retire() {
	s.phase = shutDown
	for _, root := range s.roots {
		root.release()
	}
}

func (s *session) didChangeWorkspaceFolders(raw jsontext.Value) error {
	var params struct {
		Event struct {
			Added   jsontext.Value `json:"added"`
			Removed jsontext.Value `json:"removed"`
		} `json:"event"`
	}
	if err := engine.Decode(raw, &params); err != nil {
		return err
	}
	var added, removed []identifier
	// Neovim 0.7 sends [[]] for an empty list, and other Lua clients {}.
	_ = cmp.Or(engine.Decode(params.Event.Added, &added), engine.Decode(params.Event.Removed, &removed))
	for _, gone := range withFolders(nil, removed) {
		s.folders = slices.DeleteFunc(slices.Clone(s.folders), func(f text.Folder) bool { return f.Path == gone.Path })
		if root := s.roots[gone.Path]; root != nil {
			root.release()
			delete(s.roots, gone.Path)
		}
	}
	s.folders = withFolders(s.folders, added)
	s.names = text.NewNames(s.folders)
	s.reroute()
	s.welcomeFolders()
	return nil
}
