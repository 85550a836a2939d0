package project

import (
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/lazy"
)

// ConfigIn returns dir's tsconfig.json, else its jsconfig.json, else "".
func ConfigIn(dir string) string {
	return firstFile(filepath.Join(dir, "tsconfig.json"), filepath.Join(dir, "jsconfig.json"))
}

// Nearest returns the config of dir or of the closest folder above it, or "".
func Nearest(dir string) string {
	for dir := range Ancestors(dir) {
		if path := ConfigIn(dir); path != "" {
			return path
		}
	}
	return ""
}

var configName = lazy.Regexp(`^[tj]sconfig([._-].*)?\.json$`)

// Configs returns the absolute paths of the projects below root, sorted. It
// leaves out what [Ignore] does, and configs that exist only to be extended. A
// config that cannot be read is listed, so that its fault gets reported.
func Configs(root string) ([]string, error) {
	root, err := filepath.Abs(root)
	if err != nil {
		return nil, err
	}
	w := workspace{heirs: map[string][]*Config{}, referenced: map[string]bool{}}
	err = Walk(root, func(path string, entry fs.DirEntry) error {
		switch {
		case entry.IsDir():
		case configName().MatchString(entry.Name()):
			w.add(path)
		case IsTypeScript(path) || IsJavaScript(path):
			w.sources = append(w.sources, path)
		}
		return nil
	})
	var paths []string
	for _, c := range w.configs {
		if !w.onlyExtended(c) {
			paths = append(paths, c.Path)
		}
	}
	slices.Sort(paths)
	return paths, err
}

type workspace struct {
	configs []*Config
	sources []string
	// Both by real path, since a base is often reached through node_modules.
	heirs      map[string][]*Config
	referenced map[string]bool
}

func (w *workspace) add(path string) {
	c, err := Read(path)
	if err != nil {
		c = &Config{Path: path, Files: []string{}}
	}
	w.configs = append(w.configs, c)
	for _, base := range c.Extends {
		base = RealPath(base)
		w.heirs[base] = append(w.heirs[base], c)
	}
	for _, reference := range c.References {
		w.referenced[RealPath(reference)] = true
	}
}

// baseName matches the usual names of a config that is there to be extended.
var baseName = lazy.Regexp(`(?i)[._-](base|common|shared|settings|options)[._-]`)

// onlyExtended tells a shared base from a project that others happen to extend,
// as tsconfig.build.json extends the tsconfig.json beside it. That an heir has
// the same files proves nothing, since its options may be looser.
func (w *workspace) onlyExtended(c *Config) bool {
	path := RealPath(c.Path)
	heirs := w.heirs[path]
	switch {
	case len(heirs) == 0 || w.referenced[path] || len(c.References) > 0:
		return false
	case !slices.ContainsFunc(w.sources, c.Includes):
		return true
	case ConfigIn(c.Dir()) != c.Path:
		return !c.ListsInputs() || baseName().MatchString(filepath.Base(c.Path)) && !w.aloneIncludesSource(c)
	}
	sharedAbroad := slices.ContainsFunc(heirs, func(heir *Config) bool { return heir.Dir() != c.Dir() })
	return sharedAbroad && !c.ListsInputs() && !w.aloneIncludesSource(c)
}

// aloneIncludesSource reports whether leaving c out would leave code unchecked.
// Tools' config files beside it, which every monorepo's root has, do not count,
// and a tsconfig.json is never stood in for by its variants.
func (w *workspace) aloneIncludesSource(c *Config) bool {
	main := ConfigIn(c.Dir()) == c.Path
	others := slices.DeleteFunc(slices.Clone(w.configs), func(other *Config) bool {
		extended := len(w.heirs[RealPath(other.Path)]) > 0
		return other == c || main && other.Dir() == c.Dir() ||
			extended && (ConfigIn(other.Dir()) != other.Path || slices.Contains(c.Extends, other.Path))
	})
	return slices.ContainsFunc(w.sources, func(file string) bool {
		if filepath.Dir(file) == c.Dir() && strings.Contains(filepath.Base(file), ".config.") {
			return false
		}
		return c.Includes(file) && !slices.ContainsFunc(others, func(other *Config) bool { return other.Includes(file) })
	})
}
