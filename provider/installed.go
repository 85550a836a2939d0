package provider

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tsferry/tsferry/internal/proc"
)

// defaultMajor is the last TypeScript with tsserver, and so with every feature.
const defaultMajor = 6

const installPrefix = "typescript-"

// DataDir returns the folder that holds the copies made by Install, one for each
// major version, or "" if env names no home.
func DataDir(env proc.Env) string {
	if dir := env.Get("XDG_DATA_HOME"); filepath.IsAbs(dir) {
		return filepath.Join(dir, "tsferry")
	}
	if dir := env.Home(); dir != "" {
		return filepath.Join(dir, ".local", "share", "tsferry")
	}
	return ""
}

// installed lists the copies made by Install: the default major version, then
// the others, newest first.
func installed(env proc.Env) []string {
	dir := DataDir(env)
	entries, _ := os.ReadDir(dir)
	var majors []int
	for _, entry := range entries {
		if major, err := strconv.Atoi(strings.TrimPrefix(entry.Name(), installPrefix)); err == nil && major != defaultMajor {
			majors = append(majors, major)
		}
	}
	slices.Sort(majors)
	if len(entries) > 0 {
		majors = append(majors, defaultMajor)
	}
	var paths []string
	for _, major := range slices.Backward(majors) {
		paths = append(paths, filepath.Join(installDir(dir, major), "node_modules", "typescript"))
	}
	return paths
}

func installDir(dataDir string, major int) string {
	return filepath.Join(dataDir, installPrefix+strconv.Itoa(major))
}
