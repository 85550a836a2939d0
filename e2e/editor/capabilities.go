package editor

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// DefaultClient declares nearly everything, but has its diagnostics pushed.
const DefaultClient = "default"

// Capabilities loads a file of testdata/clients.
func Capabilities(t T, client string) any {
	t.Helper()
	data, err := os.ReadFile(Repository("e2e", "testdata", "clients", client+".json"))
	must(t, err)
	return Decode(JSON(data))
}

// Clients lists the files of testdata/clients other than the default.
func Clients() (names []string) {
	files, _ := filepath.Glob(Repository("e2e", "testdata", "clients", "*.json"))
	for _, file := range files {
		if name := strings.TrimSuffix(filepath.Base(file), ".json"); name != DefaultClient {
			names = append(names, name)
		}
	}
	return names
}

// Declares reports whether the editor has the capability at a dotted path or,
// for "path=word", lists that word there.
func (e *Editor) Declares(capability string) bool { return has(e.capabilities, capability) }

// Offers is Declares for the server's capabilities.
func (e *Editor) Offers(capability string) bool {
	return has(Lookup(e.InitializeResult, "capabilities"), capability)
}

func has(capabilities any, capability string) bool {
	path, word, listed := strings.Cut(capability, "=")
	value := Lookup(capabilities, path)
	if listed {
		return slices.Contains(asList(value), any(word))
	}
	return value != nil && value != false
}
