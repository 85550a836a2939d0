package monorepo

import (
	"maps"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/tsferry/tsferry/internal/text"
)

func write(t *testing.T, root string, files map[string]string) {
	t.Helper()
	for name, content := range files {
		name = path.Join(root, name)
		if err := os.MkdirAll(path.Dir(name), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func repository(t *testing.T, files map[string]string) string {
	t.Helper()
	root := text.RealPath(text.CleanPath(t.TempDir()))
	write(t, root, map[string]string{".git/HEAD": ""})
	write(t, root, files)
	return root
}

func find(t *testing.T, root string) *Workspace {
	t.Helper()
	w, err := Find(t.Context(), root, nil)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func wantDependents(t *testing.T, root, file string, want ...string) {
	t.Helper()
	w := find(t, root)
	reach, err := (&Search{Workspace: w}).Dependents(t.Context(), []string{path.Join(root, file)}, func(string) bool { return true })
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, p := range reach.Projects {
		got = append(got, p.Config[len(w.Top)+1:])
	}
	for _, file := range reach.Loose {
		got = append(got, file[len(w.Top)+1:])
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("dependents of %s (-want +got):\n%s", file, diff)
	}
}

var packages = map[string]string{
	"package.json":       "{\n\"workspaces\": [\"*\"]\n}\n",
	"base.json":          "{\n// aliases\n\"compilerOptions\": {\"paths\": {\"~/*\": [\"./lib/src/*\"]}},\n}\n",
	"lib/package.json":   "{\n\"name\": \"@acme/lib\"\n}\n",
	"lib/tsconfig.json":  `{"compilerOptions": {"outDir": "made"}}`,
	"lib/src/index.ts":   "export {};\n",
	"lib/src/other.ts":   "export {};\n",
	"lib/made/index.js":  "require('@acme/lib');\n",
	"app/package.json":   `{"name": "app"}`,
	"app/tsconfig.json":  `{}`,
	"app/main.ts":        "import {\n} from\n'@acme/lib/sub';\n",
	"far/tsconfig.json":  `{}`,
	"far/main.ts":        "await import(/* lazy */ `app`);\n",
	"site/tsconfig.json": `{"extends": "../base.json"}`,
	"site/main.ts":       "export * from \"~/index.js\";\n",
	"idle/tsconfig.json": `{"extends": "../base.json"}`,
	"idle/main.ts":       "import 'left-pad';\n",
	"tool.js":            "require('./lib/src');\n",
	"unrelated.js":       "require('./idle/main');\n",
}

func TestDependentsFollowImportsInAnyEncoding(t *testing.T) {
	for name, recode := range map[string]func(string) string{
		"plain": func(s string) string { return s },
		"bom":   func(s string) string { return "\ufeff" + s },
		"crlf":  func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
		"cr":    func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
		"utf-16": func(s string) string {
			encoded, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(s)
			return encoded
		},
	} {
		t.Run(name, func(t *testing.T) {
			files := maps.Clone(packages)
			for name, content := range files {
				files[name] = recode(content)
			}
			root := repository(t, files) + "/lib"
			wantDependents(t, root, "src/index.ts", "lib/tsconfig.json", "site/tsconfig.json", "app/tsconfig.json", "far/tsconfig.json", "tool.js")
			wantDependents(t, root, "src/other.ts", "lib/tsconfig.json", "app/tsconfig.json", "far/tsconfig.json")
			wantDependents(t, root, "../site/main.ts", "site/tsconfig.json")
		})
	}
}

func TestChangesOnDiskShowAtOnce(t *testing.T) {
	root := repository(t, packages)
	first := find(t, root)
	wantDependents(t, root, "site/main.ts", "site/tsconfig.json")
	write(t, root, map[string]string{"idle/main.ts": "import '../site/main';\n"})
	wantDependents(t, root, "site/main.ts", "site/tsconfig.json", "idle/tsconfig.json", "unrelated.js")
	if find(t, root) != first {
		t.Error("an edit to a source made the workspace be searched again")
	}
	write(t, root, map[string]string{"new/tsconfig.json": "{ broken", "new/a.ts": "import '../far/main';"})
	wantDependents(t, root, "far/main.ts", "far/tsconfig.json", "new/tsconfig.json")
}

func TestPackageInstalledUnderAnotherName(t *testing.T) {
	root := repository(t, packages)
	write(t, root, map[string]string{"idle/package.json": "{}", "idle/node_modules/.keep": ""})
	if err := os.Symlink(root+"/app", root+"/idle/node_modules/left-pad"); err != nil {
		t.Fatal(err)
	}
	wantDependents(t, root, "app/main.ts", "app/tsconfig.json", "far/tsconfig.json", "idle/tsconfig.json", "unrelated.js")
}

func TestTop(t *testing.T) {
	for name, test := range map[string]struct {
		files map[string]string
		want  string
	}{
		"alone":            {map[string]string{"a/b/tsconfig.json": "{}", "package.json": "{}"}, "a/b"},
		"yarn":             {map[string]string{"a/package.json": `{"workspaces": {"packages": ["*"]}}`}, "a"},
		"pnpm":             {map[string]string{"pnpm-workspace.yaml": ""}, ""},
		"other repository": {map[string]string{"pnpm-workspace.yaml": "", "a/b/.git": ""}, "a/b"},
		"inside a project": {map[string]string{"a/tsconfig.json": "{}"}, "a"},
		"referenced":       {map[string]string{"a/b/tsconfig.json": "{}", "tsconfig.json": `{"references": [{"path": "a/b"}]}`}, ""},
		"shared base":      {map[string]string{"a/b/tsconfig.json": `{"extends": "../../base.json"}`, "base.json": "{}"}, ""},
	} {
		root := repository(t, test.files)
		if got, want := topOf(root+"/a/b"), path.Join(root, test.want); got != want {
			t.Errorf("%s: top is %s, want %s", name, got, want)
		}
	}
}

func TestIsBuilt(t *testing.T) {
	root := repository(t, map[string]string{
		".gitignore": "generated\ntypings\n", "package.json": `{"exports": {".": {"types": "./typings/a.d.ts"}}}`,
		"tsconfig.json": `{"compilerOptions": {"outDir": "made"}}`, "a.ts": "", "a.d.ts": "", "own.d.ts": "",
	})
	for file, want := range map[string]bool{
		"made/a.d.ts": true, "dist/a.d.mts": true, "typings/a.d.ts": true, "a.d.ts": true,
		"own.d.ts": false, "generated/a.d.ts": false, "node_modules/x/dist/a.d.ts": false, "made/a.js": false,
	} {
		if got := find(t, root).IsBuilt(root + "/" + file); got != want {
			t.Errorf("IsBuilt(%s) = %v", file, got)
		}
	}
}
