package cli

import (
	"path/filepath"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

var shapes = files{
	"tsconfig.json": editor.TSConfig,
	"a.config.ts":   goodCode,
	"src/area.ts":   "/** The area of a square. */\nexport function area(side: number) {\n  return side * side;\n}\n",
	"src/main.ts": "\ufeff// console.log(x)\r\nimport { area } from './area';\r\nconst box = { side: 2, colour: 'red' };\r\n" +
		"/*😀*/ export const label: string = area(box.side);\r\n",
}

func examine(t *testing.T, p *editor.Project, status int, pattern string, args ...string) {
	t.Helper()
	out := run(t, p, status, append([]string{"doctor", "--json"}, args...)...)
	if err := editor.Match(editor.JSON(out.Stdout), editor.JSON(pattern)); err != nil {
		t.Errorf("%v in:\n%s", err, out.Stdout)
	}
}

func TestDoctorShowsRealAnswers(t *testing.T) {
	forEachCompiler(t, func(t *testing.T, ts editor.TypeScript) {
		p := editor.NewProject(t, ts, shapes)
		engine := "tsserver"
		if ts == editor.TS7 {
			engine, p.Env = "native", append(p.Env, "PATH=") // and no Node
		}
		defer untouched(t, p)()
		contains(t, run(t, p, 0, "doctor").Stdout,
			"TypeScript  "+string(ts), "the project's own", "Engine      "+engine, "LSP session on src/main.ts",
			"1 error in this file", "TS2322: Type 'number' is not assignable to type 'string'.", "|                     ~~~~~\n",
			"on `area` at 4:37", "area(side: number): number", "The area of a square.",
			"src/area.ts:2:17", "after `box.`", "colour, side\n", "The server works.")
	})
}

func TestDoctorOnPlainJavaScript(t *testing.T) {
	p := editor.NewProject(t, editor.NoTypeScript, files{
		"index.js": "function twice(n) { return [n, n]; }\ntwice(1).length;\n", "other.js": "// nothing\n",
		".tsferry.yaml": "completion:\n  max_items: 50\nno_such_key: 1\n",
		"~/.config/tsferry/config.yaml": `sources:
  - {name: present, methods: [formatting], filetypes: [sh], program: sh}
  - {name: absent, methods: [formatting], filetypes: [sh], program: no-such-program}
languages: {sh: {formatters: [{program: cat, use_stdin: false}]}}
`,
	})
	p.Symlink(editor.TS60.Dir(), "~/.local/share/tsferry/typescript-6/node_modules/typescript")
	examine(t, p, 0, `{"ok": true, "engine": "tsserver", "typescript": {"version": "6.0.3", "source": "bundled"},
		"settings": {"completion": {"max_items": 50}},
		"session": {"sample": false, "diagnostics": {"errors": []}, "hover": {"name": "twice"},
			"definition": {"target": {"line": 1, "column": 10}}, "completion": {"name": "length"}}}`)
	contains(t, run(t, p, 0, "doctor", "other.js").Stdout, "TypeScript infers one", "completion.max_items: 50", "no_such_key",
		`languages.sh.formatters: [{"program":"cat","use_stdin":false}]`+"\n                sources: ",
		"✓ Tool        present: formatting", "✗ Tool        absent: formatting", "cannot run: no-such-program",
		"knows nothing about the names in other.js", "built-in sample", "TS2322")
}

func TestDoctorOnAnEmptyFolder(t *testing.T) {
	examine(t, editor.NewProject(t, editor.TS7, nil), 0, `{"ok": true, "warnings": [], "session": {"sample": true,
		"diagnostics": {"errors": [{"code": 2322}]}, "hover": {"name": "area"}, "completion": {"labels": ["height", "width"]}}}`)
}

func TestDoctorFails(t *testing.T) {
	p := editor.NewProject(t, editor.NoTypeScript, files{"a.ts": goodCode, "notes.txt": ""})
	path := p.Getenv("PATH")
	p.Env = append(p.Env, "PATH="+filepath.Join(p.Home, "empty"))
	contains(t, run(t, p, 1, "doctor").Stdout, "✗ TypeScript", "✗ Node", "tsferry install-typescript")
	contains(t, run(t, p, 2, "doctor", "gone").Stderr, "gone does not exist")
	contains(t, run(t, p, 2, "doctor", "notes.txt").Stderr, "is neither")

	p.Write("node_modules/typescript/package.json", `{"name": "typescript", "version": "5.9.3"}`)
	p.Write("node_modules/typescript/lib/tsserver.js", `throw new Error("this copy is damaged")`)
	contains(t, run(t, p, 1, "doctor").Stdout, "does not work here: cannot run TypeScript 5.9.3: node is not on PATH")
	p.Env = append(p.Env, "PATH="+path)
	contains(t, run(t, p, 1, "doctor").Stdout, "does not work here", "this copy is damaged")
	examine(t, p, 1, `{"ok": false, "typescript": {"version": "5.9.3"}}`)
}

func TestConfigSchema(t *testing.T) {
	out := run(t, editor.NewProject(t, editor.NoTypeScript, nil), 0, "--print-config-schema")
	must(t, editor.Match(editor.JSON(out.Stdout), editor.JSON(`{"type": "object", "properties": {
		"engine": {"enum": ["auto", "tsserver", "native"], "default": "auto"},
		"completion": {"properties": {"max_items": {"type": "integer"}, "paths": {"type": "boolean", "default": true}}},
		"ai": {"properties": {"inline_assistants": {"items": {"required": ["provider", "model"]}}}}}}`)))
}
