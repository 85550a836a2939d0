// Package provider finds Node, TypeScript and a project's executables, and
// installs a fallback TypeScript on request. Finding only reads files: it never
// starts a process, downloads anything or reads this program's own environment.
package provider

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/go-json-experiment/json"

	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
)

// Where a TypeScript came from, in the words of the $/typescriptVersion notification.
const (
	SourceWorkspace = "workspace"
	SourceSetting   = "user-setting"
	SourceBundled   = "bundled"
)

// TypeScript is a usable installation. Exactly one of Server and Native is set.
type TypeScript struct {
	Version Version
	Dir     string // the package folder, with symbolic links resolved
	Server  string // tsserver.js, before TypeScript 7
	Native  string // the executable of TypeScript 7
	Source  string
}

type manifest struct {
	Name    string `json:"name"`
	Version string `json:"version"`
}

func readManifest(dir string) (manifest, error) {
	var m manifest
	path := filepath.Join(dir, "package.json")
	data, err := os.ReadFile(path)
	if err != nil {
		return m, err
	}
	if err := json.Unmarshal([]byte(text.Decode(data)), &m); err != nil {
		return m, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// loadPackage reads the TypeScript package in dir.
func loadPackage(dir string) (TypeScript, error) {
	resolved, err := filepath.EvalSymlinks(dir)
	if err != nil {
		return TypeScript{}, err
	}
	m, err := readManifest(resolved)
	if err != nil {
		return TypeScript{}, err
	}
	// Yarn's SDK is a shim that adds a suffix to the version it stands for.
	version, err := ParseVersion(strings.TrimSuffix(strings.TrimSuffix(m.Version, "-sdk"), "-pnpify"))
	if err != nil {
		return TypeScript{}, fmt.Errorf("%s: %w", filepath.Join(dir, "package.json"), err)
	}
	ts := TypeScript{Version: version, Dir: resolved}
	server := filepath.Join(resolved, "lib", "tsserver.js")
	switch {
	case isFile(server) && !version.AtLeast(4, 0):
		err = fmt.Errorf("TypeScript %s in %s is too old: 4.0 is the oldest supported", version, dir)
	case isFile(server):
		ts.Server = server
	case !strings.Contains(m.Name, "typescript"):
		err = fmt.Errorf("%s holds the package %q, not TypeScript", dir, m.Name)
	case version.AtLeast(7, 0):
		ts.Native, err = findNative(m, resolved, dir)
	default:
		err = fmt.Errorf("TypeScript %s in %s has no lib/tsserver.js; reinstall it", version, dir)
	}
	return ts, err
}

// findNative finds the executable in TypeScript 7's platform package, as Node
// would resolve it from each of dirs.
func findNative(m manifest, dirs ...string) (string, error) {
	base := m.Name[strings.LastIndexByte(m.Name, '/')+1:]
	platformPackage := "@typescript/" + base + "-" + nodePlatform()
	executable := "tsc"
	if base == "native-preview" {
		executable = "tsgo"
	}
	if runtime.GOOS == "windows" {
		executable += ".exe"
	}
	cause := fmt.Sprintf("its executable is in the optional dependency %s, which is not in any node_modules above it; "+
		"reinstall on this machine with optional dependencies (npm install --include=optional)", platformPackage)
	for _, from := range dirs {
		if path := filepath.Join(from, "lib", executable); isFile(path) {
			return path, nil // the platform package itself
		}
		for dir := range project.Ancestors(from) {
			dir = filepath.Join(dir, "node_modules", platformPackage)
			path := filepath.Join(dir, "lib", executable)
			info, err := os.Stat(path)
			if err != nil {
				continue
			}
			if found, err := readManifest(dir); err == nil && found.Version != m.Version {
				cause = fmt.Sprintf("%s is version %s; reinstall the project's dependencies", dir, found.Version)
			} else if runtime.GOOS != "windows" && info.Mode()&0o111 == 0 {
				cause = path + " is not executable; chmod +x mends that"
			} else {
				return filepath.EvalSymlinks(path)
			}
		}
	}
	return "", fmt.Errorf("TypeScript %s in %s cannot run: %s", m.Version, dirs[len(dirs)-1], cause)
}

// nodePlatform names this system as Node does.
func nodePlatform() string {
	return strings.NewReplacer("windows", "win32", "solaris", "sunos", "illumos", "sunos",
		"amd64", "x64", "386", "ia32", "ppc64le", "ppc64", "mips64le", "mips64el").Replace(runtime.GOOS + "-" + runtime.GOARCH)
}

// LoadTypeScript reads the TypeScript that a user means by path: a package folder, its
// lib folder, a script or executable in it, its launcher in a bin folder, or a
// folder that has it in node_modules.
func LoadTypeScript(path string) (TypeScript, error) {
	resolved, err := filepath.EvalSymlinks(path)
	if errors.Is(err, os.ErrNotExist) {
		return TypeScript{}, fmt.Errorf("%s does not exist", path)
	} else if err != nil {
		return TypeScript{}, err
	}
	dir, candidates := resolved, []string{path, filepath.Join(path, "node_modules", "typescript")}
	if isFile(resolved) {
		dir, candidates = filepath.Dir(resolved), nil
	}
	parent := filepath.Dir(dir)
	switch filepath.Base(dir) {
	case "lib":
		candidates = append(candidates, parent)
	case "bin":
		candidates = append(candidates, parent, filepath.Join(parent, "lib", "node_modules", "typescript"))
	case ".bin": // pnpm's and Windows' launchers are scripts, not links
		candidates = append(candidates, filepath.Join(parent, "typescript"))
	case "node_modules":
		candidates = append(candidates, filepath.Join(dir, "typescript"))
	}
	if filepath.Ext(resolved) == ".cmd" { // a global install on Windows
		candidates = append(candidates, filepath.Join(dir, "node_modules", "typescript"))
	}
	var first error
	for _, candidate := range candidates {
		if !isFile(filepath.Join(candidate, "package.json")) {
			continue
		}
		ts, err := loadPackage(candidate)
		if err == nil {
			return ts, nil
		}
		if first == nil || ts.Version.AtLeast(7, 0) {
			first = err
		}
	}
	if first == nil {
		first = fmt.Errorf("%s is not a TypeScript package, its lib folder or its tsserver.js", path)
	}
	return TypeScript{}, first
}
