package provider

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/proc"
)

// A version, the start of one, or a tag. npm would also take a URL or a path
// here, and install that under TypeScript's name.
var installable = lazy.Regexp(`^(\d+(\.(\d+|x)){0,2}(-[0-9A-Za-z.-]+)?|latest|next|beta|rc)$`)

// Install has npm put a TypeScript under [DataDir], in place of an earlier one
// of the same major version. An empty version means the newest 6, and an empty
// npm the one on PATH. If it fails, what was installed before is untouched.
func Install(ctx context.Context, version, npm string, env proc.Env) (TypeScript, error) {
	version = cmp.Or(strings.TrimPrefix(version, "v"), strconv.Itoa(defaultMajor))
	if !installable().MatchString(version) {
		return TypeScript{}, fmt.Errorf("%q is not a TypeScript version such as 6, 7, 5.9 or 5.9.3", version)
	}
	npm, err := env.LookPath(cmp.Or(npm, "npm"))
	if err != nil {
		return TypeScript{}, fmt.Errorf("installing TypeScript takes npm, which comes with Node.js: %w", err)
	}
	dataDir := DataDir(env)
	if dataDir == "" {
		return TypeScript{}, errors.New("there is nowhere to install to: neither XDG_DATA_HOME nor HOME is set")
	}
	if err := os.MkdirAll(dataDir, 0o755); err != nil {
		return TypeScript{}, err
	}
	lock := flock.New(filepath.Join(dataDir, "install.lock"))
	if _, err := lock.TryLockContext(ctx, 100*time.Millisecond); err != nil {
		return TypeScript{}, err
	}
	defer lock.Close()

	// One name for every install, so that the next clears what a killed one left.
	staging := filepath.Join(dataDir, "installing")
	defer os.RemoveAll(staging)
	fresh := filepath.Join(staging, "new")
	if err := errors.Join(os.RemoveAll(staging), os.MkdirAll(fresh, 0o755)); err != nil {
		return TypeScript{}, err
	}
	ts, err := download(ctx, npm, version, fresh, env)
	if err != nil {
		return TypeScript{}, err
	}
	target := installDir(dataDir, ts.Version.Major)
	if err := replace(target, fresh, filepath.Join(staging, "old")); err != nil {
		return TypeScript{}, err
	}
	return loadPackage(filepath.Join(target, "node_modules", "typescript"))
}

func download(ctx context.Context, npm, version, dir string, env proc.Env) (TypeScript, error) {
	// Without a package.json here, npm would install beside the first one above.
	if err := os.WriteFile(filepath.Join(dir, "package.json"), []byte(`{"private": true}`+"\n"), 0o644); err != nil {
		return TypeScript{}, err
	}
	cmd := exec.Command(npm, "install", "typescript@"+version, "--ignore-scripts", "--include=optional",
		"--global=false", "--no-audit", "--no-fund", "--no-update-notifier", "--loglevel=error")
	cmd.Dir, cmd.Env = dir, env
	if _, stderr, err := proc.Run(ctx, cmd, 0); err != nil {
		return TypeScript{}, errors.New(strings.TrimSpace(fmt.Sprintf("npm could not install typescript@%s (%v)\n%s", version, err, stderr)))
	}
	return loadPackage(filepath.Join(dir, "node_modules", "typescript"))
}

// replace moves the folder fresh to target, and what was there to aside.
func replace(target, fresh, aside string) error {
	if err := os.Rename(target, aside); err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	err := os.Rename(fresh, target)
	if err != nil {
		_ = os.Rename(aside, target) // there may have been none
	}
	return err
}
