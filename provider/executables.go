package provider

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/project"
)

// FindNode returns the configured Node, an absolute path or a command's name,
// or else the one on env's PATH.
func FindNode(configured string, env proc.Env) (string, error) {
	if configured != "" {
		path, err := env.LookPath(expandHome(configured, env))
		if err != nil {
			return "", fmt.Errorf("tsserver.node is %q, which is neither the absolute path of an executable nor a command on PATH", configured)
		}
		return path, nil
	}
	for _, name := range []string{"node", "nodejs"} {
		if path, err := env.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", errors.New("node is not on PATH: install Node.js, or give its path in the setting tsserver.node")
}

// FindExecutable finds a command in node_modules/.bin of dir and its ancestors,
// then on env's PATH. A name with a separator is a path, starting from dir.
func FindExecutable(name, dir string, env proc.Env) (string, error) {
	if name = expandHome(name, env); filepath.Base(name) != name {
		if !filepath.IsAbs(name) {
			name = filepath.Join(dir, name)
		}
		path, err := env.LookPath(name)
		if err != nil {
			return "", fmt.Errorf("%s is not an executable file", name)
		}
		return path, nil
	}
	for ancestor := range project.Ancestors(dir) {
		if path, err := env.LookPath(filepath.Join(ancestor, "node_modules", ".bin", name)); err == nil {
			return path, nil
		}
	}
	path, err := env.LookPath(name)
	if err != nil {
		return "", fmt.Errorf("%s is neither in a node_modules/.bin at or above %s nor on PATH", name, dir)
	}
	return path, nil
}

func expandHome(path string, env proc.Env) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok && env.Home() != "" {
		return filepath.Join(env.Home(), rest)
	}
	return path
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
