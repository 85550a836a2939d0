package project

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/tsferry/tsferry/internal/text"
)

// Walk is [Ignore.Walk] over the whole of root.
func Walk(root string, visit func(path string, entry fs.DirEntry) error) error {
	return NewIgnore(root).Walk(root, visit)
}

// Ignore knows what is not part of a workspace: node_modules, .git and whatever
// Git's ignore files name, from the top of the repository down. It reads each
// file once, so make a new one when they change. It is safe for concurrent use.
type Ignore struct {
	root string
	top  string // the repository's top folder, or root outside a repository

	mu    sync.Mutex
	rules map[string][]rule // by directory: its own, after those above it
}

type rule struct {
	dir, glob        string
	negated, dirOnly bool
}

// NewIgnore returns the rules for what lies below root, an absolute path.
func NewIgnore(root string) *Ignore {
	root = filepath.Clean(root)
	ig := &Ignore{root: root, top: root, rules: map[string][]rule{}}
	for dir := range Ancestors(root) {
		if _, err := os.Lstat(filepath.Join(dir, ".git")); err == nil {
			ig.top = dir
			break
		}
	}
	// A root that its repository ignores is no part of it, as under a home
	// directory whose repository ignores all but a few files.
	if ig.ignoredBelow(ig.top, root, true) {
		ig.top = root
		clear(ig.rules)
	}
	return ig
}

// Ignored reports whether path, or a folder between the root and it, is ignored.
func (ig *Ignore) Ignored(path string, isDir bool) bool {
	return ig.ignoredBelow(ig.root, filepath.Clean(path), isDir)
}

func (ig *Ignore) ignoredBelow(top, path string, isDir bool) bool {
	for ; path != top && Within(path, top); path, isDir = filepath.Dir(path), true {
		if ig.names(path, isDir) {
			return true
		}
	}
	return false
}

// Walk visits dir, which is the root or lies below it, and all in it that is not
// ignored, in lexical order. It follows no symbolic link but dir itself and passes
// over unreadable folders below dir. Visit may return fs.SkipDir or fs.SkipAll.
func (ig *Ignore) Walk(dir string, visit func(path string, entry fs.DirEntry) error) error {
	// The closing separator has a link to a folder followed.
	start := filepath.Clean(dir) + string(filepath.Separator)
	return filepath.WalkDir(start, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case path == start && err != nil:
			return err
		case path == start:
			return visit(filepath.Clean(dir), entry)
		case err != nil:
			return nil
		case !ig.names(path, entry.IsDir()):
			return visit(path, entry)
		case entry.IsDir():
			return fs.SkipDir
		}
		return nil
	})
}

// names reports whether the rules name path itself. The last that matches decides.
func (ig *Ignore) names(path string, isDir bool) bool {
	if name := filepath.Base(path); name == "node_modules" || name == ".git" {
		return true
	}
	ig.mu.Lock()
	rules := ig.rulesIn(filepath.Dir(path))
	ig.mu.Unlock()
	for _, r := range slices.Backward(rules) {
		relative := strings.TrimPrefix(filepath.ToSlash(path[len(r.dir):]), "/")
		if (isDir || !r.dirOnly) && doublestar.MatchUnvalidated(r.glob, relative) {
			return !r.negated
		}
	}
	return false
}

func (ig *Ignore) rulesIn(dir string) []rule {
	rules, known := ig.rules[dir]
	if known || !Within(dir, ig.top) {
		return rules
	}
	if dir == ig.top {
		rules = readRules(dir, ".git/info/exclude")
	} else {
		rules = ig.rulesIn(filepath.Dir(dir))
	}
	rules = append(slices.Clip(rules), readRules(dir, ".gitignore")...)
	ig.rules[dir] = rules
	return rules
}

// Braces are plain characters to Git.
var escapeBraces = strings.NewReplacer("{", `\{`, "}", `\}`)

func readRules(dir, name string) []rule {
	data, _ := os.ReadFile(filepath.Join(dir, name))
	var rules []rule
	for line := range strings.Lines(text.Decode(data)) {
		line = strings.TrimRight(strings.TrimRight(line, "\r\n"), " ")
		if line == "" || line[0] == '#' {
			continue
		}
		if strings.HasSuffix(line, `\`) {
			line += " "
		}
		r := rule{dir: dir}
		line, r.negated = strings.CutPrefix(line, "!")
		line, r.dirOnly = strings.CutSuffix(line, "/")
		if !strings.Contains(line, "/") {
			line = "**/" + line
		}
		if strings.HasSuffix(line, "/**") {
			line += "/*" // what is inside, not the folder itself
		}
		if r.glob = escapeBraces.Replace(strings.TrimPrefix(line, "/")); doublestar.ValidatePattern(r.glob) {
			rules = append(rules, r)
		}
	}
	return rules
}
