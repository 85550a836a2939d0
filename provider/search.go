package provider

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/project"
)

// Want narrows a search to the TypeScripts that one engine can run.
type Want int

const (
	Any        Want = iota
	WantServer      // 4.0 to 6, with tsserver
	WantNative      // 7 and later
)

// Search says where to look for TypeScript.
type Search struct {
	Root               string // the workspace; relative paths start here
	From               string // the directory to walk up from; Root if empty
	Path, FallbackPath string // from the settings
	Env                proc.Env
	Want               Want
}

// packageFolders are the places where a directory may hold TypeScript, best first.
var packageFolders = []string{
	"node_modules/typescript",
	".yarn/sdks/typescript",
	".pnpm/sdks/typescript",
	".vscode/pnpify/typescript",
}

// previewFolder holds TypeScript 7 under the name it had before its release.
const previewFolder = "node_modules/@typescript/native-preview"

// Limits of the search below the root, which may be as large as a home directory.
const (
	maxDepth       = 4
	maxDirectories = 2000
)

var outputFolders = []string{"node_modules", "target", "dist", "build", "vendor"}

// FindTypeScript returns the first usable TypeScript among: the configured path;
// the workspace's, upward and then below the root; the fallback path; the copies
// installed with tsferry and by Install; the global one. Each warning names one
// that was passed over although the user would expect it to be used.
func FindTypeScript(s Search) (ts TypeScript, warnings []string, err error) {
	var passed []string
	for place := range s.places {
		if place.setting == "" {
			if _, err := os.Lstat(place.path); err != nil {
				continue
			}
		}
		ts, err := LoadTypeScript(place.path)
		if err == nil {
			if err = s.Want.check(ts); err == nil {
				ts.Source = place.source
				return ts, warnings, nil
			}
		}
		reason := err.Error()
		if place.setting != "" {
			reason = place.setting + " is not used: " + reason
		}
		if slices.Contains(passed, reason) {
			continue
		}
		passed = append(passed, reason)
		// A sound copy for the other engine is news only if the user chose it.
		sound := ts.Server != "" || ts.Native != ""
		if place.setting == pathSetting || !sound && place.source != SourceBundled {
			warnings = append(warnings, reason)
		}
	}
	return TypeScript{}, warnings, s.notFound(passed)
}

func (w Want) check(ts TypeScript) error {
	switch {
	case w == WantServer && ts.Server == "":
		return fmt.Errorf("TypeScript %s in %s has no tsserver", ts.Version, ts.Dir)
	case w == WantNative && ts.Native == "":
		return fmt.Errorf("TypeScript %s in %s has no native server, which came with 7", ts.Version, ts.Dir)
	}
	return nil
}

func (s Search) notFound(passed []string) error {
	what, pkg, argument := "TypeScript", "typescript", ""
	switch s.Want {
	case WantServer:
		what, pkg = "TypeScript with tsserver (4.0 to 6)", "typescript@6"
	case WantNative:
		what, pkg, argument = "TypeScript 7", "typescript@7", " 7"
	}
	var b strings.Builder
	fmt.Fprintf(&b, "found no usable %s. Run `npm install --save-dev %s` in the project, or `tsferry install-typescript%s`. ", what, pkg, argument)
	b.WriteString("Looked in ")
	if from := cmp.Or(s.From, s.Root); from != "" {
		fmt.Fprintf(&b, "node_modules and the Yarn SDK above and below %s, ", from)
	}
	if dir := DataDir(s.Env); dir != "" {
		b.WriteString(dir + ", ")
	}
	b.WriteString("beside tsferry and on PATH")
	for _, reason := range passed {
		b.WriteString("\n  " + reason)
	}
	return errors.New(b.String())
}

const pathSetting = "tsserver.path"

// place is a path that may hold TypeScript.
type place struct {
	path, source string
	setting      string // the setting that named it, if any
}

// places yields them in order of preference, looking no further than it is asked to.
func (s Search) places(yield func(place) bool) {
	if s.Path != "" && !yield(place{s.configured(s.Path), SourceSetting, pathSetting}) {
		return
	}
	for _, dirs := range []iter.Seq[string]{project.Ancestors(cmp.Or(s.From, s.Root)), packagesBelow(s.Root)} {
		var previews []place // a release further away is preferred to them
		for dir := range dirs {
			for _, folder := range packageFolders {
				if !yield(place{path: filepath.Join(dir, folder), source: SourceWorkspace}) {
					return
				}
			}
			previews = append(previews, place{path: filepath.Join(dir, previewFolder), source: SourceWorkspace})
		}
		for _, preview := range previews {
			if !yield(preview) {
				return
			}
		}
	}
	if s.FallbackPath != "" && !yield(place{s.configured(s.FallbackPath), SourceSetting, "tsserver.fallback_path"}) {
		return
	}
	for _, path := range slices.Concat(besideExecutable(), installed(s.Env), global(s.Env)) {
		if !yield(place{path: path, source: SourceBundled}) {
			return
		}
	}
}

// configured makes a setting's path absolute. A bare name may be a command.
func (s Search) configured(path string) string {
	path = expandHome(path, s.Env)
	if filepath.IsAbs(path) {
		return path
	}
	inRoot := filepath.Join(s.Root, path)
	if _, err := os.Stat(inRoot); err != nil {
		if command, err := s.Env.LookPath(path); err == nil {
			return command
		}
	}
	return inRoot
}

// packagesBelow yields the directories under root that may hold dependencies,
// shallowest first.
func packagesBelow(root string) iter.Seq[string] {
	return func(yield func(string) bool) {
		type directory struct {
			path  string
			depth int
		}
		queue := []directory{{root, 0}}
		for i := 0; root != "" && i < min(len(queue), maxDirectories); i++ {
			dir, holdsPackages := queue[i], false
			entries, _ := os.ReadDir(dir.path)
			for _, entry := range entries {
				name := entry.Name()
				holdsPackages = holdsPackages || name == "node_modules" || name == ".yarn"
				if entry.IsDir() && dir.depth < maxDepth && name[0] != '.' && !slices.Contains(outputFolders, name) {
					queue = append(queue, directory{filepath.Join(dir.path, name), dir.depth + 1})
				}
			}
			if holdsPackages && !yield(dir.path) {
				return
			}
		}
	}
}

// executable is os.Executable, which tests replace.
var executable = os.Executable

// besideExecutable lists where `make install` and npm put TypeScript.
func besideExecutable() []string {
	path, err := executable()
	if err == nil {
		path, err = filepath.EvalSymlinks(path)
	}
	if err != nil {
		return nil
	}
	bin := filepath.Dir(path)
	paths := []string{filepath.Join(bin, "..", "lib", "tsferry", "node_modules", "typescript")}
	for dir := range project.Ancestors(bin) {
		paths = append(paths, filepath.Join(dir, "node_modules", "typescript"))
	}
	return paths
}

// global lists the launchers on PATH and the package folders of a global npm install.
func global(env proc.Env) []string {
	var paths []string
	for _, name := range []string{"tsserver", "tsc", "tsgo"} {
		if path, err := env.LookPath(name); err == nil {
			paths = append(paths, path)
		}
	}
	prefixes := []string{cmp.Or(env.Get("npm_config_prefix"), env.Get("NPM_CONFIG_PREFIX"))}
	if node, err := env.LookPath("node"); err == nil {
		prefixes = append(prefixes, filepath.Dir(filepath.Dir(node)))
	}
	for _, prefix := range prefixes {
		if filepath.IsAbs(prefix) {
			paths = append(paths, filepath.Join(prefix, "lib", "node_modules", "typescript"))
		}
	}
	return paths
}
