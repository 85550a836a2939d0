package e2e

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

func projectWithoutBytecode(t *testing.T, typescript editor.TypeScript) *editor.Project {
	p := editor.NewProject(t, typescript, map[string]string{"tsconfig.json": editor.TSConfig, "a.ts": `export const n: number = "";`})
	if err := os.Remove(p.Path("~/.cache/tsferry/code")); err != nil {
		t.Fatal(err)
	}
	return p
}

// bytecodeFiles leaves out a draft, whose name is longer than a digest.
func bytecodeFiles(p *editor.Project) []string {
	files, _ := filepath.Glob(p.Path("~/.cache/tsferry/code/" + strings.Repeat("?", 64)))
	return files
}

func TestBytecodeIsKeptBetweenLaunches(t *testing.T) {
	for _, typescript := range []editor.TypeScript{editor.TS40, editor.TS60} {
		t.Run(string(typescript), func(t *testing.T) {
			t.Parallel()
			p := projectWithoutBytecode(t, typescript)
			launchUntil := func(env []string, done func() error) {
				t.Helper()
				e := editor.Start(t, p, editor.Options{Env: env})
				e.Open("a.ts")
				e.AwaitErrors("a.ts", 2322)
				if err := editor.Eventually(done); err != nil {
					t.Fatal(err)
				}
				e.Quit()
			}
			var file string
			var code []byte
			rewritten := func() error {
				files := bytecodeFiles(p)
				if len(files) != 1 {
					return fmt.Errorf("the cache holds %v, want one file", files)
				}
				stored, err := os.ReadFile(files[0])
				if err != nil || bytes.Equal(stored, code) {
					return fmt.Errorf("the cache is not written anew (%w)", err)
				}
				file, code = files[0], stored
				return nil
			}
			launchUntil(nil, rewritten)
			launchUntil(nil, func() error { return nil })

			// V8 checks only the header, and would run the rest.
			clear(code[len(code)/8:])
			if err := os.WriteFile(file, code, 0o600); err != nil {
				t.Fatal(err)
			}
			launchUntil(nil, rewritten)

			p.Write("~/not-a-folder", "")
			launchUntil([]string{"XDG_CACHE_HOME=" + p.Path("~/not-a-folder")}, func() error { return nil })
		})
	}
}

// V8 takes bytecode for any source of the same length.
func TestBytecodeFollowsAPatchedTypeScript(t *testing.T) {
	t.Parallel()
	p := projectWithoutBytecode(t, editor.NoTypeScript)
	if err := os.CopyFS(p.Path("node_modules/typescript"), os.DirFS(editor.TS60.Dir())); err != nil {
		t.Fatal(err)
	}
	message := func() (string, *editor.Editor) {
		e := editor.Start(t, p, editor.Options{})
		e.Open("a.ts")
		return e.AwaitErrors("a.ts", 2322)[0].Message, e
	}
	_, e := message()
	if err := editor.Eventually(func() error {
		if len(bytecodeFiles(p)) == 0 {
			return os.ErrNotExist
		}
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	e.Quit()

	compiler := p.Path("node_modules/typescript/lib/typescript.js")
	source, err := os.ReadFile(compiler)
	if err == nil {
		err = os.WriteFile(compiler, bytes.ReplaceAll(source, []byte("is not assignable to"), []byte("IS NOT ASSIGNABLE TO")), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := message(); !strings.Contains(got, "IS NOT ASSIGNABLE TO") {
		t.Errorf("the patched compiler says %q", got)
	}
}
