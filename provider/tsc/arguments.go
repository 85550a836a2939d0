package tsc

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/project"
)

// invocation is one run of a compiler.
type invocation struct {
	unit *unit // the first, in build mode
	dir  string
	args []string
	// mirror, if set, is the copy of the workspace in which it runs.
	mirror *mirror
}

var plainOutput = []string{"--pretty", "false"}

// buildAll is the one run of build mode, which orders the projects itself.
func (o Options) buildAll(units []*unit) invocation {
	args := []string{"--build"}
	for _, u := range units {
		if u.selected {
			args = append(args, o.argument(u))
		}
	}
	if o.Incremental {
		args = append(args, "--incremental")
	}
	return invocation{unit: units[0], dir: o.Dir, args: slices.Concat(args, o.Flags, plainOutput)}
}

// invoke says how to check one project. Scratch is a folder for what the
// compiler insists on writing; m may be nil.
func (o Options) invoke(u *unit, scratch string, m *mirror) invocation {
	run := invocation{unit: u, dir: o.Dir}
	if m != nil && u.linked() {
		run.mirror, run.dir = m, m.path(o.Dir)
	}
	stateIn := func(dir string) []string {
		identity := sha256.Sum256([]byte(u.Path + "\x00" + strings.Join(o.Flags, "\x00")))
		return []string{"--incremental", "--tsBuildInfoFile", filepath.Join(dir, fmt.Sprintf("%x.tsbuildinfo", identity[:12]))}
	}

	var own, forced []string
	switch {
	case o.Emit && o.Incremental:
		own = []string{"--incremental"}
	case o.Emit:
	case run.mirror != nil && u.needed:
		forced = append(stateIn(scratch), "--noEmit", "false", "--noEmitOnError", "false", "--declaration", "--emitDeclarationOnly")
	default:
		own = []string{"--noEmit"}
		if u.EmitDeclarationOnly { // TypeScript 4 refuses the two together
			own = append(own, "--emitDeclarationOnly", "false")
		}
		// An incremental project writes its state even under --noEmit. One that
		// we could not read in full may be such a project.
		if cache := o.cacheDir(); o.Incremental && cache != "" && run.mirror == nil {
			own = append(own, stateIn(cache)...)
		} else if u.Composite || u.Incremental || len(u.Unresolved) > 0 || u.unreadable != nil {
			own = append(own, stateIn(scratch)...)
		}
	}
	run.args = slices.Concat([]string{"--project", o.argument(u)}, own, o.Flags, forced, plainOutput)
	return run
}

// argument names a config so that its first character cannot be read as a flag's.
func (o Options) argument(u *unit) string {
	path := project.Relative(o.Dir, u.Path)
	if strings.HasPrefix(path, "-") || strings.HasPrefix(path, "@") {
		return "./" + path
	}
	return path
}

// cacheDir returns the folder that keeps incremental state, or "" if there is none.
func (o Options) cacheDir() string {
	dir := o.Env.Get("XDG_CACHE_HOME")
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(o.Env.Home(), ".cache")
	}
	if dir = filepath.Join(dir, "tsferry", "check"); !filepath.IsAbs(dir) || os.MkdirAll(dir, 0o700) != nil {
		return ""
	}
	return dir
}

// scratchPattern names the temporary folder of a check.
const scratchPattern = "tsferry-check-"
