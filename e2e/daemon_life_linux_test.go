package e2e

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

func TestDaemonKeepsAProjectWarm(t *testing.T) {
	for _, ts := range bothEngines {
		t.Run(string(ts), func(t *testing.T) {
			p := daemonProject(t, ts)
			expectRun(t, p, 0, "No daemon is running", "status")
			first := editor.Start(t, p, sharedEditor)
			first.Open("lib.ts", "main.ts")
			claimOwner(first, "unsaved")
			mustHover(t, first, "mine", `"unsaved"`)
			_, warm := enginePids(first)
			first.Quit()
			awaitDaemon(t, p, `{"editors": 0, "projects": [{"session_count": 0}]}`)
			expectRun(t, p, 0, p.Root+": warm", "status")

			second := editor.Start(t, p, sharedEditor)
			second.Open("main.ts")
			mustHover(t, second, "mine", `"disk"`)
			if _, now := enginePids(second); now != warm {
				t.Errorf("process %d took the place of %d", now, warm)
			}
			if loads := second.Received("window/workDoneProgress/create"); len(loads) > 0 {
				t.Errorf("the project was loaded again: %s", loads)
			}
			second.Quit()

			p.Write("lib.ts", `export const owner = "written meanwhile";`)
			third := editor.Start(t, p, sharedEditor)
			third.Open("main.ts")
			must(t, editor.Eventually(func() error {
				text, err := third.Hover(third.At("mine"))
				return errors.Join(err, editor.Match(text, "~written meanwhile"))
			}))
			third.Quit()

			status := onlyDaemon(t, p)
			expectRun(t, p, 0, fmt.Sprint("Stopped daemon ", status.Pid), "stop")
			if state := procState(warm); state != nil {
				t.Errorf("stop returned while process %d was in state %s", warm, state[0])
			}
			awaitDead(t, status.Pid)
			if _, err := os.Lstat(status.Addresses[0]); err == nil {
				t.Error("the socket is left behind")
			}
			expectRun(t, p, 0, "No daemon is running", "stop")
		})
	}
}

// The eviction tests use TypeScript 7 because it starts at a tenth of the cost.
func TestDaemonEvictsTheLeastRecentlyUsed(t *testing.T) {
	p := daemonProject(t, editor.TS7)
	visit := func(name string) (e *editor.Editor) {
		p.Write(name+"/tsconfig.json", editor.TSConfig)
		p.Write(name+"/a.ts", "export const n: string = 1;")
		e = editor.Start(t, p, editor.Options{Shared: true, Folders: []string{name}, Args: []string{"--max-warm", "2", "--idle-ttl", "off"}})
		e.Open(name + "/a.ts")
		e.AwaitErrors(name+"/a.ts", 2322)
		return e
	}
	visit("busy")
	for _, name := range []string{"a", "b", "a"} {
		visit(name).Quit()
		awaitDaemon(t, p, `{"editors": 1}`)
	}
	evicted := onlyDaemon(t, p).Projects[1].TSServer.Semantic
	visit("c").Quit()
	awaitDaemon(t, p, `{"projects": [{"label": "a"}, {"label": "busy"}, {"label": "c"}]}`)
	awaitDead(t, evicted)
}

func TestDaemonEndsWhatIsIdle(t *testing.T) {
	p := daemonProject(t, editor.TS7)
	p.Write("other/a.ts", "")
	options := editor.Options{Shared: true, Args: []string{"--idle-ttl=2"}}
	leaving := editor.Start(t, p, options)
	options.Folders = []string{"other"}
	staying := editor.Start(t, p, options)
	leaving.Open("main.ts")
	mustHover(t, leaving, "mine", "disk")
	status := onlyDaemon(t, p)
	leaving.Quit()
	awaitDead(t, status.Projects[0].TSServer.Semantic)
	awaitDaemon(t, p, fmt.Sprintf(`{"pid": %d, "projects": [{"label": "other"}]}`, status.Pid))
	staying.Quit()
	awaitDead(t, status.Pid)
}

func TestDaemonDropsEnginesThatNobodyCanReuse(t *testing.T) {
	p := daemonProject(t, editor.TS60)
	e := editor.Start(t, p, sharedEditor)
	e.Open("main.ts")
	mustHover(t, e, "mine", "disk")
	_, replaced := enginePids(e)
	e.Configure(`{"tsferry": {"tsserver": {"use_client_file_watcher": true}}}`)
	mustHover(t, e, "mine", "disk")
	awaitDead(t, replaced)
	_, blind := enginePids(e)
	e.Quit()
	awaitDead(t, blind)
	awaitDaemon(t, p, `{"projects": []}`)
}

func TestSimultaneousStartsGiveOneDaemonForEachBuild(t *testing.T) {
	p := daemonProject(t, editor.NoTypeScript)
	var editors []*editor.Editor
	for range 8 {
		editors = append(editors, editor.Start(t, p, editor.Options{Shared: true, NoHandshake: true}))
	}
	var initializing []*editor.Pending
	for _, e := range editors {
		initializing = append(initializing, e.Send("initialize", e.InitializeParams()))
	}
	for _, pending := range initializing {
		_, err := pending.Wait()
		must(t, err)
	}
	awaitDaemon(t, p, `{"editors": 8}`)

	binary, err := os.ReadFile(editor.Binary(t))
	must(t, err)
	other := filepath.Join(p.Home, "other build")
	// A fork that another test makes meanwhile would keep the file open for writing, and so from running.
	syscall.ForkLock.RLock()
	err = os.WriteFile(other, append(binary, 0), 0o755)
	syscall.ForkLock.RUnlock()
	must(t, err)
	cmd := exec.Command(other, "--shared")
	cmd.Env = p.Env
	editor.Start(t, p, editor.Options{Conn: pipesOf(t, cmd)}).Quit()
	daemons := listDaemons(t, p)
	if len(daemons) != 2 {
		t.Fatalf("two builds have the daemons %+v", daemons)
	}
	p.Run("stop")
	awaitDead(t, daemons[0].Pid, daemons[1].Pid)
}

func TestEachEditorsEnvironmentDecides(t *testing.T) {
	p := daemonProject(t, editor.TS60)
	node, err := exec.LookPath("node")
	must(t, err)
	p.Write("~/bin/node", fmt.Sprintf("#!/bin/sh\nprintf %%s \"$MARK\" > \"$HOME/mark\"\nexec %q \"$@\"\n", node))
	p.Write("~/passing/file", "")
	first := editor.Start(t, p, editor.Options{Shared: true, Env: []string{"TMPDIR=" + p.Path("~/passing")}})
	must(t, os.RemoveAll(p.Path("~/passing")))
	second := editor.Start(t, p, editor.Options{
		Shared: true, Args: []string{"--log-level", "debug"},
		Env: []string{"PATH=" + p.Path("~/bin") + ":" + p.Getenv("PATH"), "MARK=second \xff"},
	})
	second.Open("main.ts")
	mustHover(t, second, "mine", "disk")
	awaitFile(t, p, "~/mark", "second \xff")
	awaitDaemon(t, p, `{"projects": [{"session_count": 1}, {"session_count": 1}]}`)
	must(t, editor.Eventually(func() error { return editor.Match(second.Stderr(), "~textDocument/hover") }))
	if log := first.Stderr(); log != "" {
		t.Errorf("the other editor's log has %q", log)
	}
}
