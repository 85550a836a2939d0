package protocol

import (
	"os"
	"reflect"
	"strings"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
)

// settingsTime is how long messages wait for the editor's settings. A later answer still applies.
const settingsTime = time.Second

// settingsPulls tracks workspace/configuration.
type settingsPulls struct {
	latest int
	// answered is set while the loop should wait for the latest pull.
	answered chan func()
	then     func()
	// unanswered editors are not waited for again.
	unanswered bool
}

type configurationItem struct {
	ScopeURI string `json:"scopeUri,omitzero"`
	Section  string `json:"section"`
}

func (s *session) askConfiguration(items []configurationItem, done func([]jsontext.Value)) {
	params := struct {
		Items []configurationItem `json:"items"`
	}{items}
	s.editor.ask("workspace/configuration", params, func(raw jsontext.Value, err error) {
		var values []jsontext.Value
		if err == nil {
			_ = engine.Decode(raw, &values) // What is not a list is no answer.
		}
		done(values[:min(len(values), len(items))])
	})
}

// pullSettings asks the editor for its settings, and runs then once they are in or overdue.
func (s *session) pullSettings(then func()) {
	if !s.client.Configuration {
		then()
		return
	}
	items := make([]configurationItem, len(config.Sections))
	for i, section := range config.Sections {
		items[i].Section = section
	}
	pulls := &s.settingsPulls
	pulls.latest++
	number, answered := pulls.latest, make(chan func(), 1)
	pulls.answered, pulls.then = answered, then
	s.askConfiguration(items, func(values []jsontext.Value) {
		apply := func() {
			if pulls.latest != number {
				return
			}
			pulls.latest++
			pulls.unanswered = false
			for i, value := range values {
				s.configured.SetPulled(config.Sections[i], value)
			}
			s.reloadSettings()
		}
		answered <- apply
		s.post(apply)
	})
}

// awaitSettings holds the loop, so that no request overtakes the settings.
func (s *session) awaitSettings() {
	pulls := &s.settingsPulls
	if pulls.answered == nil {
		return
	}
	if !pulls.unanswered {
		select {
		case apply := <-pulls.answered:
			s.locked(apply)
		case <-time.After(settingsTime):
			pulls.unanswered = true
		case <-s.ctx.Done():
		}
	}
	pulls.answered = nil
	s.locked(pulls.then)
}

func (s *session) didChangeConfiguration(raw jsontext.Value) error {
	var params struct {
		Settings jsontext.Value `json:"settings"`
	}
	if err := engine.Decode(raw, &params); err != nil {
		return err
	}
	s.configured.Push(params.Settings)
	s.pullSettings(s.reloadSettings)
	return nil
}

// pullIndentation asks as typescript-language-server does, for the edits that refactorings make.
func (s *session) pullIndentation(open *openDocument) {
	if !s.client.Configuration || open.route.engine == nil {
		return
	}
	uri := open.URI
	s.askConfiguration([]configurationItem{{ScopeURI: uri, Section: "formattingOptions"}}, func(values []jsontext.Value) {
		var options engine.Indentation
		if len(values) > 0 && engine.Decode(values[0], &options) == nil {
			s.post(func() { s.noteIndentation(uri, &options) })
		}
	})
}

func (s *session) reloadSettings() {
	changed := false
	for _, root := range s.roots {
		changed = root.loadSettings() || changed
	}
	if !changed {
		return
	}
	s.reroute()
	for _, open := range s.documents.recent {
		s.ledger.configured(open.Document, open.root.settings)
	}
	s.registerWatchers()
	if len(s.documents.recent) > 0 {
		s.editor.refreshDecorations()
	}
}

func (r *root) loadSettings() (changed bool) {
	s := r.session
	r.files = statConfigFiles(config.Files(r.path, s.origin.Env))
	settings, problems := config.Load(s.configured, r.path, s.origin.Env)
	var unseen []string
	for _, problem := range problems {
		if _, shown := s.editor.shown.LoadOrStore(problem.Message, true); !shown {
			unseen = append(unseen, problem.Message)
		}
	}
	if unseen != nil {
		s.editor.Show(lsp.MessageTypeWarning, strings.Join(unseen, "\n"))
	}
	if reflect.DeepEqual(settings, r.settings) {
		return false
	}
	r.settings = settings
	s.invalidate()
	s.observe(engine.Configured, r.plain.currentView(), nil)
	return true
}

// configFiles are looked at on each message: three stat calls, and no watcher to keep an idle process awake.
type configFiles []configFile

type configFile struct {
	path     string
	size     int64
	modified time.Time
}

func statConfigFile(path string) configFile {
	if info, err := os.Stat(path); err == nil {
		return configFile{path, info.Size(), info.ModTime()}
	}
	return configFile{path: path}
}

func statConfigFiles(paths []string) (files configFiles) {
	for _, path := range paths {
		files = append(files, statConfigFile(path))
	}
	return files
}

func (s *session) noticeConfigFiles() {
	for _, root := range s.roots {
		for _, file := range root.files {
			if now := statConfigFile(file.path); now.size != file.size || !now.modified.Equal(file.modified) {
				s.reloadSettings()
				return
			}
		}
	}
}
