package project

import (
	"iter"
	"path/filepath"

	"github.com/tsferry/tsferry/internal/text"
)

// Ancestors yields dir and each directory above it; for "" it yields nothing.
func Ancestors(dir string) iter.Seq[string] {
	return func(yield func(string) bool) {
		if dir == "" {
			return
		}
		for dir := filepath.Clean(dir); yield(dir) && dir != filepath.Dir(dir); {
			dir = filepath.Dir(dir)
		}
	}
}

// Within is [text.Within] for paths with this system's separator.
func Within(path, dir string) bool { return text.Within(filepath.ToSlash(path), filepath.ToSlash(dir)) }

// RealPath is [text.RealPath] for paths with this system's separator.
func RealPath(path string) string { return filepath.FromSlash(text.RealPath(filepath.ToSlash(path))) }

// Resolve makes a path absolute, starting from dir if it is relative.
func Resolve(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}

// Relative spells path for a reader in dir: relative where it can be, with forward slashes.
func Relative(dir, path string) string {
	if relative, err := filepath.Rel(dir, path); err == nil {
		path = relative
	}
	return filepath.ToSlash(path)
}
