package e2e

import (
	"errors"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

// reportingPlugin adds its configuration to each hover, and holds up the load while the file "hold" exists.
const reportingPlugin = `let config;
module.exports = () => ({ onConfigurationChanged(c) { config = c; }, create(info) {
  const fs = require("fs"), service = info.languageService, root = info.project.getCurrentDirectory();
  const hold = () => { fs.appendFileSync(root + "/held", "."); while (fs.existsSync(root + "/hold")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20); };
  config ??= info.config;
  if (fs.existsSync(root + "/hold")) hold();
  return { ...service, getQuickInfoAtPosition(file, at) {
    return { ...service.getQuickInfoAtPosition(file, at), documentation: [{ kind: "text", text: "plugin says " + config.word }] };
  } };
} });`

func TestEditorSurvivesTheDaemonsDeath(t *testing.T) {
	p := daemonProject(t, editor.TS60)
	p.Write("node_modules/reporting/index.js", reportingPlugin)
	p.Write("added/a.ts", "")
	p.Write("closed.ts", "")
	e := editor.Start(t, p, editor.Options{
		Shared: true, InitOptions: `{"plugins": [{"name": "reporting"}]}`,
		Capabilities: `{"general": {"positionEncodings": ["utf-8"]}, "workspace": {"configuration": false}}`,
	})
	e.Configure(`{"tsferry": {"diagnostics": {"source": "first push"}}}`)
	e.Configure(`{"tsferry": {"diagnostics": {"ignored_codes": [2304, 2552]}}}`)
	e.Notify("workspace/didChangeWorkspaceFolders", editor.JSON(`{"event": {"removed": [], "added": [{"name": "added", "uri": "`+p.URI("added")+`"}]}}`))
	configure := editor.JSON(`{"command": "_typescript.configurePlugin", "arguments": ["reporting", {"word": "kept"}]}`)
	e.Call("workspace/executeCommand", configure, nil)
	e.Open("lib.ts", "main.ts", "closed.ts")
	e.SetText("closed.ts", "declare const leaked: number;")
	e.Close("closed.ts")
	claimOwner(e, "é😀«inside»")
	e.Type("inside", "typed")
	e.Edit("tail", "export const wrong: string = 1; missing;\nexport const «leak»leak = () => leaked;")

	// The daemon dies while the project loads, with a request of each fate under way.
	p.Write("hold", "")
	e.Call("workspace/executeCommand", editor.JSON(`{"command": "typescript.restartTsServer"}`), nil)
	outdated := e.Send("textDocument/hover", e.At("mine"))
	must(t, e.WaitUntil(func() error {
		return editor.Match(e.Received("$/progress"), editor.JSON(`{"$has": [{"value": {"kind": "begin"}}]}`))
	}))
	awaitFile(t, p, "held", ".")
	pid := onlyDaemon(t, p).Pid
	must(t, syscall.Kill(pid, syscall.SIGSTOP))
	e.Edit("libTail", "// unread by the first daemon")
	retried := e.Send("textDocument/hover", e.At("mine"))
	cancelled := e.Send("textDocument/hover", e.At("mine"))
	cancelled.Cancel()
	command := e.Send("workspace/executeCommand", configure)
	// The forwarder answers this itself, so it has passed on all that came before.
	e.Raw([]byte("No-Length: 1\r\n\r\n"))
	_, err := e.Await(editor.StrayReply, nil)
	must(t, err)
	killDaemon(t, pid)
	must(t, os.Remove(p.Path("hold")))

	for pending, code := range map[*editor.Pending]string{outdated: "-32801", cancelled: "-32800", command: "-32803"} {
		_, err := pending.Wait()
		mustFail(t, err, code)
	}
	hover, err := retried.Wait()
	must(t, errors.Join(err, editor.Match(hover, editor.JSON(`{"contents": {"value": {"$and": ["~typed\"", "~plugin says kept"]}}}`))))
	mustHover(t, e, "leak", "() => any")
	must(t, editor.Match(e.AwaitErrors("main.ts", 2322), editor.JSON(`[{"source": "first push"}]`)))
	must(t, e.AwaitProgressEnd())
	awaitDaemon(t, p, `{"editors": 1, "projects": [{"label": "project"}, {"label": "added"}]}`)
	must(t, editor.Match(e.Received(editor.StrayReply), editor.JSON(`{"$len": 1}`)))
	must(t, editor.Match(e.Received("client/registerCapability"), editor.JSON(`{"$len": 1}`)))
}

func TestStopLosesNoTextAndStaysStopped(t *testing.T) {
	p := daemonProject(t, editor.TS7)
	working, leaving := editor.Start(t, p, sharedEditor), editor.Start(t, p, sharedEditor)
	working.Open("lib.ts")
	claimOwner(working, "unsaved")
	mustHover(t, working, "owner", "unsaved")
	expectRun(t, p, 0, "2 editors", "stop")
	leaving.Quit()
	expectRun(t, p, 0, "No daemon is running", "status")

	// The new session's questions have ids of their own, and their answers reach it.
	working.Handle("workspace/configuration", func(editor.JSON) (any, error) {
		return editor.JSON(`[{"diagnostics": {"source": "pulled again"}}]`), nil
	})
	working.Edit("libTail", "export const wrong: typeof owner = 1;")
	_, err := working.ExpectDiagnostics("lib.ts", editor.Errors, editor.JSON(`[{"source": "pulled again", "message": "~unsaved"}]`))
	must(t, err)
	awaitDaemon(t, p, `{"editors": 1}`)
}

func TestForwarderRefusesWhatIsTooLarge(t *testing.T) {
	p := daemonProject(t, editor.TS7)
	e := editor.Start(t, p, sharedEditor)
	e.Open("lib.ts")
	rest := `,"params":{"textDocument":{"uri":"` + e.URI("lib.ts") + `"}` + strings.Repeat(" ", 64<<20) + "}}"
	e.Raw(editor.Frame(`{"id":"large","method":"textDocument/hover"` + rest))
	_, err := e.Await(editor.StrayReply, editor.JSON(`{"id": "large", "error": {"message": "~64 MiB"}}`))
	must(t, err)
	e.Raw(editor.Frame(`{"method":"textDocument/didChange"` + rest))
	// The next daemon does not take the old text for the editor's either.
	for _, kill := range []bool{false, true} {
		if kill {
			killDaemon(t, onlyDaemon(t, p).Pid)
		}
		_, err = e.Hover(e.At("owner"))
		mustFail(t, err, "out of step")
	}
}

func TestForwarderServesAloneWhenNoDaemonWill(t *testing.T) {
	t.Run("it keeps dying", func(t *testing.T) {
		p := daemonProject(t, editor.TS7)
		e := editor.Start(t, p, sharedEditor)
		e.Open("lib.ts")
		claimOwner(e, "unsaved")
		for range 4 {
			mustHover(t, e, "owner", "unsaved")
			killDaemon(t, onlyDaemon(t, p).Pid)
		}
		mustHover(t, e, "owner", "unsaved")
		must(t, editor.Match(e.Shown(), "~died 4 times"))
		_, own := enginePids(e)
		e.Quit()
		awaitDead(t, own)
	})
	t.Run("its directory is not private", func(t *testing.T) {
		p := daemonProject(t, editor.NoTypeScript)
		dir := p.Getenv("XDG_RUNTIME_DIR") + "/tsferry"
		must(t, errors.Join(os.Mkdir(dir, 0o700), os.Chmod(dir, 0o777)))
		must(t, editor.Match(editor.Start(t, p, sharedEditor).Shown(), "~chmod 700"))
		if entries, _ := os.ReadDir(dir); len(entries) > 0 {
			t.Errorf("%v was put there", entries)
		}
		expectRun(t, p, 2, "chmod 700", "status")
	})
}
