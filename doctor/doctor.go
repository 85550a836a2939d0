// Package doctor shows what tsferry would use for a project, and proves that it
// works by being an editor to a real server. It never changes the project, and
// never holds the project's own type errors against the server.
package doctor

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/provider/tools"
)

// Options say what to examine.
type Options struct {
	Path    string // a folder, or the file to try
	Server  string // the tsferry executable
	Version string
	Env     proc.Env
	Timeout time.Duration // for each answer
}

// Report is all that was found out.
type Report struct {
	OK bool `json:"ok"`
	// Failure says why OK is false.
	Failure string `json:"failure,omitzero"`

	Version    string         `json:"version"`
	Platform   string         `json:"platform"`
	Root       string         `json:"root"`
	Project    string         `json:"project,omitzero"` // the config nearest to the file tried
	Node       Program        `json:"node"`
	TypeScript Program        `json:"typescript"`
	Engine     string         `json:"engine,omitzero"`
	Tools      []tools.Status `json:"tools"`

	SettingsFiles []string         `json:"settings_files"`
	Settings      *config.Settings `json:"settings"`
	Warnings      []string         `json:"warnings"`

	Session *Session `json:"session,omitzero"`
}

// Examine makes the report. It fails only for a wrong path, or if ctx ends.
func Examine(ctx context.Context, o Options) (*Report, error) {
	path, err := filepath.Abs(o.Path)
	if err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s does not exist", o.Path)
	} else if err != nil {
		return nil, err
	}
	dir, file := project.RealPath(path), ""
	if !info.IsDir() {
		dir = project.RealPath(filepath.Dir(path))
		if isSource(path) {
			file = filepath.Join(dir, filepath.Base(path))
		} else if filepath.Ext(path) != ".json" {
			return nil, fmt.Errorf("%s is neither a folder, a config nor a TypeScript or JavaScript file", o.Path)
		}
	}
	r := &Report{Version: o.Version, Platform: runtime.GOOS + "/" + runtime.GOARCH, Root: project.Root(dir, o.Env.Home())}
	if file == "" {
		file = chooseFile(dir)
	}
	if file != "" {
		dir = filepath.Dir(file)
	}
	r.Project = project.Nearest(dir)

	err = r.inspect(ctx, dir, o.Env)
	if err == nil {
		err = r.converse(ctx, o, dir, file)
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if r.OK = err == nil; !r.OK {
		r.Failure = err.Error()
	}
	return r, nil
}

// warn skips a message that only repeats one we have, as the server's often do.
func (r *Report) warn(message string) {
	if !slices.ContainsFunc(r.Warnings, func(known string) bool { return strings.Contains(message, known) }) {
		r.Warnings = append(r.Warnings, message)
	}
}
