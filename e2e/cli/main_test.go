// Package cli tests the commands of the built tsferry binary against the real
// compilers. It never imports the product.
package cli

import (
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tsferry/tsferry/e2e/editor"
)

func TestMain(m *testing.M) { editor.Main(m) }

type files = map[string]string

// config is a tsconfig.json that checks quickly, with more options and members.
func config(options, members string) string {
	return `{"compilerOptions": {"strict": true, "target": "es2020", "module": "commonjs", "lib": ["es5"], "types": [], "skipLibCheck": true` +
		options + "}" + members + "}"
}

const (
	goodCode = "export const n: number = 1;\n"
	badCode  = "export const n: number = 'x';\n"
)

func forEachCompiler(t *testing.T, test func(*testing.T, editor.TypeScript)) {
	for _, ts := range []editor.TypeScript{editor.TS40, editor.TS60, editor.TS7} {
		t.Run("ts-"+string(ts), func(t *testing.T) { test(t, ts) })
	}
}

// run fails the test unless tsferry exits with that status.
func run(t *testing.T, p *editor.Project, status int, args ...string) editor.Output {
	t.Helper()
	out := p.Run(args...)
	if out.Code != status {
		t.Fatalf("tsferry %q exited with %d, want %d\n%s%s", args, out.Code, status, out.Stdout, out.Stderr)
	}
	return out
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

func contains(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%s", want, text)
		}
	}
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
	return value
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// snapshot returns the content of each file below dir; for a folder or link, "".
func snapshot(t *testing.T, dir string) files {
	t.Helper()
	found := files{}
	must(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if found[path] = ""; err != nil || !entry.Type().IsRegular() {
			return err
		}
		data, err := os.ReadFile(path)
		found[path] = string(data)
		return err
	}))
	return found
}
