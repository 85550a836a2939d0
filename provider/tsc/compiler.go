// Package tsc checks whole projects by running their own compiler, 4.0 to 7, and
// reads what it prints. It never writes into a project unless told to emit, and
// never calls a project clean that the compiler did not really check.
package tsc

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/provider"
)

// Host is where compilers are found and run.
type Host struct {
	Dir      string // the working directory, with links resolved
	Env      proc.Env
	Settings config.TSServer
	// Compiler replaces the project's own: a TypeScript package's folder, or a
	// script by path or module name, such as vue-tsc/bin/vue-tsc.js.
	Compiler string
}

// Compiler is the start of a command line that takes tsc's flags.
type Compiler struct {
	Argv     []string
	Version  string // empty for a script of the user's choice
	Warnings []string
}

// Find returns the compiler of the project in dir.
func (h Host) Find(dir string) (Compiler, error) {
	if h.Compiler != "" {
		return h.findChosen()
	}
	ts, warnings, err := provider.FindTypeScript(provider.Search{
		Root: h.Dir, From: dir, Path: h.Settings.Path, FallbackPath: h.Settings.FallbackPath, Env: h.Env,
	})
	if err != nil {
		return Compiler{}, err
	}
	compiler, err := h.compilerOf(ts)
	compiler.Warnings = warnings
	return compiler, err
}

func (h Host) findChosen() (Compiler, error) {
	candidates := []string{project.Resolve(h.Dir, h.Compiler)}
	if !filepath.IsAbs(h.Compiler) && !strings.HasPrefix(h.Compiler, ".") {
		for dir := range project.Ancestors(h.Dir) {
			candidates = append(candidates, filepath.Join(dir, "node_modules", h.Compiler))
		}
	}
	for _, candidate := range candidates {
		for _, path := range []string{candidate + ".js", candidate} {
			info, err := os.Stat(path)
			if err != nil {
				continue
			}
			ts, err := provider.LoadTypeScript(path)
			launcher := slices.Contains([]string{"tsc", "tsgo"}, strings.TrimSuffix(info.Name(), filepath.Ext(path)))
			switch {
			case err == nil && (info.IsDir() || launcher):
				return h.compilerOf(ts)
			case info.IsDir():
				return Compiler{}, err
			}
			return h.script(path)
		}
	}
	if h.Compiler == "typescript/bin/tsc" { // tsc-watch's default, which need not be the project's
		h.Compiler = ""
		return h.Find(h.Dir)
	}
	return Compiler{}, fmt.Errorf("the compiler %q is neither a path nor a module in a node_modules at or above %s", h.Compiler, h.Dir)
}

func (h Host) compilerOf(ts provider.TypeScript) (Compiler, error) {
	if ts.Native != "" {
		return Compiler{Argv: []string{ts.Native}, Version: ts.Version.String()}, nil
	}
	script := filepath.Join(ts.Dir, "lib", "tsc.js")
	if _, err := os.Stat(script); err != nil {
		return Compiler{}, fmt.Errorf("TypeScript %s in %s has no lib/tsc.js; reinstall it", ts.Version, ts.Dir)
	}
	compiler, err := h.script(script)
	compiler.Version = ts.Version.String()
	return compiler, err
}

func (h Host) script(path string) (Compiler, error) {
	node, err := provider.FindNode(h.Settings.Node, h.Env)
	if limit := h.Settings.MaxMemoryMB; limit > 0 {
		return Compiler{Argv: []string{node, "--max-old-space-size=" + strconv.Itoa(limit), path}}, err
	}
	return Compiler{Argv: []string{node, path}}, err
}

// Command returns a command that runs the compiler in dir.
func (c Compiler) Command(dir string, env proc.Env, args []string) *exec.Cmd {
	cmd := exec.Command(c.Argv[0], slices.Concat(c.Argv[1:], args)...)
	// TypeScript 7 takes the directory's name from PWD, and prints paths relative to that.
	cmd.Dir, cmd.Env = dir, env.With("PWD", dir)
	return cmd
}
