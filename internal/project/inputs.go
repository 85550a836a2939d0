package project

import (
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// IsTypeScript reports whether a file's name is that of TypeScript source.
func IsTypeScript(name string) bool {
	return slices.Contains([]string{".ts", ".tsx", ".mts", ".cts"}, filepath.Ext(name))
}

// IsJavaScript reports whether a file's name is that of JavaScript source.
func IsJavaScript(name string) bool {
	return slices.Contains([]string{".js", ".jsx", ".mjs", ".cjs"}, filepath.Ext(name))
}

// ListsInputs reports whether the config has `files` or `include`. Without
// either it takes everything below its folder.
func (c *Config) ListsInputs() bool { return c.Files != nil || c.Include != nil }

// Empty reports whether the config says that it has no files of its own, as one
// that only gathers references does.
func (c *Config) Empty() bool { return c.ListsInputs() && len(c.Files)+len(c.Include) == 0 }

// Includes reports whether `files`, `include` and `exclude` select the file. A
// project also holds whatever those files import.
func (c *Config) Includes(file string) bool {
	if slices.Contains(c.Files, file) {
		return true
	}
	readsJavaScript := c.AllowJS || c.CheckJS
	if !IsTypeScript(file) && (!readsJavaScript || !IsJavaScript(file)) {
		return false
	}
	include, exclude := c.Include, c.Exclude
	if !c.ListsInputs() {
		include = []string{c.Dir()}
	}
	if exclude == nil {
		exclude = []string{c.OutDir, c.DeclarationDir}
	}
	names := segments(file)
	matchesAny := func(globs []string, wild func(string) bool) bool {
		return slices.ContainsFunc(globs, func(glob string) bool { return glob != "" && matches(segments(glob), names, wild) })
	}
	return matchesAny(include, includedByWildcard) && !matchesAny(exclude, func(string) bool { return true })
}

func segments(path string) []string { return strings.Split(filepath.ToSlash(path), "/") }

func includedByWildcard(name string) bool {
	return !strings.HasPrefix(name, ".") && name != "node_modules" && name != "bower_components" && name != "jspm_packages"
}

// matches applies a tsconfig glob, in which only *, ? and ** are special and a
// folder stands for all below it. Wildcards take only the names that wild allows.
func matches(glob, names []string, wild func(string) bool) bool {
	switch {
	case len(glob) == 0:
		return !slices.ContainsFunc(names, func(name string) bool { return !wild(name) })
	case len(names) == 0:
		return false
	case glob[0] == "**":
		return matches(glob[1:], names, wild) || wild(names[0]) && matches(glob, names[1:], wild)
	case glob[0] != names[0]:
		matched, _ := path.Match(strings.ReplaceAll(glob[0], "[", `\[`), names[0])
		if !matched || !wild(names[0]) && glob[0][0] != '.' {
			return false
		}
	}
	return matches(glob[1:], names[1:], wild)
}
