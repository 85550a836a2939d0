package tsc

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/project"
)

// mirror is a temporary copy of a workspace's sources.
//
// The compiler reads a referenced project only through its emitted declarations,
// at the place where its config and package.json say they are. Checking without
// writing into the workspace therefore means emitting into a copy of it.
// Installed packages, which are never written, are linked and not copied.
type mirror struct {
	// top stands for the file system's root, so that a path that climbs out of
	// the workspace still stays inside the copy.
	top       string
	workspace string
}

// uncopied folders hold no source, and may be huge.
var uncopied = []string{".git", ".hg", ".yarn", ".cache", ".turbo", ".nx", ".venv", ".direnv"}

func newMirror(ctx context.Context, scratch string, host Host, units []*unit) (*mirror, error) {
	units = slices.DeleteFunc(slices.Clone(units), func(u *unit) bool { return !u.linked() })
	m := &mirror{top: filepath.Join(scratch, "copy"), workspace: workspaceOf(units, host.Env.Home())}
	if err := m.fill(ctx, host.Dir, units); err != nil {
		return nil, fmt.Errorf("cannot check project references without writing into the project: %w; build mode (--build) checks them in place", err)
	}
	return m, nil
}

func (m *mirror) fill(ctx context.Context, workingDir string, units []*unit) error {
	if m.workspace == filepath.Dir(m.workspace) {
		return fmt.Errorf("they have no folder in common but %s", m.workspace)
	}
	if err := m.copyTree(ctx, m.workspace, m.path(m.workspace), nil); err != nil {
		return err
	}
	for dir := range project.Ancestors(filepath.Dir(m.workspace)) {
		for _, name := range []string{"node_modules", "package.json"} {
			if path := filepath.Join(dir, name); exists(path) {
				if err := os.Symlink(path, m.path(path)); err != nil {
					return err
				}
			}
		}
	}
	for _, u := range units {
		if err := m.confines(u); err != nil {
			return err
		}
	}
	return os.MkdirAll(m.path(workingDir), 0o700)
}

// workspaceOf returns the folder that holds all that the units name, widened to
// their repository, since imports may reach further than configs do.
func workspaceOf(units []*unit, home string) string {
	common := units[0].Dir()
	for _, u := range units {
		for _, path := range slices.Concat([]string{u.Path}, u.References, u.Extends, u.Files, u.Include) {
			for !isInstalled(path) && !project.Within(path, common) && common != filepath.Dir(common) {
				common = filepath.Dir(common)
			}
		}
	}
	return cmp.Or(project.Workspace(common, home), common)
}

// confines fails if emitting the copy of u would write outside the copy.
func (m *mirror) confines(u *unit) error {
	if !u.needed || u.unreadable != nil {
		return nil
	}
	c, err := project.Read(m.path(u.Path))
	if err != nil {
		return err
	}
	if len(c.Unresolved) > 0 && exists(filepath.Join(m.workspace, ".pnp.cjs")) {
		return fmt.Errorf("%s extends %s, which only Yarn can find", u.Path, c.Unresolved[0])
	}
	for _, path := range slices.Concat([]string{c.OutDir, c.DeclarationDir, c.OutFile}, c.Files, c.Include) {
		if path != "" && !strings.HasSuffix(path, ".d.ts") && !project.Within(project.RealPath(path), m.top) {
			return fmt.Errorf("%s names %s, which is absolute or in an installed package", u.Path, m.original(path))
		}
	}
	return nil
}

// path returns where the copy of an absolute path lies.
func (m *mirror) path(original string) string {
	return filepath.Join(m.top, original[len(filepath.VolumeName(original)):])
}

// original is the inverse of path, and leaves a path outside the copy as it is.
func (m *mirror) original(path string) string {
	if rest, ok := strings.CutPrefix(path, m.top); ok {
		return filepath.VolumeName(m.workspace) + rest
	}
	return path
}

// restore makes an outcome speak of the workspace.
func (m *mirror) restore(outcome *Outcome) {
	names := strings.NewReplacer(filepath.ToSlash(m.top), filepath.VolumeName(m.workspace))
	outcome.Output = names.Replace(outcome.Output)
	for i := range outcome.Diagnostics {
		d := &outcome.Diagnostics[i]
		d.Path = m.original(d.Path)
		for j, line := range d.Message {
			d.Message[j] = names.Replace(line)
		}
	}
}

// copyTree copies the sources in the folder from. Followed holds the targets of
// the links that led there.
func (m *mirror) copyTree(ctx context.Context, from, to string, followed []string) error {
	return filepath.WalkDir(from, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || ctx.Err() != nil {
			return ctx.Err() // what we cannot read, the compiler could not either
		}
		target := filepath.Join(to, path[len(from):])
		switch {
		case entry.Name() == "node_modules":
			if err := m.linkPackages(path, target); err != nil || !entry.IsDir() {
				return err
			}
			return fs.SkipDir
		case entry.IsDir() && path != from && (slices.Contains(uncopied, entry.Name()) || path == filepath.Dir(m.top)):
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(target, 0o700)
		case entry.Type()&fs.ModeSymlink != 0:
			resolved := project.RealPath(path)
			if m.holds(resolved) {
				return os.Symlink(m.path(resolved), target)
			}
			if slices.Contains(followed, resolved) || project.Within(m.workspace, resolved) {
				return nil
			}
			return m.copyTree(ctx, resolved, target, append(followed, resolved))
		case entry.Type().IsRegular() && compilerReads(target):
			return copyFile(path, target)
		}
		return nil
	})
}

// linkPackages links each package in a node_modules or scope folder: one of the
// workspace's own to its copy, any other to where it is installed.
func (m *mirror) linkPackages(from, to string) error {
	entries, _ := os.ReadDir(from)
	if err := os.MkdirAll(to, 0o700); err != nil {
		return err
	}
	for _, entry := range entries {
		path, target := filepath.Join(from, entry.Name()), filepath.Join(to, entry.Name())
		var err error
		if strings.HasPrefix(entry.Name(), "@") {
			err = m.linkPackages(path, target)
		} else if resolved := project.RealPath(path); m.holds(resolved) {
			err = os.Symlink(m.path(resolved), target)
		} else {
			err = os.Symlink(path, target)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// holds reports whether a real path is one of the workspace's own.
func (m *mirror) holds(path string) bool {
	return project.Within(path, m.workspace) && !isInstalled(path[len(m.workspace):])
}

func isInstalled(path string) bool {
	return strings.Contains(filepath.ToSlash(path)+"/", "/node_modules/")
}

func compilerReads(name string) bool {
	return project.IsTypeScript(name) || project.IsJavaScript(name) ||
		slices.Contains([]string{".json", ".jsonc", ".vue", ".svelte", ".astro"}, filepath.Ext(name))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// copyFile makes no hard link, through which emitting would change the original.
func copyFile(from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	target, err := os.Create(to)
	if err != nil {
		return err
	}
	if _, err := io.Copy(target, source); err != nil {
		_ = target.Close()
		return err
	}
	return target.Close()
}
