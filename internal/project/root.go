package project

import (
	"cmp"
	"os"
	"path/filepath"
)

// workspaceMarkers are found in the top folder of a repository or monorepo.
var workspaceMarkers = []string{
	".git", "pnpm-workspace.yaml", "pnpm-lock.yaml", "package-lock.json", "yarn.lock", "bun.lock", "bun.lockb",
}

// Workspace returns the closest folder at or above dir that has a lock file or
// is the top of a repository, or "". The home directory is never one.
func Workspace(dir, home string) string { return closestWith(dir, home, workspaceMarkers...) }

// Root returns the folder that an editor would open for dir: the closest with a
// .tsferry.yaml or else the [Workspace], failing those the closest project.
func Root(dir, home string) string {
	return cmp.Or(closestWith(dir, home, append([]string{".tsferry.yaml"}, workspaceMarkers...)...),
		closestWith(dir, home, "tsconfig.json", "jsconfig.json", "package.json"), dir)
}

func closestWith(start, home string, names ...string) string {
	for dir := range Ancestors(start) {
		if dir == home || dir == filepath.Dir(dir) {
			break
		}
		for _, name := range names {
			if _, err := os.Stat(filepath.Join(dir, name)); err == nil {
				return dir
			}
		}
	}
	return ""
}
