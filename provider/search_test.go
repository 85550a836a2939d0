package provider

import (
	"fmt"
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/testfiles"
)

type files = map[string]string

// fake is the files by which a TypeScript package is known.
func fake(dir, version string) files {
	tree := files{dir + "/package.json": fmt.Sprintf("\ufeff"+`{"name": "typescript", "version": %q}`, version), dir + "/bin/tsc": "#!"}
	if version < "7" {
		tree[dir+"/lib/tsserver.js"] = ""
	}
	return tree
}

func lay(t *testing.T, trees ...files) (root string, search Search) {
	all := files{"tool/bin/tsferry": "#!"}
	for _, tree := range trees {
		maps.Copy(all, tree)
	}
	root = testfiles.Write(t, all)
	before := executable
	t.Cleanup(func() { executable = before })
	executable = func() (string, error) { return filepath.Join(root, "tool/bin/tsferry"), nil }
	return root, Search{Root: filepath.Join(root, "repo/app"), Env: proc.Env{"HOME=" + root, "PATH=" + root + "/usr/bin"}}
}

func TestSearchOrder(t *testing.T) {
	places := []struct{ dir, source string }{
		{"chosen", SourceSetting},
		{"repo/app/pkg/node_modules/typescript", SourceWorkspace},
		{"repo/app/.yarn/sdks/typescript", SourceWorkspace},
		{"repo/node_modules/typescript", SourceWorkspace},
		{"repo/app/z/node_modules/typescript", SourceWorkspace},
		{"repo/app/a/b/c/d/node_modules/typescript", SourceWorkspace},
		{"fallback", SourceSetting},
		{"tool/lib/tsferry/node_modules/typescript", SourceBundled},
		{"tool/node_modules/typescript", SourceBundled},
		{".local/share/tsferry/typescript-6/node_modules/typescript", SourceBundled},
		{".local/share/tsferry/typescript-5/node_modules/typescript", SourceBundled},
		{"usr/lib/node_modules/typescript", SourceBundled},
	}
	for first, want := range places {
		trees := []files{{"usr/bin/tsc": "-> ../lib/node_modules/typescript/bin/tsc"}, fake("repo/app/dist/node_modules/typescript", "5.0.0")}
		for _, place := range places[first:] {
			trees = append(trees, fake(place.dir, "5.9.3-sdk"))
		}
		root, search := lay(t, trees...)
		search.From, search.Path, search.FallbackPath = filepath.Join(search.Root, "pkg/src"), "~/chosen", "../../fallback"
		ts, _, err := FindTypeScript(search)
		dir := filepath.Join(root, want.dir)
		if expected := (TypeScript{Version{5, 9, 3, "5.9.3"}, dir, dir + "/lib/tsserver.js", "", want.source}); err != nil || ts != expected {
			t.Errorf("got %+v, %v; want %+v", ts, err, expected)
		}
	}
}

func TestEveryFormOfAConfiguredPath(t *testing.T) {
	const store = "x/node_modules/.pnpm/typescript@6/node_modules/typescript"
	root, search := lay(t, fake(store, "6.0.3"), files{
		"x/package.json": `{"name": "x"}`, "x/node_modules/.bin/tsserver": "#!",
		"x/node_modules/typescript": "-> .pnpm/typescript@6/node_modules/typescript",
	})
	for _, path := range []string{"", "node_modules", "node_modules/typescript", "node_modules/typescript/lib/",
		"node_modules/typescript/lib/tsserver.js", "node_modules/typescript/bin/tsc", "node_modules/.bin/tsserver"} {
		search.Path = root + "/x/" + path
		if ts, warnings, err := FindTypeScript(search); err != nil || warnings != nil || ts.Dir != filepath.Join(root, store) {
			t.Errorf("%s: %+v, %q, %v", path, ts, warnings, err)
		}
	}
}

func TestWhatIsPassedOverIsExplained(t *testing.T) {
	const own = "repo/app/node_modules/typescript"
	platform := "repo/node_modules/@typescript/typescript-" + nodePlatform()
	for want, c := range map[string]struct {
		tree files
		path string
	}{
		"tsserver.path is not used: /no/where does not exist": {nil, "/no/where"},
		"is not a TypeScript package":                         {files{"repo/app/a.ts": ""}, "a.ts"},
		"3.9.10 in ROOT/" + own + " is too old":               {fake(own, "3.9.10"), ""},
		"has no lib/tsserver.js":                              {files{own + "/package.json": `{"name": "typescript", "version": "5.0.0"}`}, ""},
		"optional dependency @typescript/typescript-":         {fake(own, "7.1.2"), ""},
		"lib/tsc is not executable":                           {files{own + "/package.json": fake(own, "7.1.2")[own+"/package.json"], platform + "/lib/tsc": ""}, ""},
	} {
		root, search := lay(t, c.tree, fake("tool/node_modules/typescript", "6.0.3"))
		search.Path, want = c.path, strings.ReplaceAll(want, "ROOT", root)
		ts, warnings, err := FindTypeScript(search)
		if err != nil || ts.Source != SourceBundled || len(warnings) != 1 || !strings.Contains(warnings[0], want) {
			t.Errorf("want a warning with %q, got %q, %+v, %v", want, warnings, ts, err)
		}
	}
}

func TestWant(t *testing.T) {
	seven, err := filepath.Abs("../e2e/packages/node_modules/typescript-7")
	if err != nil {
		t.Fatal(err)
	}
	_, search := lay(t, files{"repo/app/node_modules/typescript": "-> " + seven})
	if ts, _, err := FindTypeScript(search); err != nil || ts.Version.Major != 7 || !strings.HasSuffix(ts.Native, nodePlatform()+"/lib/tsc") {
		t.Errorf("the real TypeScript 7: %+v, %v", ts, err)
	}
	search.Want = WantServer
	if _, warnings, err := FindTypeScript(search); warnings != nil || !strings.Contains(fmt.Sprint(err), "has no tsserver") {
		t.Errorf("WantServer: %q, %v", warnings, err)
	}
	_, search = lay(t, fake("repo/node_modules/typescript", "6.0.3"))
	search.Want = WantNative
	if _, _, err := FindTypeScript(search); !strings.Contains(fmt.Sprint(err), "`tsferry install-typescript 7`") {
		t.Errorf("WantNative: %v", err)
	}
}

func TestPreviewComesAfterARelease(t *testing.T) {
	const preview = "repo/app/node_modules/@typescript/native-preview"
	root, search := lay(t, fake("repo/node_modules/typescript", "5.9.3"), files{
		preview + "/package.json":                    `{"name": "@typescript/native-preview", "version": "7.0.0-dev.1"}`,
		preview + "-" + nodePlatform() + "/lib/tsgo": "#!",
	})
	if ts, _, err := FindTypeScript(search); err != nil || ts.Version.Major != 5 {
		t.Errorf("Any: %+v, %v", ts, err)
	}
	search.Want = WantNative
	if ts, _, err := FindTypeScript(search); err != nil || ts.Dir != filepath.Join(root, preview) {
		t.Errorf("WantNative: %+v, %v", ts, err)
	}
}

func TestFindExecutableAndNode(t *testing.T) {
	root, search := lay(t, files{"usr/bin/lint": "#!", "usr/bin/node": "#!", "repo/node_modules/.bin/lint": "#!", "repo/app/run": "#!"})
	for name, want := range (files{"lint": "/repo/node_modules/.bin/lint", "node": "/usr/bin/node", "./run": "/repo/app/run", "run": ""}) {
		if got, err := FindExecutable(name, search.Root, search.Env); strings.TrimPrefix(got, root) != want || (err != nil) != (want == "") {
			t.Errorf("%s is %q, %v; want %q", name, got, err, want)
		}
	}
	if got, err := FindNode("", search.Env); err != nil || got != root+"/usr/bin/node" {
		t.Errorf("node is %q, %v", got, err)
	}
	if _, err := FindNode("~/no/node", search.Env); !strings.Contains(fmt.Sprint(err), "tsserver.node") {
		t.Errorf("a wrong setting gave %v", err)
	}
}
