// Package editors runs tsferry in real, headless editors, set up by the
// snippets in the docs. It never imports the product, and never skips an editor
// that is missing: `make test` installs them.
package editors

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

func TestMain(m *testing.M) { editor.Main(m) }

// smallProject is what the scripts in testdata expect, unless they say otherwise.
var smallProject = map[string]string{
	"package.json":  "{}\n",
	"tsconfig.json": editor.TSConfig,
	"greet.ts":      "/** Says hello. */\nexport function greet(name: string) {\n  return name.length * 2 + 1;\n}\n",
	"main.ts":       "import { greet } from \"./greet\";\nexport const count: string = greet(\"a\");\n",
}

// snippet returns the first code block under a heading of a Markdown file.
func snippet(t *testing.T, page, heading string) string {
	t.Helper()
	text, err := os.ReadFile(editor.Repository(page))
	if err != nil {
		t.Fatal(err)
	}
	block := regexp.MustCompile("(?ms)^#+ " + regexp.QuoteMeta(heading) + "$.*?^```\\w+\n(.*?)^```$").FindSubmatch(text)
	if block == nil {
		t.Fatalf("%s has no code under %q", page, heading)
	}
	return strings.ReplaceAll(string(block[1]), "/path/to/tsferry", editor.Repository())
}

func testdata(name string) string { return editor.Repository("e2e", "editors", "testdata", name) }

// runEditor runs an editor in the project, with tsferry on its PATH. The script
// that it is given must end by writing "passed" to $TEST_RESULT, since some
// editors exit cleanly after an error.
func runEditor(t *testing.T, p *editor.Project, program string, args ...string) {
	t.Helper()
	p.Write("~/.config/tsferry/config.yaml", fmt.Sprintf(
		"tsserver:\n  disable_automatic_type_acquisition: true\n  fallback_path: %q\n", editor.TS60.Dir()))
	p.Symlink(editor.Binary(t), "~/bin/tsferry")
	p.StopDaemonAtEnd()

	ctx, cancel := context.WithTimeout(t.Context(), 4*editor.Timeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.WaitDelay = p.Root, editor.Timeout
	cmd.Env = append(p.Env,
		"PATH="+p.Path("~/bin")+string(filepath.ListSeparator)+p.Getenv("PATH"),
		"TEST_RESULT="+p.Path("~/result"), fmt.Sprint("TEST_SECONDS=", int(editor.Timeout.Seconds())))
	output, err := cmd.CombinedOutput()
	result, _ := p.Read("~/result")
	if err != nil || strings.TrimSpace(result) != "passed" {
		log, _ := p.Read("~/.cache/nvim/lsp.log")
		t.Fatalf("%s: %v\n%s\n%s\n%s", program, err, result, output, log)
	}
}

func runNeovim(t *testing.T, p *editor.Project, initLua, script string) {
	t.Helper()
	p.Write("~/.config/nvim/init.lua", initLua)
	p.Symlink(testdata("check.lua"), "~/.config/nvim/lua/check.lua")
	p.Symlink(testdata(script), "~/.config/nvim/lua/script.lua")
	runEditor(t, p, "nvim", "--headless", "-i", "NONE", "-n", "-c", "lua require('check').run('script')")
}

func neovimSnippet(t *testing.T) string { return snippet(t, "docs/editors.md", "Neovim 0.7 to 0.10") }

func TestNeovim(t *testing.T) {
	t.Parallel()
	runNeovim(t, editor.NewProject(t, editor.TS60, smallProject), neovimSnippet(t), "everyday.lua")
}

func TestNeovimOnRxJS(t *testing.T) {
	t.Parallel()
	p := editor.NewProject(t, editor.TS60, map[string]string{"tsconfig.json": `{"include": ["src/**/*.ts"], "compilerOptions": {
		"strict": true, "target": "es2020", "module": "commonjs", "lib": ["es2020", "dom"], "types": [], "skipLibCheck": true}}`})
	if err := os.CopyFS(p.Path("src"), os.DirFS(editor.Package("rxjs/src"))); err != nil {
		t.Fatal(err)
	}
	runNeovim(t, p, neovimSnippet(t), "rxjs.lua")
}

func TestNeovimOnTypeScript7(t *testing.T) {
	t.Parallel()
	runNeovim(t, editor.NewProject(t, editor.TS7, smallProject), pluginSnippet(t), "extract.lua")
}

func pluginSnippet(t *testing.T) string {
	return snippet(t, "packaging/nvim/README.md", "tsferry for Neovim")
}

func TestNeovimPlugin(t *testing.T) {
	t.Parallel()
	p := editor.NewProject(t, editor.TS60, smallProject)
	p.Write("letters.ts", "export const a = 1, b = 2, c = 3;\n")
	p.Write("scratch.ts", "export {};\n")
	p.Write("node_modules/tiny/package.json", `{"name": "tiny", "main": "index.js", "types": "index.d.ts"}`)
	p.Write("node_modules/tiny/index.d.ts", "export declare function tiny(): void;\n")
	p.Write("node_modules/tiny/index.js", "// The source.\nexport function tiny() {}\n")
	runNeovim(t, p, pluginSnippet(t), "plugin.lua")
}

func TestEmacs(t *testing.T) {
	t.Parallel()
	for heading, script := range map[string]string{"Eglot": "eglot-test.el", "lsp-mode": "lsp-mode-test.el"} {
		t.Run(heading, func(t *testing.T) {
			t.Parallel()
			p := editor.NewProject(t, editor.TS60, smallProject)
			p.Write("~/setup.el", snippet(t, "docs/editors.md", heading))
			runEditor(t, p, "emacs", "--batch", "-l", testdata("check.el"), "-l", p.Path("~/setup.el"), "-l", testdata(script))
		})
	}
}

func TestVimWithALE(t *testing.T) {
	t.Parallel()
	p := editor.NewProject(t, editor.TS60, smallProject)
	p.Write("~/setup.vim", snippet(t, "docs/editors.md", "Vim with ALE"))
	runEditor(t, p, "vim", "-Nu", "NONE", "-i", "NONE", "-n", "-es", "-S", testdata("ale.vim"))
}

func TestVueSettings(t *testing.T) {
	t.Parallel()
	p := editor.NewProject(t, editor.TS60, map[string]string{
		".tsferry.yaml": snippet(t, "docs/editors.md", "Vue"),
		"tsconfig.json": editor.TSConfig,
		"App.vue":       "<script setup lang=\"ts\">\nconst count: number = \"one\";\n</script>\n<template>{{ count }}</template>\n",
	})
	p.Link("vue", "@vue/typescript-plugin")
	if trust := p.Run("trust"); trust.Code != 0 {
		t.Fatalf("tsferry trust: %+v", trust)
	}
	e := editor.Start(t, p, editor.Options{})
	e.Open("App.vue")
	if _, err := e.ExpectDiagnostics("App.vue", editor.Errors, editor.JSON(`{"$has": [{"code": 2322}]}`)); err != nil {
		t.Error(err)
	}
}
