package proc

import (
	"fmt"
	"os"
	"path/filepath"
)

// TempDir makes a private folder, named as by os.MkdirTemp, and returns its real
// path. It lasts until remove is called or this program ends, even by SIGKILL.
func TempDir(pattern string) (dir string, remove func(), err error) {
	parent, err := filepath.Abs(os.TempDir())
	if err == nil {
		parent, err = filepath.EvalSymlinks(parent)
	}
	if err == nil {
		dir, err = os.MkdirTemp(parent, pattern)
	}
	if err != nil {
		return "", nil, fmt.Errorf("cannot make a temporary folder: %w", err)
	}
	guard.add(dir)
	return dir, func() {
		_ = os.RemoveAll(dir) // what cannot be removed harms no result
		guard.remove(dir)
	}, nil
}
