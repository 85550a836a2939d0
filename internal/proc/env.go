package proc

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

const onWindows = runtime.GOOS == "windows"

// Env is an environment as KEY=value entries. The last entry of a key wins.
type Env []string

// Get returns the value of key, or "" if it is unset.
func (e Env) Get(key string) string {
	for _, entry := range slices.Backward(e) {
		if defines(entry, key) {
			return entry[len(key)+1:]
		}
	}
	return ""
}

// Home returns the user's home directory, or "".
func (e Env) Home() string { return cmp.Or(e.Get("HOME"), e.Get("USERPROFILE")) }

// CacheDir names one of our folders in the user's cache, or "" if there is none. It need not exist.
func (e Env) CacheDir(name string) string {
	for _, dir := range []string{e.Get("XDG_CACHE_HOME"), filepath.Join(e.Home(), ".cache")} {
		if filepath.IsAbs(dir) {
			return filepath.Join(dir, "tsferry", name)
		}
	}
	return ""
}

// With returns a copy of e in which key has value.
func (e Env) With(key, value string) Env {
	return append(e.Without(key), key+"="+value)
}

// Without returns a copy of e in which key is unset. It is never nil, which
// exec.Cmd would take for this program's own environment.
func (e Env) Without(key string) Env {
	return slices.DeleteFunc(append(Env{}, e...), func(entry string) bool { return defines(entry, key) })
}

func defines(entry, key string) bool {
	name, _, ok := strings.Cut(entry, "=")
	return ok && (name == key || onWindows && strings.EqualFold(name, key))
}

// LookPath finds an executable by its absolute path or on e's PATH. It never
// looks in the working directory, so relative names and PATH entries find nothing.
func (e Env) LookPath(name string) (string, error) {
	var candidates []string
	if filepath.IsAbs(name) {
		candidates = []string{name}
	} else if filepath.Base(name) == name {
		for _, dir := range filepath.SplitList(e.Get("PATH")) {
			if filepath.IsAbs(dir) {
				candidates = append(candidates, filepath.Join(dir, name))
			}
		}
	}
	for _, candidate := range candidates {
		for _, suffix := range e.executableSuffixes(name) {
			info, err := os.Stat(candidate + suffix)
			if err == nil && !info.IsDir() && (onWindows || info.Mode()&0o111 != 0) {
				return candidate + suffix, nil
			}
		}
	}
	return "", &exec.Error{Name: name, Err: exec.ErrNotFound}
}

func (e Env) executableSuffixes(name string) []string {
	if !onWindows {
		return []string{""}
	}
	suffixes := strings.Split(strings.ToLower(cmp.Or(e.Get("PATHEXT"), ".com;.exe;.bat;.cmd")), ";")
	if slices.Contains(suffixes, strings.ToLower(filepath.Ext(name))) {
		return []string{""}
	}
	return suffixes
}
