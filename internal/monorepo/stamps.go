package monorepo

import (
	"hash/maphash"
	"os"
	"path"
	"slices"
	"time"
)

// clockGrain is the coarsest step of file times. A change within it of the last may leave the time as it was.
const clockGrain = 2 * time.Second

// version tells cheaply that a file or folder has not changed.
type version struct {
	modified, size int64
	settled        bool
}

func versionOf(name string) version {
	info, err := os.Stat(name)
	if err != nil {
		return version{settled: true}
	}
	return version{info.ModTime().UnixNano(), info.Size(), time.Since(info.ModTime()).Abs() > clockGrain}
}

func (v version) vouchesFor(now version) bool { return v.settled && v == now }

// stamps remember what a workspace was made from: the names in folders and the text of files.
type stamps struct {
	seed   maphash.Seed
	byName map[string]stamp
}

type stamp struct {
	version version
	digest  uint64
}

func newStamps() *stamps { return &stamps{seed: maphash.MakeSeed(), byName: map[string]stamp{}} }

func (s *stamps) add(name string) {
	if _, known := s.byName[name]; !known {
		s.byName[name] = stamp{versionOf(name), s.digest(name)}
	}
}

// hold looks at content only where the time has changed, as a folder's does whenever an editor saves into it.
func (s *stamps) hold() bool {
	for name, before := range s.byName {
		now := versionOf(name)
		if before.version.vouchesFor(now) {
			continue
		}
		if s.digest(name) != before.digest {
			return false
		}
		s.byName[name] = stamp{now, before.digest}
	}
	return true
}

func (s *stamps) digest(name string) uint64 {
	var hash maphash.Hash
	hash.SetSeed(s.seed)
	if info, err := os.Stat(name); err != nil || !info.IsDir() {
		_, _ = hash.WriteString(readText(name))
		return hash.Sum64()
	}
	entries, _ := os.ReadDir(name)
	for _, entry := range entries {
		_, _ = hash.WriteString(entry.Name() + "/")
	}
	return hash.Sum64()
}

// noticeTime is how long an engine's file watchers may take.
const noticeTime = 10 * time.Second

// Lags reports whether an engine's list of a project's files is behind the disk.
func (s *Search) Lags(p *Project, listed map[string]bool) bool {
	for file := range listed {
		if _, isSource := s.owners[file]; !isSource && s.Holds(file) && s.Unsaved[file] == nil && !exists(file) {
			return true
		}
	}
	// An older file that is missing was left out on purpose.
	return slices.ContainsFunc(s.SourcesIn(p.Dir()), func(file string) bool {
		if listed[file] || s.owners[file] != p || !isScript(file) {
			return false
		}
		for dir := path.Dir(file); len(dir) >= len(p.Dir()) && dir != path.Dir(dir); dir = path.Dir(dir) {
			if time.Since(time.Unix(0, versionOf(dir).modified)).Abs() < noticeTime {
				return true
			}
		}
		return false
	})
}
