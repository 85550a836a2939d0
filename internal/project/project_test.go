package project

import (
	"io/fs"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/tsferry/tsferry/internal/testfiles"
)

type files = map[string]string

func TestReadLaysAConfigOverItsBases(t *testing.T) {
	root := testfiles.Write(t, files{
		"app/tsconfig.json": `{"extends": ["../base", "@org/config/strict", "gone"], "files": ["a.ts"], "exclude": 7,
			"compilerOptions": {"incremental": null, "outFile": null},
			"references": [{"path": "..\\lib"}, {"path": "./tsconfig.node.json"}]}`,
		"base.json": `{"extends": "./app/tsconfig.json", "include": ["shared", "${configDir}/src"], "references": [{"path": "x"}],
			"compilerOptions": {"incremental": true, "outDir": "out", "outFile": "o.js", "plugins": [{"name": "p"}]}}`,
		"node_modules/@org/config": "-> ../../config",
		"config/package.json":      `{"exports": {"./strict": "./s.json"}}`,
		"config/s.json":            `{"compilerOptions": {"composite": true}}`,
	})
	in := func(names ...string) []string {
		for i, name := range names {
			names[i] = filepath.Join(root, name)
		}
		return names
	}
	got, err := Read(in("app/tsconfig.json")[0])
	want := &Config{
		Path: in("app/tsconfig.json")[0], References: in("lib/tsconfig.json", "app/tsconfig.node.json"),
		Extends: in("app/tsconfig.json", "base.json", "config/s.json"), Unresolved: []string{"./app/tsconfig.json", "gone"},
		Plugins: []string{"p"}, Files: in("app/a.ts"), Include: in("shared", "app/src"), Composite: true, OutDir: in("out")[0],
	}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestReadTakesAConfigHoweverItWasSaved(t *testing.T) {
	const clean = "// comment\n{\n \"files\": [], /* é */\n \"references\": [{\"path\": \"a\"},],\n} // end"
	wide, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(clean)
	for name, content := range (files{
		"clean": clean, "BOM": "\ufeff" + clean, "UTF-16": wide, "Latin-1": strings.ReplaceAll(clean, "é", "\xe9"),
		"CRLF": strings.ReplaceAll(clean, "\n", "\r\n"), "CR": strings.ReplaceAll(clean, "\n", "\r"),
		"no-break spaces": strings.ReplaceAll(clean, " ", "\u00a0"),
	}) {
		root := testfiles.Write(t, files{"tsconfig.json": content})
		c, err := Read(ConfigIn(root))
		if err != nil || !c.Empty() || !slices.Equal(c.References, []string{filepath.Join(root, "a", "tsconfig.json")}) {
			t.Errorf("%s: %+v, %v", name, c, err)
		}
	}
	for content, fault := range (files{"": "", "// nothing": "", "{\n  oops": "line 2", "[]": "not a JSON object"}) {
		_, err := Read(ConfigIn(testfiles.Write(t, files{"tsconfig.json": content})))
		if (err == nil) != (fault == "") || err != nil && !strings.Contains(err.Error(), fault) {
			t.Errorf("%q: got %v, want %q", content, err, fault)
		}
	}
}

func TestIncludes(t *testing.T) {
	listed := &Config{Path: "/p/tsconfig.json", Files: []string{"/p/x.js"},
		Include: []string{"/p/[id]", "/p/src/**/*.ts", "/p/.gen/*"}, Exclude: []string{"/p/**/*.test.ts"}}
	bare := &Config{Path: "/p/jsconfig.json", AllowJS: true, OutDir: "/p/out"}
	for c, cases := range map[*Config]map[string]bool{
		listed: {"x.js": true, "[id]/a/b.tsx": true, "i/b.ts": false, "src/a.ts": true, "src/a/b.ts": true, "src/a.js": false,
			"src/a.test.ts": false, "src/.hidden/a.ts": false, "src/node_modules/a.ts": false, ".gen/a.ts": true, "a.ts": false},
		bare: {"a.js": true, "a/b.ts": true, "out/a.js": false, "a.css": false, "../a.js": false},
	} {
		for name, want := range cases {
			if got := c.Includes(filepath.Join("/p", name)); got != want {
				t.Errorf("%s includes %s: %t", c.Path, name, got)
			}
		}
	}
}

func TestWalkAgreesWithGit(t *testing.T) {
	tree := files{
		".gitignore":     "\ufeff*.log\r\n!keep.log\r\n/top\r\nbuild/\r\ndocs/gen\r\nc?che\r\n(x)+\r\n{a,b}\r\nall/**\r\n!all/but\r\n\\#h \r\n",
		"sub/.gitignore": "!b.log\n/local\n",
	}
	for name := range strings.FieldsSeq(`a.log keep.log top sub/top build/a sub/build docs/gen/a sub/docs/gen/a cache/a (x)+ xx
		{a,b} a all/one all/but #h sub/b.log sub/c.log sub/local sub/deep/local`) {
		tree[name] = ""
	}
	root := testfiles.Write(t, tree)
	git := exec.Command("sh", "-c", "git init -q && git -c core.excludesFile= ls-files --others --exclude-standard")
	git.Dir = root
	listing, err := git.Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, prefix := range []string{"", "sub/"} {
		want := slices.DeleteFunc(strings.Fields(string(listing)), func(name string) bool { return !strings.HasPrefix(name, prefix) })
		var got []string
		err = Walk(filepath.Join(root, prefix), func(path string, entry fs.DirEntry) error {
			if !entry.IsDir() {
				got = append(got, Relative(root, path))
			}
			return nil
		})
		slices.Sort(got)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Error(prefix, err, diff)
		}
	}
	if ig := NewIgnore(root); !ig.Ignored(filepath.Join(root, "build/new/a.ts"), false) || ig.Ignored(filepath.Join(root, "sub/b.log"), false) {
		t.Error("Ignored disagrees with Walk")
	}
	if NewIgnore(filepath.Join(root, "all/one")).Ignored(filepath.Join(root, "all/one/a.ts"), false) {
		t.Error("the files of a root that is itself ignored are ignored")
	}
}

func TestConfigs(t *testing.T) {
	for name, c := range map[string]struct {
		tree files
		want string
	}{
		"shared bases": {files{
			"tsconfig.json": `{"extends": "./tsconfig.base.json"}`, "tsconfig.base.json": `{}`, "vitest.config.ts": "",
			"a/tsconfig.json": `{"extends": "../tsconfig.json"}`, "a/a.ts": "",
			"b/jsconfig.json": `{"extends": "preset"}`, "preset/tsconfig.json": `{}`, "node_modules/preset": "-> ../preset",
		}, "a/tsconfig.json b/jsconfig.json"},
		"ignored": {files{
			".gitignore": "dist", "dist/tsconfig.json": "{}", "node_modules/x/tsconfig.json": "{}", "tsconfig.json": "{}",
		}, "tsconfig.json"},
		"extended from beside it": {files{
			"tsconfig.json": `{}`, "tsconfig.build.json": `{"extends": "./tsconfig.json"}`, "a.ts": "",
		}, "tsconfig.build.json tsconfig.json"},
		"extended, with code of its own": {files{
			"tsconfig.json": `{}`, "src/a.ts": "", "test/tsconfig.json": `{"extends": "../tsconfig"}`, "test/a.ts": "",
		}, "test/tsconfig.json tsconfig.json"},
		"extended under another name": {files{
			"tsconfig.app.json": `{"include": ["src"]}`, "src/a.ts": "",
			"tsconfig.spec.json": `{"extends": "./tsconfig.app.json", "include": ["test"]}`,
		}, "tsconfig.app.json tsconfig.spec.json"},
		"extended from beside it and from below": {files{
			"tsconfig.json": `{}`, "tsconfig.build.json": `{"extends": "./tsconfig.json", "include": ["src"]}`, "src/a.ts": "",
			"test/tsconfig.json": `{"extends": "../tsconfig"}`, "test/a.ts": "",
		}, "test/tsconfig.json tsconfig.build.json tsconfig.json"},
		"extended by one with the same files": {files{
			"tsconfig.base.json": `{"include": ["src"]}`, "tsconfig.app.json": `{"extends": "./tsconfig.base.json"}`, "src/a.ts": "",
			"tsconfig.loose.json": `{"extends": "./tsconfig.app.json", "compilerOptions": {"strict": false}}`,
		}, "tsconfig.app.json tsconfig.loose.json"},
		"broken": {files{"tsconfig.json": `{"a`}, "tsconfig.json"},
	} {
		root := testfiles.Write(t, c.tree)
		paths, err := Configs(root)
		for i := range paths {
			paths[i] = Relative(root, paths[i])
		}
		if got := strings.Join(paths, " "); err != nil || got != c.want {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, c.want)
		}
	}
}

func TestNearestAndRoot(t *testing.T) {
	root := testfiles.Write(t, files{"yarn.lock": "", "tsconfig.json": "", "a/jsconfig.json": "", "a/b/c.js": ""})
	dir := filepath.Join(root, "a", "b")
	if got := Relative(root, Nearest(dir)); got != "a/jsconfig.json" {
		t.Error("Nearest:", got)
	}
	if got, underHome := Root(dir, ""), Root(dir, root); got != root || underHome != filepath.Dir(dir) {
		t.Error("Root:", got, underHome)
	}
}
