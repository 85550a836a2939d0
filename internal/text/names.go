package text

import (
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// Folder is a workspace folder.
type Folder struct {
	// URI is the editor's spelling.
	URI string
	// Path is the real path, with links resolved.
	Path string
	// spelled is the path that URI names.
	spelled string
}

// NewFolder fails for a URI that names no file.
func NewFolder(uri string) (Folder, bool) {
	spelled, ok := FilePath(uri)
	if !ok {
		return Folder{}, false
	}
	return Folder{URI: uri, Path: RealPath(spelled), spelled: spelled}, true
}

// Names maps between one editor's URIs and the paths that engines use. It is immutable.
type Names struct{ folders []Folder }

// NewNames takes the workspace folders in any order.
func NewNames(folders []Folder) Names {
	folders = slices.Clone(folders)
	slices.SortStableFunc(folders, func(a, b Folder) int { return len(b.Path) - len(a.Path) })
	return Names{folders}
}

// Path names a URI as TypeScript would name the same file. TypeScript resolves
// links through node_modules but follows those among a project's own sources
// by their link names, so only the former and the root's are resolved here.
func (n Names) Path(uri string) string {
	name, ok := FilePath(uri)
	if !ok {
		return Identity(uri)
	}
	if strings.Contains(name, "/node_modules/") {
		return RealPath(name)
	}
	for _, folder := range n.folders {
		if Within(name, folder.Path) {
			return name
		}
		if Within(name, folder.spelled) {
			return path.Join(folder.Path, name[len(folder.spelled):])
		}
	}
	return path.Join(RealPath(path.Dir(name)), path.Base(name))
}

// URI spells a path the way the editor spelled the folder around it.
func (n Names) URI(name string) string {
	if strings.HasPrefix(name, archivePrefix) {
		return name
	}
	if folder, ok := n.FolderOf(name); ok {
		return strings.TrimSuffix(folder.URI, "/") + escape(name[len(strings.TrimSuffix(folder.Path, "/")):])
	}
	return FileURI(name)
}

// FolderOf finds the innermost workspace folder that holds a path.
func (n Names) FolderOf(name string) (Folder, bool) {
	for _, folder := range n.folders {
		if Within(name, folder.Path) {
			return folder, true
		}
	}
	return Folder{}, false
}

// RealPath resolves the links in as much of a path as exists.
func RealPath(name string) string {
	if resolved, err := filepath.EvalSymlinks(name); err == nil {
		return CleanPath(resolved)
	}
	dir, base := path.Split(name)
	if dir = strings.TrimSuffix(dir, "/"); dir == "" || dir == "/" || base == "" {
		return name
	}
	return strings.TrimSuffix(RealPath(dir), "/") + "/" + base
}
