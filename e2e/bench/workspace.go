package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"time"
)

// A workspace is what every trial shares: the packages, the binary and the environment.
type workspace struct {
	dir, scratch string
	binary, node string
	env          []string
	capabilities []byte
	projects     map[string]*project
}

func (w *workspace) module(path ...string) string {
	return filepath.Join(w.dir, "packages", "node_modules", filepath.Join(path...))
}

func nodePlatform() string { return "linux-" + strings.Replace(runtime.GOARCH, "amd64", "x64", 1) }

func prepare(ctx context.Context, o options, repository string) (w *workspace, err error) {
	if err := adoptOrphans(); err != nil {
		return nil, err
	}
	w = &workspace{projects: map[string]*project{}}
	if w.capabilities, err = os.ReadFile(filepath.Join(repository, "e2e", "testdata", "clients", o.client+".json")); err != nil {
		return nil, err
	}
	if w.dir, err = workFolder(o.work); err != nil {
		return nil, err
	}
	if err := w.install(ctx, filepath.Join(repository, "e2e", "bench", "packages")); err != nil {
		return nil, err
	}
	w.node = w.module("node-"+nodePlatform(), "bin", "node")
	if w.binary, err = w.findBinary(ctx, o.binary, repository); err != nil {
		return nil, err
	}
	if w.scratch, err = os.MkdirTemp("", "bench"); err != nil {
		return nil, err
	}
	// None of the user's settings, daemons or Node options may reach a server.
	w.env = []string{"PATH=" + filepath.Dir(w.node) + ":/usr/bin:/bin", "HOME=" + w.scratch, "TMPDIR=" + w.scratch,
		"XDG_RUNTIME_DIR=" + w.scratch, "LANG=C.UTF-8", "npm_config_offline=true"}
	// TypeScript fills Node's compile cache when it ends well. Fill it once, for all.
	for _, args := range [][]string{{w.tsserver(), noTypeAcquisition}, {w.tsc(), "--version"}} {
		if output, err := w.command(ctx, w.scratch, w.node, args...).CombinedOutput(); err != nil {
			return nil, errors.Join(fmt.Errorf("%s: %w: %s", args[0], err, output), os.RemoveAll(w.scratch))
		}
	}
	return w, nil
}

func workFolder(dir string) (string, error) {
	if dir == "" {
		cache, err := os.UserCacheDir()
		if err != nil {
			return "", fmt.Errorf("name a folder with -work: %w", err)
		}
		dir = filepath.Join(cache, "tsferry-bench")
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	return realPath(dir)
}

func realPath(path string) (string, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(path)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func writeFile(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o644)
}

func (w *workspace) install(ctx context.Context, source string) error {
	lock, err := os.ReadFile(filepath.Join(source, "package-lock.json"))
	if err != nil {
		return err
	}
	stamp := w.module(".installed-lock")
	if installed, _ := os.ReadFile(stamp); bytes.Equal(installed, lock) {
		return nil
	}
	manifest, err := os.ReadFile(filepath.Join(source, "package.json"))
	if err != nil {
		return err
	}
	dir := filepath.Join(w.dir, "packages")
	log.Print("Installing with npm: ", dir)
	if err := errors.Join(writeFile(filepath.Join(dir, "package.json"), manifest), writeFile(filepath.Join(dir, "package-lock.json"), lock)); err != nil {
		return err
	}
	npm := exec.CommandContext(ctx, "npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error")
	npm.Dir, npm.Stdout, npm.Stderr = dir, os.Stderr, os.Stderr
	if err := npm.Run(); err != nil {
		return fmt.Errorf("npm ci: %w", err)
	}
	return writeFile(stamp, lock)
}

func (w *workspace) findBinary(ctx context.Context, prebuilt, repository string) (string, error) {
	if prebuilt != "" {
		return realPath(prebuilt)
	}
	log.Print("Building tsferry")
	binary := filepath.Join(w.dir, "tsferry")
	build := exec.CommandContext(ctx, "go", "build", "-trimpath", "-ldflags=-s -w", "-o", binary, "./cmd/tsferry")
	build.Dir, build.Env, build.Stderr = repository, append(os.Environ(), "CGO_ENABLED=0"), os.Stderr
	if err := build.Run(); err != nil {
		return "", fmt.Errorf("go build: %w", err)
	}
	return binary, nil
}

func (w *workspace) command(ctx context.Context, dir, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.Env, cmd.WaitDelay = dir, w.env, time.Second
	return cmd
}

var (
	cpuModel      = regexp.MustCompile(`(?m)^model name\s*: (.+)$`)
	machineMemory = regexp.MustCompile(`(?m)^MemTotal:\s*(\d+)`)
)

// setting describes what must be equal for two sets of results to be comparable.
func (w *workspace) setting(ctx context.Context, o options) (string, error) {
	node, err := w.command(ctx, w.scratch, w.node, "--version").Output()
	if err != nil {
		return "", err
	}
	model := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo") // Not every architecture names its model.
	if match := cpuModel.FindSubmatch(info); match != nil {
		model = string(match[1])
	}
	kibibytes, err := numberIn("/proc/meminfo", machineMemory)
	return fmt.Sprintf("%s, %d cores, %.0f GiB, Linux, Node %s, client `%s`",
		model, runtime.NumCPU(), kibibytes/(1<<20), bytes.TrimPrefix(bytes.TrimSpace(node), []byte("v")), o.client), err
}
