package e2e

import (
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

// toolActions lists the code actions of a marker's range.
func toolActions(t *testing.T, e *editor.Editor, marker string, only ...string) (actions []editor.JSON) {
	t.Helper()
	context := editor.ActionContext{Diagnostics: []editor.Diagnostic{}, Only: only}
	e.Call("textDocument/codeAction", editor.Overlay(editor.Decode(e.In(marker)), map[string]any{"context": editor.Decode(context)}), &actions)
	return actions
}

func TestToolsExampleAction(t *testing.T) {
	t.Parallel()
	for name, capabilities := range map[string]string{
		"literals":      "",
		"only commands": `{"textDocument":{"codeAction":null}}`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			files := map[string]string{}
			for _, name := range []string{".tsferry.yaml", "sort-lines.mjs"} {
				content, err := os.ReadFile(editor.Repository("examples", "actions", name))
				if err != nil {
					t.Fatal(err)
				}
				files[name] = string(content)
			}
			p := editor.NewProject(t, editor.NoTypeScript, files)
			p.Run("trust")
			e := editor.Start(t, p, editor.Options{Capabilities: capabilities})
			e.OpenText("new/list.txt", "text", "\uFEFF«lines:pear\r\napple 😀\r\n»fig\r\n")
			if actions := toolActions(t, e, "lines", "quickfix"); len(actions) != 0 {
				t.Errorf("a refactoring was offered as a quick fix: %s", actions)
			}
			actions := toolActions(t, e, "lines")
			if len(actions) != 1 {
				t.Fatalf("actions = %s", actions)
			}
			if err := e.ApplyAction(actions[0]); err != nil {
				t.Fatal(err)
			}
			if got, want := e.Text("new/list.txt"), "\uFEFFapple 😀\r\npear\r\nfig\r\n"; got != want {
				t.Errorf("text = %q, want %q", got, want)
			}
		})
	}
}

func TestToolsSlowLinterIsCancelledAndDelaysNothing(t *testing.T) {
	t.Parallel()
	p := editor.NewProject(t, editor.TS60, map[string]string{
		"tsconfig.json": editor.TSConfig,
		"a.ts":          `export const n: number = «value:"slow"»;`,
		"lint":          "#!/bin/sh\ngrep -q slow || { echo 1; exit; }\necho $$ >pid\nexec sleep 600\n",
	})
	e := editor.Start(t, p, editor.Options{
		InitOptions: `{"tools":{"timeout":600},"sources":[{"method":"diagnostics","program":"./lint","pattern":"(1)","line_match":1}]}`,
	})
	e.Open("a.ts")
	e.AwaitErrors("a.ts", 2322)
	var pid string
	if err := editor.Eventually(func() error {
		if pid, _ = p.Read("pid"); !strings.HasSuffix(pid, "\n") {
			return errors.New("the linter has not started")
		}
		return nil
	}); err != nil {
		t.Fatal(err)
	}

	e.Edit("value", "1")
	if _, err := e.ExpectDiagnostics("a.ts", nil, editor.Decode(editor.JSON(`[{"source":"lint"}]`))); err != nil {
		t.Fatal(err)
	}
	if err := editor.Eventually(func() error {
		if exec.Command("sh", "-c", "kill -0 "+pid).Run() == nil {
			return errors.New("the older run is still alive")
		}
		return nil
	}); err != nil {
		t.Error(err)
	}
}
