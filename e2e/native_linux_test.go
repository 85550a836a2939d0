package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

func companionPids(e *editor.Editor) []int {
	return slices.DeleteFunc(procDescendants(e.Pid()), func(pid int) bool { return !strings.Contains(procArguments(pid), "tsserver.js") })
}

func nativeActionTitles(e *editor.Editor, marker, context string) (titles []string) {
	var actions []struct {
		Title string `json:"title"`
	}
	e.Call("textDocument/codeAction", editor.Overlay(editor.Decode(e.In(marker)), editor.Decode(editor.JSON(`{"context": `+context+`}`))), &actions)
	for _, action := range actions {
		titles = append(titles, action.Title)
	}
	return titles
}

func TestCompanionRunsOnlyWhileTheUserNeedsIt(t *testing.T) {
	t.Parallel()
	p := editor.NewProject(t, editor.TS7, map[string]string{
		"tsconfig.json": editor.TSConfig,
		"lib.ts":        "export const other = 1, spare = 2;\n",
		"a.ts":          "import { spare } from \"./lib\";\nexport const «n»n = «sum:1 + «missing:other»»;\n",
	})
	e := editor.Start(t, p, editor.Options{})
	e.Open("a.ts")
	e.AwaitErrors("a.ts", 2304)

	nativeActionTitles(e, "sum", `{"triggerKind": 2, "diagnostics": []}`)
	for _, kinds := range []string{`[""]`, `["source"]`, `["quickfix", "refactor", "source.removeUnused"]`} {
		nativeActionTitles(e, "sum", `{"triggerKind": 2, "diagnostics": [], "only": `+kinds+`}`)
	}
	onSave := nativeActionTitles(e, "sum", `{"triggerKind": 2, "only": ["source.fixAll", "source.organizeImports", "source.addMissingImports"]}`)
	must(t, editor.Match(onSave, editor.JSON(`["Organize imports", "Add all missing imports"]`)))
	if pids := companionPids(e); len(pids) > 0 {
		t.Fatalf("a light bulb or a save started the companion: %s", procArguments(pids[0]))
	}

	asked := nativeActionTitles(e, "sum", `{"triggerKind": 1, "diagnostics": []}`)
	must(t, editor.Match(asked, editor.JSON(`{"$has": ["Update import from \"./lib\"", "~Extract to constant"]}`)))
	if distinct := slices.Compact(slices.Sorted(slices.Values(asked))); len(distinct) != len(asked) {
		t.Errorf("an action is listed twice: %q", asked)
	}
	first := companionPids(e)
	if len(first) != 1 {
		t.Fatalf("%d companions run, want 1", len(first))
	}

	// Its crash costs neither the action nor TypeScript 7's process.
	_, native := enginePids(e)
	must(t, syscall.Kill(first[0], syscall.SIGKILL))
	e.Configure(`{"tsferry": {"tsserver": {"companion_idle": "50ms"}}}`)
	must(t, editor.Match(nativeActionTitles(e, "sum", `{"only": ["refactor.extract"]}`), editor.JSON(`{"$has": ["~Extract to constant"]}`)))
	must(t, editor.Eventually(func() error {
		if pids := companionPids(e); len(pids) > 0 {
			return fmt.Errorf("the idle companion %v still runs", pids)
		}
		return nil
	}))
	mustHover(t, e, "n", "const n")
	if _, now := enginePids(e); now != native {
		t.Errorf("TypeScript 7's process changed from %d to %d", native, now)
	}
}

func TestNativeCrashLoopStopsWithOneMessage(t *testing.T) {
	t.Parallel()
	p := editor.NewProject(t, editor.NoTypeScript, map[string]string{
		"tsconfig.json":                        editor.TSConfig,
		"a.ts":                                 "export const «n»n = 1;\n",
		"node_modules/typescript/package.json": `{"name": "typescript", "version": "7.1.2"}`,
		"node_modules/typescript/lib/tsc":      "#!/bin/sh\necho 'fatal error: no memory' >&2\nexit 2\n",
	})
	e := editor.Start(t, p, editor.Options{})
	e.Open("a.ts")
	must(t, editor.Eventually(func() error {
		if _, err := e.Hover(e.At("n")); err == nil || !strings.Contains(err.Error(), "stays stopped") {
			return fmt.Errorf("the hover gave %w", err)
		}
		return nil
	}))
	_, err := e.Await("window/showMessage", editor.JSON(`{"type": 1, "message": {"$regexp": "(?s)crashed 4 times.*exit status 2.*no memory"}}`))
	must(t, err)
	must(t, editor.Match(e.Received("window/showMessage"), editor.JSON(`{"$len": 1}`)))

	compilers, err := filepath.Glob(editor.Package("@typescript/typescript-*/lib/tsc"))
	must(t, err)
	p.Write("node_modules/typescript/lib/tsc", "#!/bin/sh\nexec '"+compilers[0]+"' \"$@\"\n")
	e.Call("workspace/executeCommand", editor.JSON(`{"command": "TSBRestartProject"}`), nil)
	mustHover(t, e, "n", "const n: 1")
}

func TestEditorsWithLinksToOneNodeShareAnEngine(t *testing.T) {
	for _, ts := range bothEngines {
		t.Run(string(ts), func(t *testing.T) { shareThroughLinks(t, daemonProject(t, ts)) })
	}
}

func shareThroughLinks(t *testing.T, p *editor.Project) {
	node, err := exec.LookPath("node")
	must(t, err)
	for _, shell := range []string{"~/one", "~/two"} {
		must(t, os.Symlink(filepath.Dir(node), p.Path(shell)))
		editor.Start(t, p, editor.Options{Shared: true, Env: []string{"PATH=" + p.Path(shell)}}).Open("main.ts")
	}
	awaitDaemon(t, p, `{"projects": [{"session_count": 2}]}`)
}
