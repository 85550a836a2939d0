package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

type finding struct {
	Code      int
	Path      string
	Lnum, Col int
	Message   []string
}

// check returns each error as "path:line:column code".
func check(t *testing.T, p *editor.Project, status int, args ...string) []string {
	t.Helper()
	var found []string
	for _, f := range decode[[]finding](t, run(t, p, status, append([]string{"check", "--format", "json"}, args...)...).Stdout) {
		found = append(found, fmt.Sprintf("%s:%d:%d %d", f.Path, f.Lnum, f.Col, f.Code))
	}
	return found
}

// untouched returns a function that fails the test if the project has changed
// since, or a temporary file is left.
func untouched(t *testing.T, p *editor.Project) func() {
	project, temporary := snapshot(t, p.Root), snapshot(t, p.Getenv("TMPDIR"))
	return func() {
		t.Helper()
		equal(t, snapshot(t, p.Root), project)
		for path := range snapshot(t, p.Getenv("TMPDIR")) {
			if _, was := temporary[path]; !was && strings.Contains(path, "tsferry") {
				t.Error("left behind:", path)
			}
		}
	}
}

const oddName = "src/(auth) 1,2%/é:x.ts"

func oddProject(t *testing.T, ts editor.TypeScript) *editor.Project {
	return editor.NewProject(t, ts, files{
		"tsconfig.json": config(`, "composite": true, "emitDeclarationOnly": true, "outDir": "dist"`, ""),
		oddName:         "\ufeffdeclare const a: string[];\r\n/*😀*/\texport const list: number[] = a;\r\n",
		"src/b.ts":      "missing; // 100%\nexport {};\n",
	})
}

func TestCheckPrintsWhatTscDoes(t *testing.T) {
	forEachCompiler(t, func(t *testing.T, ts editor.TypeScript) {
		p := oddProject(t, ts)
		p.Env = append(p.Env, "LC_ALL=de_DE.UTF-8", "LANG=de_DE.UTF-8")
		defer untouched(t, p)()
		out := run(t, p, 1, "check", "--format", "plain")
		equal(t, out.Stdout, oddName+`(2,21): error TS2322: Type 'string[]' is not assignable to type 'number[]'.
  Type 'string' is not assignable to type 'number'.
src/b.ts(1,1): error TS2304: Cannot find name 'missing'.
`)
		contains(t, out.Stderr, "Found 2 errors in 2 files. (1 project, TypeScript "+string(ts))
	})
}

func TestCheckFormats(t *testing.T) {
	p := oddProject(t, editor.TS7)
	equal(t, run(t, p, 1, "check", "--message", "first").Stdout, oddName+`:2:21 - error TS2322: Type 'string[]' is not assignable to type 'number[]'.

  2 | /*😀*/    export const list: number[] = a;
    |                        ~~~~

src/b.ts:1:1 - error TS2304: Cannot find name 'missing'.

  1 | missing; // 100%
    | ~~~~~~~

Found 2 errors in 2 files. (1 project, TypeScript 7.1.2)

Errors  File
     1  `+oddName+`:2
     1  src/b.ts:1
`)
	equal(t, decode[[]finding](t, run(t, p, 1, "check", "--format=json", "--message=last").Stdout), []finding{
		{2322, oddName, 2, 21, []string{"Type 'string' is not assignable to type 'number'."}},
		{2304, "src/b.ts", 1, 1, []string{"Cannot find name 'missing'."}},
	})
	must(t, editor.Match(editor.JSON(run(t, p, 1, "check", "--format=sarif").Stdout), editor.JSON(`{"version": "2.1.0", "runs": [{
		"invocations": [{"executionSuccessful": true}], "tool": {"driver": {"rules": [{"id": "TS2322"}, {"id": "TS2304"}]}},
		"results": [{"ruleId": "TS2322", "level": "error", "locations": [{"physicalLocation": {
			"artifactLocation": {"uri": "src/%28auth%29%201,2%25/%C3%A9:x.ts"}, "region": {"startLine": 2, "startColumn": 21}}}]},
			{"ruleId": "TS2304"}]}]}`)))

	// From a folder inside the project.
	p.Env, p.Root = append(p.Env, "GITHUB_WORKSPACE="+p.Root, "FORCE_COLOR=1"), p.Path("src")
	equal(t, run(t, p, 1, "check", "--format=github").Stdout,
		"::error file=src/(auth) 1%2C2%25/é%3Ax.ts,line=2,col=21,title=TS2322::Type 'string[]' is not assignable to type 'number[]'.%0A"+
			"  Type 'string' is not assignable to type 'number'.\n::error file=src/b.ts,line=1,col=1,title=TS2304::Cannot find name 'missing'.\n")
	contains(t, run(t, p, 1, "check").Stdout, "\x1b[36mb.ts\x1b[0m:1:1")
	p.Env = append(p.Env, "NO_COLOR=1")
	contains(t, run(t, p, 1, "check").Stdout, "\nb.ts:1:1 - error")
}

func TestCheckFollowsReferencesWithoutWriting(t *testing.T) {
	forEachCompiler(t, func(t *testing.T, ts editor.TypeScript) {
		p := editor.NewProject(t, ts, files{
			"tsconfig.json":     `{"files": [], "references": [{"path": "./app"}]}`,
			"app/tsconfig.json": config("", `, "references": [{"path": "../lib"}]`),
			"app/main.ts":       "import { n } from 'lib';\nimport { dep } from 'dep';\nconst s: string = n;\nconst t: string = dep;\n",
			"lib/tsconfig.json": config(`, "composite": true, "rootDir": "src", "outDir": "dist"`, `, "include": ["src"]`),
			"lib/package.json":  `{"name": "lib", "types": "dist/index.d.ts"}`,
			"lib/src/index.ts":  badCode,
			// Left by an earlier build, and it would hide the first error.
			"lib/dist/index.d.ts":         "export declare const n: string;\n",
			"node_modules/dep/index.d.ts": "export declare const dep: boolean;\n",
		})
		p.Symlink("lib", "node_modules/lib")
		defer untouched(t, p)()
		equal(t, check(t, p, 1), []string{"app/main.ts:3:7 2322", "app/main.ts:4:7 2322", "lib/src/index.ts:1:14 2322"})
		if ts == editor.TS7 {
			equal(t, check(t, p, 1, "--shard", "1/2"), []string{"app/main.ts:3:7 2322", "app/main.ts:4:7 2322"})
			equal(t, check(t, p, 1, "--shard", "2/2"), []string{"lib/src/index.ts:1:14 2322"})
		}
	})
}

func TestCheckViteTemplate(t *testing.T) {
	for _, root := range []string{`"files": [], `, ""} {
		p := editor.NewProject(t, editor.TS7, files{
			"tsconfig.json":      `{` + root + `"references": [{"path": "./tsconfig.app.json"}, {"path": "./tsconfig.node.json"}]}`,
			"tsconfig.app.json":  config(`, "noEmit": true, "incremental": true, "tsBuildInfoFile": "./node_modules/.tmp/app"`, `, "include": ["src"]`),
			"tsconfig.node.json": config(`, "noEmit": true`, `, "include": ["vite.config.ts"]`),
			"src/main.ts":        badCode, "vite.config.ts": goodCode,
		})
		unchanged := untouched(t, p)
		contains(t, run(t, p, 1, "check").Stdout, "src/main.ts:1:14", "Found 1 error in 1 file. (2 projects")
		unchanged()
		if root != "" {
			contains(t, run(t, p, 0, "watch", "--noWatch", "-p", ".").Stderr, "tsconfig.json only references other projects", "--build")
		}
	}
}

func TestCheckAll(t *testing.T) {
	member := `{"extends": "../../tsconfig.base.json"}`
	p := editor.NewProject(t, editor.TS7, files{
		".gitignore": "old\n", "tsconfig.base.json": config("", ""), "shared.ts": badCode,
		"packages/a/tsconfig.json": member, "packages/a/a.ts": "import '../../shared';",
		"packages/b/tsconfig.json": member, "packages/b/b.ts": "import '../../shared';\n" + badCode,
		"packages/c/tsconfig.json": member, "packages/c/c.ts": goodCode,
		"packages/old/tsconfig.json": member, "packages/old/old.ts": badCode,
	})
	equal(t, check(t, p, 1, "--all", "--jobs", "1"), []string{"packages/b/b.ts:2:14 2322", "shared.ts:1:14 2322"})
	equal(t, check(t, p, 1, "--all", "--shard", "1/3"), []string{"shared.ts:1:14 2322"})
	equal(t, check(t, p, 0, "--all", "--shard", "3/3"), nil)
	equal(t, check(t, p, 0, "--all", "--shard", "4/4"), nil)
	equal(t, check(t, p, 1, "packages/c/c.ts", "packages/a"), []string{"shared.ts:1:14 2322"})
	contains(t, run(t, p, 2, "check").Stderr, "no tsconfig.json", "--all")
}

func TestCheckBoundsItsJobs(t *testing.T) {
	// Each run waits until two have begun, then notes how many run.
	tree := files{"count.js": `const fs = require("fs"), mine = "running/" + process.pid;
		fs.writeFileSync(mine, ""); fs.appendFileSync("begun", "x");
		const timer = setInterval(() => { if (fs.readFileSync("begun").length < 2) return;
			clearInterval(timer); fs.appendFileSync("counts", fs.readdirSync("running").length - 1 + "\n"); fs.unlinkSync(mine); }, 20);`,
		"running/.keep": ""}
	for _, name := range []string{"a", "b", "c", "d"} {
		tree[name+"/tsconfig.json"] = "{}"
	}
	p := editor.NewProject(t, editor.NoTypeScript, tree)
	run(t, p, 0, "check", "--all", "--compiler", "./count.js")
	counts, err := p.Read("counts")
	must(t, err)
	if list := strings.Fields(counts); len(list) != 4 || slices.Max(list) > "2" {
		t.Errorf("compilers running at once: %q", list)
	}
}

func TestCheckWritesOnlyWhenAsked(t *testing.T) {
	p := editor.NewProject(t, editor.TS7, files{"tsconfig.json": config(`, "outDir": "dist"`, ""), "a.ts": "export function f() { let unused; }"})
	unchanged := untouched(t, p)
	contains(t, run(t, p, 0, "check", "--incremental").Stdout, "Found no errors.")
	equal(t, check(t, p, 1, "--", "--noUnusedLocals", "--pretty"), []string{"a.ts:1:27 6133"})
	contains(t, run(t, p, 0, "check", "--", "--listFiles").Stderr, p.Path("a.ts"))
	unchanged()
	if kept, _ := filepath.Glob(p.Path("~/.cache/tsferry/check/*.tsbuildinfo")); len(kept) != 1 {
		t.Errorf("incremental state: %q", kept)
	}
	for _, flag := range []string{"--emit", "--build"} {
		run(t, p, 0, "check", flag)
		must(t, os.Remove(p.Path("dist/a.js")))
	}
}

func TestCheckOverridesWhatWouldDefeatIt(t *testing.T) {
	for ts, options := range map[editor.TypeScript]string{
		editor.TS40: `, "watch": true`,
		editor.TS60: `, "noCheck": true, "generateTrace": "trace"`,
		editor.TS7:  `, "noCheck": true`,
	} {
		p := editor.NewProject(t, ts, files{"tsconfig.json": config(options, ""), "a.ts": badCode})
		unchanged := untouched(t, p)
		equal(t, check(t, p, 1, "--", "--incremental"), []string{"a.ts:1:14 2322"})
		unchanged()
	}
}

func TestCheckNeverPassesAPathThatItMissed(t *testing.T) {
	for _, ts := range []editor.TypeScript{editor.TS40, editor.TS7} {
		p := editor.NewProject(t, ts, files{
			"tsconfig.json": config(`, "incremental": true`, `, "files": ["main.ts"]`), "main.ts": "import './src/imported';",
			"src/imported.ts": goodCode, "src/stray.ts": badCode, "test/a.ts": badCode,
		})
		unchanged := untouched(t, p)
		equal(t, check(t, p, 2, "main.ts", "src/imported.ts", "src", "src/stray.ts", "test"), []string{"src/stray.ts:0:0 0", "test:0:0 0"})
		unchanged()
	}
}

func TestCheckSaysWhyItCouldNot(t *testing.T) {
	references := func(path string) string { return `, "references": [{"path": "` + path + `"}]` }
	for _, c := range []struct {
		cause string
		tree  files
		args  string
	}{
		{"TS5023", nil, "-- --nonsense"},
		{"TS18003", files{"tsconfig.json": config("", `, "include": ["none"]`)}, ""},
		{"TS1005", files{"tsconfig.json": `{"files": ["a.ts"] "references": []}`}, ""},
		{"nothing to check", files{"tsconfig.json": `{"files": [], "references": []}`}, ""},
		{"gone/tsconfig.json", files{"tsconfig.json": `{"files": []` + references("gone") + `}`}, ""},
		{"cycle: tsconfig.json -> b/tsconfig.json -> tsconfig.json",
			files{"tsconfig.json": config("", references("b")), "b/tsconfig.json": config("", references(".."))}, ""},
		{"which is absolute", files{"tsconfig.json": config("", `, "files": ["a.ts"]`+references("b")),
			"b/tsconfig.json": config(`, "composite": true, "outDir": "/dev/null/out"`, ""), "b/b.ts": goodCode}, ""},
		{"nowhere does not exist", nil, "nowhere"},
		{"use watch", nil, "-- -w"},
		{"--listFilesOnly to tsc", nil, "-- --listfilesonly"},
		{"--all to tsc", nil, "-- --all"},
		{`"gone/tsc" is neither`, nil, "--compiler gone/tsc"},
		{"Error: broken", files{"tsc.js": `console.log("a.ts(1,1): error TS1: x"); throw new Error("broken")`}, "--compiler tsc.js"},
		{"signal: killed", files{"tsc.js": `process.kill(process.pid, "SIGKILL")`}, "--compiler tsc.js"},
	} {
		p := editor.NewProject(t, editor.TS7, files{"tsconfig.json": config("", ""), "a.ts": goodCode})
		for name, content := range c.tree {
			p.Write(name, content)
		}
		out := run(t, p, 2, append([]string{"check", "--format=json"}, strings.Fields(c.args)...)...)
		contains(t, out.Stderr, "could not check", c.cause)
		if len(decode[[]finding](t, out.Stdout)) == 0 || strings.Contains(out.Stderr, "no errors") {
			t.Errorf("%s reads like a clean result:\n%s%s", c.cause, out.Stdout, out.Stderr)
		}
	}

	p := editor.NewProject(t, editor.NoTypeScript, files{"tsconfig.json": "{}"})
	p.Env = append(p.Env, "PATH=")
	out := run(t, p, 2, "check", "--format=sarif")
	contains(t, out.Stderr, "found no usable TypeScript", "tsferry install-typescript")
	contains(t, out.Stdout, `"executionSuccessful": false`)
	for _, flag := range []string{"--format=xml", "--message=middle", "--jobs=0", "--shard=3/2"} {
		name, _, _ := strings.Cut(flag, "=")
		contains(t, run(t, p, 2, "check", flag).Stderr, name+": ")
	}
}
