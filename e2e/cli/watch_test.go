//go:build unix

package cli

import (
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tsferry/tsferry/e2e/editor"
)

// watching is a program in the background whose output goes to files.
type watching struct {
	t   *testing.T
	p   *editor.Project
	cmd *exec.Cmd
}

func startWatching(t *testing.T, p *editor.Project, cmd *exec.Cmd) watching {
	for name, stream := range map[string]*io.Writer{"~/stdout": &cmd.Stdout, "~/stderr": &cmd.Stderr} {
		file, err := os.Create(p.Path(name))
		must(t, err)
		defer file.Close()
		*stream = file
	}
	must(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	return watching{t, p, cmd}
}

func (w watching) read(name string) string {
	text, _ := w.p.Read(name) // not there yet is empty
	return text
}

// await waits until a file holds a text that many times.
func (w watching) await(name, text string, times int) {
	w.t.Helper()
	must(w.t, editor.Eventually(func() error {
		if got := strings.Count(w.read(name), text); got < times {
			return fmt.Errorf("%s has %q %d times, want %d\n%s%s", name, text, got, times, w.read("~/stdout"), w.read("~/stderr"))
		}
		return nil
	}))
}

// save replaces a.ts in one step, so that the compiler sees one change.
func (w watching) save(code string) {
	w.p.Write("~/a.ts", code)
	must(w.t, w.p.Move("~/a.ts", "src/a.ts"))
}

func (w watching) end(signal syscall.Signal) int {
	must(w.t, w.cmd.Process.Signal(signal))
	_ = w.cmd.Wait()
	return w.cmd.ProcessState.ExitCode()
}

func watchedProject(t *testing.T, ts editor.TypeScript) *editor.Project {
	return editor.NewProject(t, ts, files{
		"tsconfig.json": config(`, "rootDir": "src", "outDir": "dist"`, `, "include": ["src"]`),
		"src/a.ts":      goodCode,
		"note":          "#!/bin/sh\necho \"$1\" >> ~/notes\n",
		// The shell stays between, as npm does, and the server takes a while to let go of its port.
		"serve": "#!/bin/sh\nnode server.js \"$@\"\nexit\n",
		"server.js": `const server = require("net").createServer((c) => c.end(String(require("./dist/a.js").n)));
			process.on("SIGTERM", () => process.argv[3] === "stubborn" || setTimeout(process.exit, 200));
			server.listen(process.argv[2], "127.0.0.1", () => console.log("listening"));`,
	})
}

func freePort(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer listener.Close()
	return fmt.Sprint(listener.Addr().(*net.TCPAddr).Port)
}

// served returns what the server on a port says, or "" if there is none.
func served(port string) string {
	conn, err := net.DialTimeout("tcp", "127.0.0.1:"+port, time.Minute)
	if err != nil {
		return ""
	}
	defer conn.Close()
	answer, _ := io.ReadAll(conn)
	return string(answer)
}

func TestWatchRestartsAServer(t *testing.T) {
	forEachCompiler(t, func(t *testing.T, ts editor.TypeScript) {
		p, port := watchedProject(t, ts), freePort(t)
		p.Env = append(p.Env, "LC_ALL=ko_KR.UTF-8")
		w := startWatching(t, p, p.Command("watch", "--onsuccess", "./serve "+port, "--noClear",
			"--onFirstSuccess", "./note first", "--onFailure", "./note 'it failed'", "--killTimeoutMs", "60000"))
		w.await("~/stdout", "listening", 1)
		equal(t, served(port), "1")

		w.save("export const n: number = 2;")
		w.await("~/stdout", "listening", 2)
		equal(t, served(port), "2")

		w.save(badCode)
		w.await("~/notes", "it failed", 1)
		equal(t, served(port), "")

		w.save(goodCode)
		w.await("~/stdout", "listening", 3)
		equal(t, w.end(syscall.SIGINT), 130)
		equal(t, served(port), "")
		equal(t, strings.Count(w.read("~/notes"), "first"), 1)
		equal(t, w.read("~/stderr"), "")
		if contains(t, w.read("~/stdout"), "-----", "src/a.ts(1,14): error TS2322"); strings.Contains(w.read("~/stdout"), "\x1b") {
			t.Errorf("escape sequences under --noClear: %q", w.read("~/stdout"))
		}
	})
}

func TestWatchKillsAStubbornHook(t *testing.T) {
	p, port := watchedProject(t, editor.TS7), freePort(t)
	w := startWatching(t, p, p.Command("watch", "--onSuccess", "./serve "+port+" stubborn", "--killTimeoutMs", "100", "--locale", "ja"))
	w.await("~/stdout", "listening", 1)
	w.save("export const n: number = 2;")
	w.await("~/stdout", "listening", 2)
	equal(t, served(port), "2")
	w.end(syscall.SIGKILL)
	must(t, editor.Eventually(func() error {
		if served(port) != "" {
			return fmt.Errorf("the hook outlived tsferry")
		}
		return nil
	}))
}

func TestWatchOnce(t *testing.T) {
	p := watchedProject(t, editor.TS7)
	once := func(status int, more ...string) (editor.Output, []string) {
		t.Helper()
		p.Write("~/notes", "")
		args := []string{"watch", "--noWatch"}
		for _, name := range []string{"CompilationStarted", "CompilationComplete", "FirstSuccess", "Success", "Failure", "Emit"} {
			args = append(args, "--on"+name, "./note "+name)
		}
		out := run(t, p, status, append(args, more...)...)
		notes, err := p.Read("~/notes")
		must(t, err)
		return out, slices.Sorted(strings.FieldsSeq(notes))
	}
	out, ran := once(0, "--events", "--signalEmittedFiles")
	equal(t, ran, []string{"CompilationComplete", "CompilationStarted", "Emit", "FirstSuccess", "Success"})
	equal(t, out, editor.Output{Stdout: `{"event":"started"}
{"event":"file_emitted","path":"` + p.Path("dist/a.js") + `"}
{"event":"first_success"}
{"event":"success"}
{"event":"exit","code":0}
`})
	out, _ = once(0, "--listEmittedFiles", "--compiler", "typescript/bin/tsc")
	equal(t, out.Stdout, "TSFILE: "+p.Path("dist/a.js")+"\n")
	out, _ = once(2, "--onSuccess", "no-such-program")
	contains(t, out.Stderr, "cannot run the success hook", "no-such-program")

	p.Write("src/a.ts", badCode)
	out, ran = once(2, "--silent")
	equal(t, ran, []string{"CompilationComplete", "CompilationStarted", "Failure"})
	equal(t, out.Stdout, "")

	p.Write("fake.js", "console.log(...process.execArgv, ...process.argv.slice(2)); process.exit(7)")
	out, _ = once(7, "--compiler", "./fake", "--maxNodeMem", "256", "-p", "x")
	equal(t, out.Stdout, "--max-old-space-size=256 -p x\n")
	equal(t, run(t, p, 7, "watch", "--compileCommand", "node fake.js own").Stdout, "own --watch\n")
	contains(t, run(t, p, 9, "watch", "--compiler", "gone/tsc").Stderr, "gone/tsc")
}

func TestWatchTalksToANodeParent(t *testing.T) {
	p := watchedProject(t, editor.TS7)
	p.Write("hook.js", `console.log("hook", typeof process.send)`)
	p.Write("parent.js", `const child = require("child_process").spawn(process.argv[2],
			["watch", "--silent", "--signalEmittedFiles", "--onSuccess", "node hook.js", "--onFailure", "./note failure", "--onEmit", "./note emit"],
			{stdio: ["ignore", "inherit", "inherit", "ipc"]});
		child.on("message", (message) => console.log(message));
		process.on("SIGUSR2", () => ["run-on-failure-command", {}, "run-on-success-command"].forEach((message) => child.send(message)));
		process.on("SIGTERM", () => child.kill());`)
	parent := exec.Command("node", "parent.js", editor.Binary(t))
	parent.Dir, parent.Env = p.Root, p.Env
	w := startWatching(t, p, parent)
	defer w.end(syscall.SIGTERM)
	w.await("~/stdout", "hook undefined", 1)
	w.await("~/stdout", "\nsuccess", 1)
	w.await("~/notes", "emit", 1)
	must(t, parent.Process.Signal(syscall.SIGUSR2))
	w.await("~/stdout", "hook undefined", 2)
	equal(t, w.read("~/notes"), "emit\n")
	equal(t, strings.ReplaceAll(w.read("~/stdout"), "hook undefined\n", ""),
		"started\nfile_emitted:"+filepath.Join(p.Root, "dist/a.js")+"\nfirst_success\nsuccess\n")
	w.save(badCode)
	w.await("~/stdout", "compile_errors", 1)
}
