package tsc

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/project"
)

var errMissed = errors.New(`its nearest project neither includes nor imports it: name the config that does, or add it to "include"`)

// missed returns a failure for each path that was asked for by name and whose
// code is in none of the units. Its nearest project being clean says nothing about it.
func (o Options) missed(ctx context.Context, units []*unit) (failures []Outcome) {
	if o.All || o.Shard.Count > 0 {
		return nil
	}
	var programs map[string]bool // asked of the compiler at most once
	for _, name := range o.Paths {
		path := project.Resolve(o.Dir, name)
		sources := sourcesAt(filepath.Join(project.RealPath(filepath.Dir(path)), filepath.Base(path)))
		if len(sources) == 0 || slices.ContainsFunc(units, func(u *unit) bool { return slices.ContainsFunc(sources, u.Includes) }) {
			continue
		}
		if programs == nil {
			var err error
			if programs, err = o.programFiles(ctx, units); err != nil {
				return []Outcome{{Failure: err}}
			}
		}
		if !slices.ContainsFunc(sources, func(file string) bool { return programs[project.RealPath(file)] }) {
			failures = append(failures, Outcome{Config: path, Failure: errMissed})
		}
	}
	return failures
}

// sourcesAt returns the source file at path, or the TypeScript in a folder that has no config.
func sourcesAt(path string) (sources []string) {
	if info, err := os.Stat(path); err == nil && !info.IsDir() && (project.IsTypeScript(path) || project.IsJavaScript(path)) {
		return []string{path}
	}
	if project.ConfigIn(path) == "" {
		_ = project.Walk(project.RealPath(path), func(file string, entry fs.DirEntry) error { // fails for what is no folder
			if !entry.IsDir() && project.IsTypeScript(file) {
				sources = append(sources, file)
			}
			return nil
		})
	}
	return sources
}

// programFiles returns the real paths of all that the units include or import.
func (o Options) programFiles(ctx context.Context, units []*unit) (map[string]bool, error) {
	scratch, remove, err := proc.TempDir(scratchPattern)
	if err != nil {
		return nil, err
	}
	defer remove()
	o.Emit, o.Incremental, o.Flags = false, false, append(slices.Clone(o.Flags), "--listFilesOnly")
	files := map[string]bool{}
	for _, u := range units {
		for line := range strings.Lines(o.run(ctx, o.invoke(u, scratch, nil), []*unit{u}).Output) {
			files[project.RealPath(project.Resolve(o.Dir, strings.TrimRight(line, "\r\n")))] = true
		}
	}
	return files, nil
}
