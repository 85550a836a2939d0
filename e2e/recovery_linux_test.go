package e2e

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

var bothEngines = []editor.TypeScript{editor.TS60, editor.TS7}

func faultProject(t *testing.T, ts editor.TypeScript) *editor.Project {
	t.Helper()
	t.Parallel()
	return editor.NewProject(t, ts, map[string]string{
		"tsconfig.json": editor.TSConfig,
		"a.ts":          "export const «saved»saved = 1;\n«tail»",
		"b.ts":          "export const «other»other: string = 1;\n",
	})
}

// faultyPlugin makes a real tsserver misbehave on demand: a hover over one of
// these names throws, spins until it is cancelled or for ever, or fills the heap.
const faultyPlugin = `module.exports = () => ({ create(info) {
  const fs = require("fs"), service = info.languageService, root = info.project.getCurrentDirectory();
  const cancellation = info.languageServiceHost.getCancellationToken();
  const spin = name => { fs.appendFileSync(root + "/" + name, "."); while (!fs.existsSync(root + "/release") && !cancellation.isCancellationRequested()); };
  return { ...service,
    getQuickInfoAtPosition(file, at) {
      const word = /^\w*/.exec(service.getProgram().getSourceFile(file).text.slice(at))[0];
      if (word === "throws") throw new Error("the plugin broke");
      if (word === "spins") spin("spinning");
      if (word === "hangs") for (;;);
      if (word === "grows") for (const kept = [];;) kept.push(new Array(1e6).fill(kept.length));
      return service.getQuickInfoAtPosition(file, at);
    },
    getSemanticDiagnostics(file) {
      if (file.endsWith("slow.ts")) spin("checking");
      if (file.endsWith("broken.ts")) throw new Error("the check broke");
      return service.getSemanticDiagnostics(file);
    } };
} });`

func withFaultyPlugin(t *testing.T, settings string) (*editor.Project, *editor.Editor) {
	t.Helper()
	p := faultProject(t, editor.TS60)
	p.Write("node_modules/faulty/index.js", faultyPlugin)
	p.Write("faults.ts", "export let «throws»throws, «spins»spins, «hangs»hangs, «grows»grows, «fine»fine = 1;\n")
	e := editor.Start(t, p, editor.Options{InitOptions: `{"plugins": [{"name": "faulty"}], "tsferry": {"tsserver": {` + settings + `}}}`})
	e.Open("faults.ts")
	mustHover(t, e, "fine", "let fine")
	return p, e
}

func awaitFile(t *testing.T, p *editor.Project, name, want string) {
	t.Helper()
	must(t, editor.Eventually(func() error {
		if got, _ := p.Read(name); !strings.HasPrefix(got, want) {
			return fmt.Errorf("%s holds %q, not %q", name, got, want)
		}
		return nil
	}))
}

func TestProcessesStartOnlyWhenNeeded(t *testing.T) {
	e := editor.Start(t, faultProject(t, editor.TS60), editor.Options{})
	e.OpenText("notes.md", "markdown", "# Notes")
	if syntax, semantic := enginePids(e); syntax != 0 || semantic != 0 {
		t.Fatalf("processes %d and %d run before any TypeScript is open", syntax, semantic)
	}
	e.Open("a.ts")
	e.AwaitErrors("a.ts")
	if syntax, _ := enginePids(e); syntax != 0 {
		t.Fatal("the syntax process runs before anything needs it")
	}
	// With the semantic process stopped, only the other can answer.
	pid := signalSemantic(t, e, syscall.SIGSTOP)
	e.Edit("tail", "function unsaved() {\n}\n")
	symbols, err := e.Request("textDocument/documentSymbol", e.Doc("a.ts"))
	must(t, errors.Join(err, editor.Match(symbols, editor.JSON(`[{"name": "saved"}, {"name": "unsaved"}]`)), syscall.Kill(pid, syscall.SIGCONT)))

	// Unused, it gives its memory back, and returns only when the other cannot answer.
	syntax, _ := enginePids(e)
	awaitDead(t, syntax)
	must(t, syscall.Kill(pid, syscall.SIGSTOP))
	symbols, err = e.Request("textDocument/documentSymbol", e.Doc("a.ts"))
	must(t, errors.Join(err, editor.Match(symbols, editor.JSON(`{"$len": 2}`)), syscall.Kill(pid, syscall.SIGCONT)))
	if again, semantic := enginePids(e); again == 0 || semantic != pid {
		t.Errorf("the processes are now %d and %d", again, semantic)
	}

	children := procDescendants(e.Pid())
	e.Quit()
	awaitDead(t, children...)
	if shown := e.Shown(); shown != "" {
		t.Errorf("an orderly end showed %q", shown)
	}
}

func TestKilledOrFrozenProcessIsReplayed(t *testing.T) {
	for _, ts := range bothEngines {
		t.Run(string(ts), func(t *testing.T) {
			e := editor.Start(t, faultProject(t, ts), editor.Options{Settings: `{"tsferry": {"tsserver": {"freeze_timeout": 2, "max_old_space_size": 777}}}`})
			e.Open("a.ts")
			e.AwaitErrors("a.ts")
			for i, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGSTOP} {
				e.Edit("tail", fmt.Sprintf("export const «unsaved%d»unsaved%[1]d: string = 1;", i))
				e.AwaitErrors("a.ts", 2322)
				pid := signalSemantic(t, e, signal)
				mustHover(t, e, fmt.Sprint("unsaved", i), fmt.Sprintf("const unsaved%d: string", i))
				awaitDead(t, pid)
			}
			e.Edit("tail", "missing;")
			e.AwaitErrors("a.ts", 2304)
			must(t, e.AwaitProgressEnd())
			if ts == editor.TS7 {
				return
			}
			e.Call("textDocument/foldingRange", e.Doc("a.ts"), nil)
			syntax, semantic := enginePids(e)
			for _, pid := range []int{syntax, semantic} {
				if arguments := procArguments(pid); !strings.Contains(arguments, "--max-old-space-size=777") {
					t.Errorf("no heap limit in %s", arguments)
				}
			}
		})
	}
}

func TestFrozenChildrenDieWithUs(t *testing.T) {
	for _, ts := range bothEngines {
		for name, end := range map[string]func(*editor.Editor){"killed": (*editor.Editor).Kill, "hung up": (*editor.Editor).Hangup} {
			t.Run(string(ts)+" "+name, func(t *testing.T) {
				e := editor.Start(t, faultProject(t, ts), editor.Options{})
				e.Open("a.ts")
				mustHover(t, e, "saved", "const saved")
				scratch := scratchOf(signalSemantic(t, e, syscall.SIGSTOP))
				children := procDescendants(e.Pid())
				end(e)
				awaitDead(t, children...)
				must(t, editor.Eventually(func() error {
					if _, err := os.Stat(scratch); err == nil {
						return fmt.Errorf("%s is left behind", scratch)
					}
					return nil
				}))
			})
		}
	}
}

// scratchOf finds a tsserver's directory of cancellation files.
func scratchOf(pid int) string {
	_, rest, found := strings.Cut(procArguments(pid), "--cancellationPipeName ")
	if !found {
		return ""
	}
	return filepath.Dir(strings.Fields(rest)[0])
}

func TestCancelledSearchesAreNeverPartial(t *testing.T) {
	const users, requests = 40, 300
	for _, ts := range bothEngines {
		t.Run(string(ts), func(t *testing.T) {
			p := faultProject(t, ts)
			for i := range users {
				p.Write(fmt.Sprintf("user%d.ts", i), "import { saved } from './a';\n"+strings.Repeat("saved;\n", 24))
			}
			e := editor.Start(t, p, editor.Options{})
			e.Open("a.ts")
			params := e.At("saved")
			params.Context = editor.JSON(`{"includeDeclaration": true}`)
			e.Call("textDocument/references", params, nil)
			for i := range requests {
				pending := e.Send("textDocument/references", params)
				// Round trips that need no engine let the search get a varying way in.
				for range i % 8 {
					enginePids(e)
				}
				pending.Cancel()
				result, err := pending.Wait()
				if failure, failed := errors.AsType[*editor.Error](err); failed && failure.Code == -32800 {
					continue
				}
				must(t, errors.Join(err, editor.Match(result, editor.JSON(fmt.Sprintf(`{"$len": %d}`, 1+25*users)))))
			}
			mustHover(t, e, "saved", "const saved")
			if _, pid := enginePids(e); ts != editor.TS7 {
				must(t, editor.Eventually(func() error {
					scratch := scratchOf(pid)
					left, err := filepath.Glob(scratch + "/cancel-*")
					if len(left) > 0 || scratch == "" || strings.HasPrefix(scratch, p.Root) {
						return fmt.Errorf("%q holds %v", scratch, left)
					}
					return err
				}))
			}
		})
	}
}

func TestCrashLoopStopsWithOneMessage(t *testing.T) {
	p := faultProject(t, editor.TS60)
	p.Write("~/node", "#!/bin/sh\nif [ -e ~/mended ]; then exec node \"$@\"; fi\nprintf . >> ~/starts\necho 'cannot load libfoo' >&2\nexit 3\n")
	e := editor.Start(t, p, editor.Options{InitOptions: fmt.Sprintf(`{"tsferry": {"tsserver": {"node": %q}}}`, p.Path("~/node"))})
	e.Open("b.ts")
	_, err := e.Await("window/showMessage", editor.JSON(`{"type": 1, "message": {"$and": ["~cannot load libfoo", "~exit status 3", "~TSBRestartProject"]}}`))
	must(t, err)
	_, err = e.Hover(e.At("other"))
	mustFail(t, err, "stays stopped", "cannot load libfoo")
	if starts, _ := p.Read("~/starts"); starts != "...." || len(e.Received("window/showMessage")) != 1 {
		t.Errorf("after %d starts the user was shown %q", len(starts), e.Shown())
	}
	p.Write("~/mended", "")
	e.Call("workspace/executeCommand", editor.Command{Command: "TSBRestartProject"}, nil)
	e.AwaitErrors("b.ts", 2322)
}

func TestOutOfMemoryNamesTheSetting(t *testing.T) {
	_, e := withFaultyPlugin(t, `"max_old_space_size": 200`)
	_, err := e.Hover(e.At("grows"))
	mustFail(t, err, "out of memory", "tsserver.max_old_space_size", "200")
	must(t, editor.Match(e.Received("window/showMessage"), editor.JSON(`[{"message": {"$regexp": "out of memory.*max_old_space_size.*200"}}]`)))
	mustHover(t, e, "fine", "let fine")
}

func TestFaultsInsideTSServerCostOneRequest(t *testing.T) {
	p, e := withFaultyPlugin(t, "")
	_, before := enginePids(e)
	_, err := e.Hover(e.At("throws"))
	mustFail(t, err, "the plugin broke")

	// A request that is cancelled while it waits never reaches tsserver, and a running one is stopped.
	running := e.Send("textDocument/hover", e.At("spins"))
	awaitFile(t, p, "spinning", ".")
	queued := e.Send("textDocument/hover", e.At("hangs"))
	for _, pending := range []*editor.Pending{queued, running} {
		pending.Cancel()
		_, err = pending.Wait()
		mustFail(t, err, "cancelled")
	}
	mustHover(t, e, "fine", "let fine")

	// A file that cannot be checked is reported, and the rest are still checked.
	p.Write("broken.ts", "export {};")
	e.Open("b.ts", "broken.ts")
	e.AwaitErrors("b.ts", 2322)
	_, err = e.Await("window/showMessage", editor.JSON(`{"message": "~the check broke"}`))
	must(t, err)
	if _, pushed := e.Pushed("broken.ts"); pushed {
		t.Error("a file that could not be checked was published as clean")
	}
	e.Close("broken.ts")

	// A completion interrupts a check, which then starts again and gets through.
	e.SetText("b.ts", "import { slow } from './slow'; export const other: string = slow;")
	e.AwaitErrors("b.ts", 2307)
	p.Write("slow.ts", "export const slow: string = 1; «word:sl»")
	e.Open("slow.ts")
	awaitFile(t, p, "checking", ".")
	list, err := e.Complete(e.After("word"))
	must(t, errors.Join(err, editor.Match(list.Items, editor.JSON(`{"$has": [{"label": "slow"}]}`))))
	awaitFile(t, p, "checking", "..")
	p.Write("release", "")
	e.AwaitErrors("slow.ts", 2322, 2304)
	e.AwaitErrors("b.ts")
	if _, after := enginePids(e); after != before {
		t.Error("tsserver was restarted")
	}

	e.Configure(`{"tsferry": {"tsserver": {"request_timeout": 3}}}`)
	_, err = e.Hover(e.At("hangs"))
	mustFail(t, err, "tsserver.request_timeout")
	e.Configure(`{"tsferry": {"tsserver": {"request_timeout": 300}}}`)
	mustHover(t, e, "fine", "let fine")
}

func TestCrashWhileLoadingEndsTheProgress(t *testing.T) {
	p := faultProject(t, editor.TS60)
	p.Write("node_modules/once/index.js", `module.exports = () => ({ create(info) {
		const fs = require("fs"), mark = info.project.getCurrentDirectory() + "/crashed";
		if (!fs.existsSync(mark)) { fs.writeFileSync(mark, ""); process.exit(9); }
		return info.languageService;
	} });`)
	e := editor.Start(t, p, editor.Options{InitOptions: `{"plugins": [{"name": "once"}]}`})
	e.Open("b.ts")
	mustHover(t, e, "other", "const other")
	must(t, e.AwaitProgressEnd())
	must(t, editor.Match(e.Received("$/progress"), editor.JSON(`{"$len": 4}`)))
}

func TestQuittingDoesNotWaitForABusyTSServer(t *testing.T) {
	_, e := withFaultyPlugin(t, "")
	e.Send("textDocument/hover", e.At("hangs"))
	_, pid := enginePids(e)
	e.Hangup()
	e.AwaitExit()
	awaitDead(t, pid)
}

// Type acquisition stays off in tests, so a plugin forks what the typings installer would be.
func TestWhatTSServerStartsDiesWithUs(t *testing.T) {
	p := faultProject(t, editor.TS60)
	p.Write("node_modules/forking/index.js", `module.exports = () => ({ create(info) {
		require("child_process").spawn("sleep", ["600"]);
		return info.languageService;
	} });`)
	e := editor.Start(t, p, editor.Options{InitOptions: `{"plugins": [{"name": "forking"}]}`})
	e.Open("a.ts")
	mustHover(t, e, "saved", "const saved")
	children := procDescendants(e.Pid())
	if !slices.ContainsFunc(children, func(pid int) bool { return strings.HasPrefix(procArguments(pid), "sleep") }) {
		t.Fatal("the plugin started nothing")
	}
	e.Kill()
	awaitDead(t, children...)
}

func TestSyntaxErrorsShowWhileTheProjectLoads(t *testing.T) {
	p := faultProject(t, editor.TS60)
	p.Write("node_modules/slow/index.js", `module.exports = () => ({ create(info) {
		while (info.project.projectKind === 1 && !require("fs").existsSync(info.project.getCurrentDirectory() + "/release"));
		return info.languageService;
	} });`)
	e := editor.Start(t, p, editor.Options{InitOptions: `{"plugins": [{"name": "slow"}]}`})
	e.Open("a.ts")
	e.Edit("tail", "let x: string = 1; let y = ;")
	e.AwaitErrors("a.ts", 1109)
	p.Write("release", "")
	e.AwaitErrors("a.ts", 1109, 2322)
}
