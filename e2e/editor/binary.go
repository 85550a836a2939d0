package editor

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"time"
)

// Repository returns the path of a file of this checkout.
func Repository(elem ...string) string {
	_, thisFile, _, _ := runtime.Caller(0)
	return filepath.Join(append([]string{filepath.Dir(thisFile), "..", ".."}, elem...)...)
}

// Package returns the folder of one of the npm packages pinned for the tests.
func Package(name string) string {
	return Repository("e2e", "packages", "node_modules", name)
}

var buildDir, bytecodeDir string

var sharedBytecode = sync.OnceValues(func() (dir string, err error) {
	bytecodeDir, err = os.MkdirTemp("", "tsferry-bytecode")
	return bytecodeDir, err
})

var build = sync.OnceValues(func() (string, error) {
	if prebuilt := os.Getenv("TSFERRY_TEST_BINARY"); prebuilt != "" {
		return prebuilt, nil
	}
	if err := touchSources(); err != nil {
		return "", err
	}
	var err error
	if buildDir, err = os.MkdirTemp("", "tsferry-build"); err != nil {
		return "", err
	}
	binary := filepath.Join(buildDir, "tsferry")
	if runtime.GOOS == "windows" {
		binary += ".exe"
	}
	cmd := exec.Command("go", "build", "-buildvcs=false", fmt.Sprintf("-race=%t", raceEnabled()), "-o", binary, "./cmd/tsferry")
	cmd.Dir = Repository()
	if out, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building tsferry: %w\n%s", err, out)
	}
	return binary, nil
})

// Binary returns the tsferry under test: the one that TSFERRY_TEST_BINARY
// names, or else one built on first use, with -race if the tests have it.
func Binary(t T) string {
	t.Helper()
	binary, err := build()
	must(t, err)
	return binary
}

// Main runs a package's tests and removes what was built for them.
func Main(m interface{ Run() int }) {
	code := m.Run()
	_ = os.RemoveAll(buildDir)
	_ = os.RemoveAll(bytecodeDir)
	os.Exit(code)
}

// touchSources lists the product's folders. The tests import none of it, so
// without this `go test` would reuse a cached result after the product changed.
func touchSources() error {
	return filepath.WalkDir(Repository(), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && path != Repository() &&
			(entry.Name() == "node_modules" || strings.HasPrefix(entry.Name(), ".")) {
			return filepath.SkipDir
		}
		return err
	})
}

func raceEnabled() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

func durationFromEnv(name string, fallback time.Duration) time.Duration {
	if d, err := time.ParseDuration(os.Getenv(name)); err == nil {
		return d
	}
	return fallback
}
