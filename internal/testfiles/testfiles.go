// Package testfiles writes trees of files for tests, each in a temporary folder.
// It never runs as part of the product.
package testfiles

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Write puts files, by slash path, in a new temporary folder and returns its real
// path. Content "-> TARGET" makes a symbolic link, and "#!" begins an executable.
func Write(t testing.TB, files map[string]string) string {
	t.Helper()
	root, err := filepath.EvalSymlinks(t.TempDir())
	for name, content := range files {
		if err == nil {
			err = write(filepath.Join(root, name), content)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func write(path, content string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	if target, ok := strings.CutPrefix(content, "-> "); ok {
		return os.Symlink(target, path)
	}
	if strings.HasPrefix(content, "#!") {
		return os.WriteFile(path, []byte(content), 0o755)
	}
	return os.WriteFile(path, []byte(content), 0o644)
}
