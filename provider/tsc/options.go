package tsc

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// DefaultJobs is how many compilers run at once unless told otherwise. Each may
// take gigabytes, so it does not grow with the number of cores.
const DefaultJobs = 2

// Options say what to check and how.
type Options struct {
	Host
	// Paths are config files, folders or source files. None means Dir.
	Paths []string
	// All takes every project below each folder in place of the nearest.
	All bool
	// Emit lets the compiler write its output. Build runs it in build mode, which emits.
	Emit, Build bool
	// Incremental keeps the compiler's state for the next check.
	Incremental bool
	// Flags go to the compiler.
	Flags []string
	Jobs  int
	Shard Shard
	// Progress, if set, is told of each project's start and end, one call at a time.
	Progress func(Progress)
}

// Progress is how far a check has come.
type Progress struct {
	Done, Total int
	Running     []string // config files
}

// withoutChecking are the flags with which the compiler exits 0 and has not looked at types.
var withoutChecking = []string{"noCheck", "listFilesOnly", "showConfig", "init", "version", "v", "help", "h", "?", "all", "clean", "dry"}

// Validate fails for options that contradict each other.
func (o Options) Validate() error {
	switch {
	case HasFlag(o.Flags, "watch", "w"):
		return errors.New("a check cannot pass --watch to tsc: use watch in its place")
	case HasFlag(o.Flags, "build", "b"):
		return errors.New("a check cannot pass --build to tsc: it has a build option of its own")
	case HasFlag(o.Flags, "project", "p"):
		return errors.New("a check cannot pass --project to tsc: give the project's path to the check itself")
	}
	for _, name := range withoutChecking {
		if turnsOn(o.Flags, name) {
			return fmt.Errorf("a check cannot pass --%s to tsc, which would then check nothing", name)
		}
	}
	return nil
}

// Shard is the Index-th of Count shares of the projects, from 1. The zero value is all of them.
type Shard struct{ Index, Count int }

// ParseShard reads "I/N".
func ParseShard(s string) (Shard, error) {
	i, n, _ := strings.Cut(s, "/")
	index, _ := strconv.Atoi(i)
	count, _ := strconv.Atoi(n)
	if index < 1 || index > count {
		return Shard{}, fmt.Errorf("%q is not I/N with I from 1 to N, such as 2/4", s)
	}
	return Shard{index, count}, nil
}

func (s Shard) holds(position int) bool { return s.Count == 0 || position%s.Count == s.Index-1 }
