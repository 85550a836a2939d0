package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

// tasker drives the commands that run the compiler.
type tasker struct {
	*editor.Editor
	t *testing.T
}

func (e tasker) send(command string, arguments ...any) *editor.Pending {
	return e.Send("workspace/executeCommand", map[string]any{"command": "tsferry." + command, "arguments": arguments})
}

// expect runs a command whose result must match a pattern.
func (e tasker) expect(pattern, command string, arguments ...any) {
	e.t.Helper()
	result, err := e.send(command, arguments...).Wait()
	if err == nil {
		err = editor.Match(result, editor.JSON(pattern))
	}
	if err != nil {
		e.t.Fatalf("%s: %v", command, err)
	}
}

func (e tasker) awaitEvent(pattern string) {
	e.t.Helper()
	if _, err := e.Await("tsferry/task", editor.JSON(pattern)); err != nil {
		e.t.Fatal(err)
	}
}

func (e tasker) awaitPushed(name, pattern string) {
	e.t.Helper()
	err := e.WaitUntil(func() error {
		pushed, _ := e.Pushed(name)
		return editor.Match(append([]editor.Diagnostic{}, editor.Errors(pushed)...), editor.JSON(pattern))
	})
	if err != nil {
		e.t.Fatalf("%s: %v", name, err)
	}
}

const taskError = "export const n: number = 'x';\n"

func TestCheckTask(t *testing.T) {
	p := editor.NewProject(t, editor.TS60, map[string]string{
		"tsconfig.json": editor.TSConfig, "open.ts": taskError, "closed file.ts": "\ufeff/*😀*/ missing;\r\nexport {};\r\n",
	})
	e := tasker{editor.Start(t, p, editor.Options{}), t}
	e.Open("open.ts")
	e.AwaitErrors("open.ts", 2322)

	e.expect(fmt.Sprintf(`{"id": 1, "project": %q, "ended": true, "running": false, "has_report": true, "report": [
		{"code": 2304, "path": %q, "lnum": 1, "col": 8, "message": ["Cannot find name 'missing'."]}, {"code": 2322}]}`,
		p.Path("tsconfig.json"), p.Path("closed file.ts")), "check", p.URI("open.ts"))
	e.awaitPushed("closed file.ts", `[{"code": 2304, "source": "typescript",
		"range": {"start": {"line": 0, "character": 7}, "end": {"line": 0, "character": 14}}}]`)
	e.awaitPushed("open.ts", `[{"code": 2322}]`)
	if err := e.AwaitProgressEnd(); err != nil {
		t.Error(err)
	}
	if _, err := e.Await("$/progress", editor.JSON(`{"value": {"title": "Type-checking tsconfig.json"}}`)); err != nil {
		t.Error(err)
	}

	// An error mended since the check does not come back when its file is closed.
	e.SetText("open.ts", "export {};\n")
	e.Save("open.ts")
	e.Close("open.ts")
	e.awaitPushed("open.ts", `[]`)

	p.Write("closed file.ts", "export {};\n")
	e.expect(`{"id": 2, "has_report": true, "report": []}`, "check")
	e.awaitPushed("closed file.ts", `[]`)

	e.expect(`{"ended": true, "error": {"code": 5023}}`, "check", editor.JSON(`{"flags": ["--nonsense"]}`))
	e.expect(`{"has_report": false, "error": {"message": "`+p.Path("gone")+` does not exist"}}`, "check", "gone")
	e.awaitEvent(`{"event": "error", "task": {"id": 4}}`)
	for cause, arguments := range map[string]string{"use watch": `{"flags": ["-w"]}`, "message": `{"message": "x"}`, "all": `{"all": 1}`} {
		if _, err := e.send("check", editor.JSON(arguments)).Wait(); !strings.Contains(fmt.Sprint(err), cause) {
			t.Errorf("%s gave %v, want %q", arguments, err, cause)
		}
	}
}

func TestWatchTask(t *testing.T) {
	p := editor.NewProject(t, editor.TS7, map[string]string{"tsconfig.json": editor.TSConfig, "a.ts": taskError})
	e := tasker{editor.Start(t, p, editor.Options{}), t}
	e.expect(`{"id": 1, "watch": true, "ended": false}`, "watch")
	e.expect(`{"id": 1}`, "watch", editor.JSON(`{"project": "tsconfig.json", "flags": []}`))
	e.awaitEvent(`{"event": "report", "task": {"buffering": false, "report": [{"code": 2322}]}}`)
	e.awaitPushed("a.ts", `[{"code": 2322}]`)

	p.Write("a.ts", "missing;\n")
	e.awaitPushed("a.ts", `[{"code": 2304}]`)
	e.expect(`[{"id": 1, "running": true}]`, "tasks")
	e.expect(`[{"id": 1, "running": false, "ended": true}]`, "stopTask", 1)
	e.awaitEvent(`{"event": "exit"}`)
	e.awaitPushed("a.ts", `[]`)
	if _, err := e.send("stopTask", 9).Wait(); !strings.Contains(fmt.Sprint(err), "no task 9") {
		t.Errorf("stopping an unknown task gave %v", err)
	}
}

func TestWatchTaskFollowsReferences(t *testing.T) {
	const options = `{"compilerOptions": {"composite": true, "lib": ["es5"], "types": [], "skipLibCheck": true, "outDir": "dist"}`
	p := editor.NewProject(t, editor.TS7, map[string]string{
		"tsconfig.json":     `{"files": [], "references": [{"path": "app"}]}`,
		"app/tsconfig.json": options + `, "references": [{"path": "../lib"}]}`,
		"app/main.ts":       "import { n } from '../lib/n';\nexport const s: string = n;\n",
		"lib/tsconfig.json": options + "}", "lib/n.ts": "export const n = 1;\n",
		"new/tsconfig.json": options + "}", "new/a.ts": taskError,
		// Left by an earlier build, and it would hide the error.
		"lib/dist/n.d.ts": "export declare const n: string;\n",
	})
	e := tasker{editor.Start(t, p, editor.Options{}), t}
	e.expect(`{"id": 1}`, "watch")
	e.awaitPushed("app/main.ts", `[{"code": 2322}]`)

	p.Write("tsconfig.json", `{"files": [], "references": [{"path": "app"}, {"path": "new"}]}`)
	p.Write("lib/n.ts", "export const n = '';\n")
	e.awaitPushed("new/a.ts", `[{"code": 2322}]`)
	e.awaitPushed("app/main.ts", `[]`)
	if _, err := p.Read("app/dist/main.d.ts"); err == nil {
		t.Error("the watch wrote into the project")
	}
}

func TestChecksQueueAndAreShared(t *testing.T) {
	p := editor.NewProject(t, editor.TS7, map[string]string{"tsconfig.json": editor.TSConfig, "endless.js": "setInterval(() => {}, 1e6)"})
	e := tasker{editor.Start(t, p, editor.Options{}), t}
	endless := func(flag string) editor.JSON {
		return editor.JSON(`{"compiler": "./endless.js", "wait": false, "flags": ["` + flag + `"]}`)
	}
	for i, flag := range []string{"a", "b"} {
		e.expect(fmt.Sprintf(`{"id": %d}`, i+1), "check", endless(flag))
		e.awaitEvent(fmt.Sprintf(`{"event": "start", "task": {"id": %d}}`, i+1))
	}
	e.expect(`{"id": 3, "started": false}`, "check", endless("c"))
	e.expect(`{"id": 1, "running": true}`, "check", endless("a"))
	e.expect(`[{"ended": true, "error": {"message": "the check was stopped"}}, {"running": true}, {"ended": false}]`, "stopTask", 1)
	e.awaitEvent(`{"event": "start", "task": {"id": 3}}`)
	e.Quit()
}
