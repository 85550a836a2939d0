package config

// Problem is a fault in the configuration.
type Problem struct {
	// Message names the source, the key and the cause, ready to show.
	Message string
}

// Sections are the sections to ask for by workspace/configuration.
var Sections = []string{"tsferry", "ts-bridge", "typescript", "javascript", "js/ts", "vtsls", "completions", "diagnostics", "implicitProjectConfiguration"}

// Editor holds what one editor has sent. The zero value is empty, and a copy
// is independent of the original.
type Editor struct{}

// SetInitializationOptions takes the initializationOptions of initialize.
func (e *Editor) SetInitializationOptions(raw []byte) {}

// Push takes the `settings` member of workspace/didChangeConfiguration.
func (e *Editor) Push(raw []byte) {}

// SetPulled takes the editor's answer for one of [Sections].
func (e *Editor) SetPulled(section string, raw []byte) {}

// Load returns the settings in effect for a project root.
func Load(editor Editor, root string, env []string) (*Settings, []Problem) { return Default(), nil }

// Files returns the files whose change calls for a new [Load].
func Files(root string, env []string) []string { return nil }
