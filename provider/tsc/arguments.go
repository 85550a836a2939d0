package tsc

import (
	"cmp"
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
	return invocation{unit: units[0], dir: o.Dir, args: slices.Concat(args, overrides(units...), o.Flags, plainOutput)}
}

// overrides undoes the options with which a config keeps the compiler from
// checking, or from ending. They are given only where set: not every version knows them.
func overrides(units ...*unit) (args []string) {
	if slices.ContainsFunc(units, func(u *unit) bool { return u.NoCheck }) {
		args = append(args, "--noCheck", "false")
	}
	if slices.ContainsFunc(units, func(u *unit) bool { return u.Watch }) {
		args = append(args, "--watch", "false")
	}
	return args
}

// invoke says how to check one project. Scratch is a folder for what the
// compiler insists on writing; m may be nil.
func (o Options) invoke(u *unit, scratch string, m *mirror) invocation {
	run := invocation{unit: u, dir: o.Dir}
	if m != nil && u.linked() {
		run.mirror, run.dir = m, m.path(o.Dir)
	}
	digest := sha256.Sum256([]byte(u.Path + "\x00" + strings.Join(o.Flags, "\x00")))
	identity := fmt.Sprintf("%x", digest[:12])
	stateIn := func(dir string) []string {
		return []string{"--incremental", "--tsBuildInfoFile", filepath.Join(dir, identity+".tsbuildinfo")}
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
		if asked := o.Incremental || turnsOn(o.Flags, "incremental", "i", "composite"); asked && run.mirror == nil {
			own = append(own, stateIn(cmp.Or(o.cacheDir(), scratch))...)
		} else if asked || u.Composite || u.Incremental || len(u.Unresolved) > 0 || u.unreadable != nil {
			own = append(own, stateIn(scratch)...)
		}
	}
	if u.GenerateTrace != "" && !o.Emit {
		own = append(own, "--generateTrace", filepath.Join(scratch, identity+".trace"))
	}
	run.args = slices.Concat([]string{"--project", o.argument(u)}, own, overrides(u), o.Flags, forced, plainOutput)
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
	dir := o.Env.CacheDir("check")
	if dir == "" || os.MkdirAll(dir, 0o700) != nil {
		return ""
	}
	return dir
}

// scratchPattern names the temporary folder of a check.
const scratchPattern = "tsferry-check-"

// HasFlag reports whether args hold one of the compiler's flags, given without
// dashes. Like the compiler, it takes one dash or two, and any letter case.
func HasFlag(args []string, names ...string) bool {
	return slices.ContainsFunc(args, func(arg string) bool {
		return strings.HasPrefix(arg, "-") && slices.ContainsFunc(names, func(name string) bool {
			return strings.EqualFold(strings.TrimLeft(arg, "-"), name)
		})
	})
}

// turnsOn is HasFlag for a switch, which a following "false" turns off.
func turnsOn(args []string, names ...string) bool {
	for i := range args {
		if HasFlag(args[i:i+1], names...) && (i+1 == len(args) || args[i+1] != "false") {
			return true
		}
	}
	return false
}
