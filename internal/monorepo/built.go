package monorepo

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/text"
)

func nativePath(name string) string { return filepath.FromSlash(name) }

func isDeclaration(name string) bool {
	return slices.ContainsFunc([]string{".d.ts", ".d.mts", ".d.cts"}, func(end string) bool { return strings.HasSuffix(name, end) })
}

// Stem is a script's path without its extension. It leaves other paths as they are.
func Stem(name string) string {
	if !isScript(name) {
		return name
	}
	stem := strings.TrimSuffix(name, path.Ext(name))
	if isDeclaration(name) {
		return strings.TrimSuffix(stem, ".d")
	}
	return stem
}

// IsBuilt reports whether a file is a declaration file that a build made from the
// workspace's sources. What a generator makes from a schema is not, whatever names it declares.
func (w *Workspace) IsBuilt(file string) bool {
	if _, isSource := w.owners[file]; isSource || !isDeclaration(file) || !w.Holds(file) {
		return false
	}
	for output := range w.outputs {
		if text.Within(file, output) {
			return true
		}
	}
	dir := w.PackageOf(file)
	first, _, _ := strings.Cut(strings.TrimPrefix(Stem(file)[len(dir):], "/"), "/")
	return slices.Contains(usualOutputs, first) || w.packages[dir].publishes(first) || w.isBesideSource(file)
}

// Likeness counts the names that two paths share at their ends, extensions
// aside. A source and the file built from it score highest.
func Likeness(a, b string) (shared int) {
	for a, b = Stem(a), Stem(b); path.Base(a) == path.Base(b) && a != path.Dir(a); a, b = path.Dir(a), path.Dir(b) {
		shared++
	}
	return shared
}

// Likest keeps the candidates that are most like file; all of them if none has its name.
func Likest(file string, candidates []string) []string {
	best := 0
	for _, candidate := range candidates {
		best = max(best, Likeness(file, candidate))
	}
	return slices.DeleteFunc(slices.Clone(candidates), func(candidate string) bool { return Likeness(file, candidate) < best })
}

// SourcesOfPackage lists the sources in the package that holds file.
func (w *Workspace) SourcesOfPackage(file string) []string {
	dir := w.PackageOf(file)
	return slices.DeleteFunc(w.SourcesIn(dir), func(source string) bool { return w.PackageOf(source) != dir })
}
