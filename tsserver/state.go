package tsserver

import (
	"bytes"
	"context"
	"maps"
	"reflect"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/internal/text"
)

// State is what a process must hold before it is asked. Only the differences
// from what it already holds are sent, so a new process gets it all.
type State struct {
	Files []File
	// Neighbours are opened only if a loaded project includes them.
	Neighbours []File
	// Projects are config files to load even if no file of theirs is open.
	Projects []string

	Preferences, Format, InferredOptions map[string]any
	Plugins                              map[string]jsontext.Value
	Supervisor                           config.Supervisor
}

// File is text that stands in for what is on disk.
type File struct {
	Path string
	Text *text.Text
	// Kind is TS, TSX, JS or JSX, or empty for a plugin's language.
	Kind string
	// FromDisk marks a file that is opened only to answer a request about it.
	FromDisk bool
}

// held is what a process is known to hold.
type held struct {
	files map[string]File
	// refused are the files that tsserver threw on, which are not sent again until they change.
	refused map[string]refusal
	// pinned are the projects kept loaded, the longest unused first.
	pinned      []string
	projectRoot string

	preferences, format, inferredOptions, watchOptions map[string]any
	plugins                                            map[string]jsontext.Value
}

// withoutLibraries spares the syntax process half its memory and start-up time.
var withoutLibraries = map[string]any{
	"noLib": true, "types": []string{}, "noResolve": true,
	"allowJs": true, "allowNonTsExtensions": true, "jsx": "preserve", "target": "ESNext",
}

// only narrows a state to what the syntax process needs for one file.
func (s *State) only(path string) *State {
	narrow := *s
	narrow.Files, narrow.Neighbours, narrow.Projects = nil, nil, nil
	narrow.Plugins, narrow.InferredOptions = nil, withoutLibraries
	if i := slices.IndexFunc(s.Files, func(f File) bool { return f.Path == path }); i >= 0 {
		narrow.Files = s.Files[i : i+1]
	}
	return &narrow
}

// assume brings the process in line with state. No step is cancelled once it
// is sent, since we could not tell how much of it had been done.
func (p *process) assume(ctx context.Context, state *State) error {
	p.trace.Store(&state.Supervisor.Trace)
	for _, step := range []func(*State) error{p.configure, p.configurePlugins, p.syncFiles, p.loadProjects, p.syncNeighbours} {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := step(state); err != nil {
			return err
		}
	}
	return nil
}

// tell runs a command to its end, whatever happens to the request that needs it.
func (p *process) tell(command string, arguments any) error {
	_, err := p.call(context.Background(), command, arguments)
	return err
}

type fileExtension struct {
	Extension      string `json:"extension"`
	IsMixedContent bool   `json:"isMixedContent"`
	ScriptKind     int    `json:"scriptKind"`
}

// deferredScriptKind is the only kind that pulls a plugin's files into projects.
const deferredScriptKind = 7

func (p *process) configure(state *State) error {
	var changes struct {
		HostInfo            string          `json:"hostInfo,omitzero"`
		ExtraFileExtensions []fileExtension `json:"extraFileExtensions,omitzero"`
		Preferences         map[string]any  `json:"preferences,omitzero"`
		Format              map[string]any  `json:"formatOptions,omitzero"`
		WatchOptions        map[string]any  `json:"watchOptions,omitzero"`
	}
	if options := p.server.pair.options; p.held.preferences == nil {
		changes.HostInfo = options.Launch.HostInfo
		for _, plugin := range options.Plugins {
			for _, extension := range text.ExtensionsOf(plugin.Languages) {
				changes.ExtraFileExtensions = append(changes.ExtraFileExtensions, fileExtension{Extension: extension, ScriptKind: deferredScriptKind})
			}
		}
	}
	changes.Preferences = overwrite(p.held.preferences, state.Preferences)
	changes.Format = overwrite(p.held.format, state.Format)
	if !sameOptions(p.held.watchOptions, state.Supervisor.WatchOptions) {
		changes.WatchOptions = map[string]any{}
		maps.Copy(changes.WatchOptions, state.Supervisor.WatchOptions)
	}
	if !reflect.ValueOf(changes).IsZero() {
		if err := p.tell("configure", changes); err != nil {
			return err
		}
		p.held.preferences, p.held.format, p.held.watchOptions = state.Preferences, state.Format, state.Supervisor.WatchOptions
	}
	if sameOptions(p.held.inferredOptions, state.InferredOptions) {
		return nil
	}
	p.held.inferredOptions = state.InferredOptions
	return p.tell("compilerOptionsForInferredProjects", struct {
		Options map[string]any `json:"options"`
	}{state.InferredOptions})
}

func sameOptions(a, b map[string]any) bool { return maps.EqualFunc(a, b, reflect.DeepEqual) }

// overwrite is what to send so that before becomes after, or nil. tsserver
// merges options, so a key that is no longer wanted has to be sent as null.
func overwrite(before, after map[string]any) map[string]any {
	if sameOptions(before, after) {
		return nil
	}
	changes := make(map[string]any, len(after))
	for key := range before {
		changes[key] = nil
	}
	maps.Copy(changes, after)
	return changes
}

func (p *process) configurePlugins(state *State) error {
	wanted := state.Plugins
	if len(p.held.plugins) > 0 {
		wanted = map[string]jsontext.Value{}
		for name := range p.held.plugins {
			wanted[name] = jsontext.Value("{}")
		}
		maps.Copy(wanted, state.Plugins)
	}
	for name, configuration := range wanted {
		if bytes.Equal(p.held.plugins[name], configuration) {
			continue
		}
		if p.held.plugins == nil {
			p.held.plugins = map[string]jsontext.Value{}
		}
		// Noted first, so that a plugin that throws fails one request and not all.
		p.held.plugins[name] = configuration
		err := p.tell("configurePlugin", struct {
			Name          string         `json:"pluginName"`
			Configuration jsontext.Value `json:"configuration"`
		}{name, configuration})
		if err != nil {
			return err
		}
	}
	return nil
}
