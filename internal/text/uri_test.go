//go:build unix

package text

import (
	"os"
	"path"
	"strings"
	"testing"
)

func TestFilePath(t *testing.T) {
	for uri, want := range map[string]string{
		"file:///p/@scope/[id].ts":       "/p/@scope/[id].ts",
		"file:///p/%40scope/%5bid%5D.ts": "/p/@scope/[id].ts",
		"file:///C:/p/a.ts":              "/c:/p/a.ts",
		"file:///c%3A/p/a.ts":            "/c:/p/a.ts",
		"file://C:/p/a.ts":               "/c:/p/a.ts",
		"file:/p/a+b #1?.ts":             "/p/a+b #1?.ts",
		"FILE://localhost/p//x/../a.ts":  "/p/a.ts",
		"file://server/share/a.ts":       "//server/share/a.ts",
		"file:///p/a%2520b.ts":           "/p/a%20b.ts",
		"file:///p/100%.ts%4":            "/p/100%.ts%4",
		"file:///p/a%20":                 "/p/a ",
		"untitled:Untitled-1":            "",
	} {
		if got, ok := FilePath(uri); got != want || ok != (want != "") {
			t.Errorf("FilePath(%q) = %q, %v; want %q", uri, got, ok, want)
		}
	}
}

func TestNamesKeepTheEditorsSpelling(t *testing.T) {
	real := RealPath(t.TempDir())
	link := t.TempDir() + "/the link"
	if err := os.Symlink(real, link); err != nil {
		t.Fatal(err)
	}
	folder, _ := NewFolder(FileURI(link) + "/")
	drive, _ := NewFolder("file:///C:/p")
	names := NewNames([]Folder{folder, drive})
	for uri, name := range map[string]string{
		FileURI(link) + "/new/a%23.ts":   real + "/new/a#.ts",
		"file:///C:/p/a.ts":              "/c:/p/a.ts",
		"zipfile:///x y.zip::b/[c].d.ts": "zipfile:///x y.zip::b/[c].d.ts",
	} {
		if names.Path(uri) != name || names.URI(name) != uri {
			t.Errorf("%s gives %s, and %s gives %s", uri, names.Path(uri), name, names.URI(name))
		}
	}
}

func FuzzURI(f *testing.F) {
	for _, seed := range []string{"file:///p/a%20b.ts", "file://h/%", "file:///C%3a/", "untitled:a/../b", "zipfile:///a.zip::b"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, uri string) {
		name, isFile := FilePath(uri)
		if !isFile {
			if id := Identity(uri); !strings.HasPrefix(uri, archivePrefix) && (!strings.HasPrefix(id, memoryPrefix) || path.Clean(id) != id) {
				t.Fatalf("%q has the in-memory name %q, which tsserver would change", uri, id)
			}
			return
		}
		if again, _ := FilePath(FileURI(name)); again != name {
			t.Fatalf("%q names %q, whose URI %q names %q", uri, name, FileURI(name), again)
		}
	})
}
