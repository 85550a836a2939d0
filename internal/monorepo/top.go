package monorepo

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/tailscale/hujson"

	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
)

var monorepoMarkers = []string{"pnpm-workspace.yaml", "lerna.json", "nx.json", "rush.json"}

// topOf climbs from root, never out of its repository, to the outermost folder that claims it.
func topOf(root string) string {
	top := root
	nearest := text.CleanPath(project.Nearest(root))
	var bases []string
	if config, err := project.Read(nearest); nearest != "" && err == nil {
		bases = config.Extends
	}
	for dir := root; !exists(dir+"/.git") && path.Dir(dir) != path.Dir(path.Dir(dir)); {
		dir = path.Dir(dir)
		holds := func(config string) bool { return path.Dir(text.CleanPath(config)) == dir }
		if holds(nearest) || slices.ContainsFunc(bases, holds) || listsPackages(dir) || referencesInto(dir, top) {
			top = dir
		}
	}
	return top
}

func listsPackages(dir string) bool {
	return readManifest(dir+"/package.json").Workspaces != nil ||
		slices.ContainsFunc(monorepoMarkers, func(marker string) bool { return exists(dir + "/" + marker) })
}

func referencesInto(dir, below string) bool {
	config, err := project.Read(dir + "/tsconfig.json")
	return err == nil && slices.ContainsFunc(config.References, func(reference string) bool {
		return project.Within(reference, filepath.FromSlash(below))
	})
}

func exists(name string) bool {
	_, err := os.Lstat(name)
	return err == nil
}

type manifest struct {
	Name       string         `json:"name"`
	Workspaces jsontext.Value `json:"workspaces"`
	Types      jsontext.Value `json:"types"`
	Typings    jsontext.Value `json:"typings"`
	Main       jsontext.Value `json:"main"`
	Exports    jsontext.Value `json:"exports"`
}

// publishes reports whether an entry point starts with a name in the package's folder.
func (m manifest) publishes(name string) bool {
	entries := string(slices.Concat(m.Types, m.Typings, m.Main, m.Exports))
	return slices.ContainsFunc([]string{`"` + name + `/`, `"./` + name + `/`, `"` + name + `.`, `"./` + name + `.`}, func(start string) bool {
		return strings.Contains(entries, start)
	})
}

func readManifest(name string) (m manifest) {
	readJSON(name, &m)
	return m
}

// readJSON fills in what it can: judging a file is TypeScript's job.
func readJSON(name string, v any) {
	source := text.WithLineEnding(readText(name), "\n")
	if standard, err := hujson.Standardize([]byte(strings.ReplaceAll(source, "\u00a0", " ") + "\n")); err == nil {
		_ = json.Unmarshal(standard, v, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	}
}

// maxFileSize keeps bundles and data out of memory.
const maxFileSize = 16 << 20

// readText gives "" for what cannot be read, and never opens a pipe or a device.
func readText(name string) string {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() || info.Size() > maxFileSize {
		return ""
	}
	data, _ := os.ReadFile(name)
	return text.Decode(data)
}
