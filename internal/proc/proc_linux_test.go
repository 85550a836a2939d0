package proc

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"go.uber.org/goleak"
)

// family prints its own id and that of a child, and waits.
const family = `sleep 600 & echo $$ $!; wait`

func TestMain(m *testing.M) {
	if os.Getenv("PROC_TEST_PARENT") != "" {
		cmd := exec.Command("sh", "-c", family)
		cmd.Stdout = os.Stdout
		child, err := Start(cmd)
		if err != nil {
			panic(err)
		}
		dir, _, err := TempDir("it's $HOME *")
		if err != nil {
			panic(err)
		}
		// The watchdog knows of both by now.
		fmt.Fprintln(os.Stderr, dir)
		<-child.Done()
		return
	}
	goleak.VerifyTestMain(m)
}

// startScript runs a script that prints two process ids.
func startScript(t *testing.T, script string) (child *Child, first, second int) {
	t.Helper()
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { reader.Close() })
	defer writer.Close()
	cmd := exec.Command("sh", "-c", script)
	cmd.Stdout = writer
	if child, err = Start(cmd); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(child.Kill)
	first, second = readPids(t, reader)
	return child, first, second
}

func readPids(t *testing.T, r io.Reader) (first, second int) {
	t.Helper()
	if _, err := fmt.Fscan(r, &first, &second); err != nil {
		t.Fatal(err)
	}
	return first, second
}

func living(pid int) bool {
	s, ok := readStat(pid)
	return ok && !s.dead()
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("never happened:", what)
		}
	}
}

func TestKillEndsTheWholeTree(t *testing.T) {
	for name, script := range map[string]string{
		"grandchild":         family,
		"in its own session": `setsid sh -c "echo $$ \$\$; exec sleep 600" & wait`,
		"left by the child":  `sleep 600 & echo $$ $!`,
	} {
		t.Run(name, func(t *testing.T) {
			child, parent, grandchild := startScript(t, script)
			if name == "left by the child" {
				if <-child.Done(); !living(grandchild) {
					t.Error("a background process ended with its parent")
				}
			}
			child.Kill()
			if living(parent) || living(grandchild) {
				t.Errorf("living after Kill: child %t, grandchild %t", living(parent), living(grandchild))
			}
		})
	}
}

func TestNothingIsLeftWhenWeAreKilled(t *testing.T) {
	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), "PROC_TEST_PARENT=1", "TMPDIR="+t.TempDir())
	stdout, _ := cmd.StdoutPipe()
	stderr, _ := cmd.StderrPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	child, grandchild := readPids(t, stdout)
	dir, _ := bufio.NewReader(stderr).ReadString('\n')
	file := filepath.Join(strings.TrimSpace(dir), "file")
	if err := os.WriteFile(file, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(syscall.Kill(-child, syscall.SIGSTOP), cmd.Process.Kill()); err != nil {
		t.Fatal(err)
	}
	_ = cmd.Wait()
	eventually(t, "the end of both", func() bool { return !living(child) && !living(grandchild) })
	eventually(t, "the removal of the temporary folder", func() bool {
		_, err := os.Stat(filepath.Dir(file))
		return errors.Is(err, os.ErrNotExist)
	})
}

func TestTerminateWaitsForDescendantsToFinish(t *testing.T) {
	note := filepath.Join(t.TempDir(), "note")
	child, _, _ := startScript(t, `sh -c 'trap "sleep 0.2; echo > $0; exit" TERM; echo 1 1; while :; do sleep 0.05; done' `+note+` & wait`)
	child.Terminate(time.Minute)
	if _, err := os.Stat(note); err != nil {
		t.Error("the grandchild did not get to clean up:", err)
	}
}

func TestTerminateKillsAfterTheGrace(t *testing.T) {
	child, parent, grandchild := startScript(t, `trap "" TERM; `+family)
	child.Terminate(50 * time.Millisecond)
	if living(parent) || living(grandchild) || !strings.Contains(fmt.Sprint(child.Err()), "killed") {
		t.Errorf("child %t, grandchild %t, error %v", living(parent), living(grandchild), child.Err())
	}
}

func TestCPUTime(t *testing.T) {
	child, _, _ := startScript(t, `echo 1 1; while :; do :; done`)
	eventually(t, "use of the processor", func() bool {
		used, known := child.CPUTime()
		return known && used > 0
	})
	child.Kill()
	if _, known := child.CPUTime(); known {
		t.Error("an ended child has a CPU time")
	}
}

func TestRun(t *testing.T) {
	stdout, stderr, err := Run(t.Context(), exec.Command("sh", "-c", "echo out; echo err >&2; exit 3"), 100)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != 3 || string(stdout) != "out\n" || string(stderr) != "err\n" {
		t.Errorf("got %q, %q, %v", stdout, stderr, err)
	}
	if stdout, _, err = Run(t.Context(), exec.Command("yes"), 100); !errors.Is(err, ErrOutputLimit) || len(stdout) != 100 {
		t.Errorf("endless output gave %d bytes and %v", len(stdout), err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, _, err = Run(ctx, exec.Command("sleep", "600"), 0); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a timeout gave %v", err)
	}
	if _, _, err = Run(t.Context(), exec.Command("/no/such/program"), 0); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a missing program gave %v", err)
	}
}

func TestEnv(t *testing.T) {
	base := Env{"A=1", "AB=2", "A=x=y"}
	changed := base.With("A", "3")
	if base.Get("A") != "x=y" || changed.Get("A") != "3" || changed.Get("AB") != "2" || base.Get("B") != "" {
		t.Errorf("base %q, changed %q", base, changed)
	}

	dir := t.TempDir()
	t.Chdir(dir)
	if err := errors.Join(os.WriteFile("tool", nil, 0o755), os.WriteFile("text", nil, 0o644)); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ path, name, want string }{
		{"/nowhere:" + dir, "tool", filepath.Join(dir, "tool")},
		{dir, "text", ""},
		{dir, "./tool", ""},
		{".:", "tool", ""},
		{"", "sh", ""},
	} {
		if got, _ := (Env{"PATH=" + c.path}).LookPath(c.name); got != c.want {
			t.Errorf("%s on PATH=%s is %q, want %q", c.name, c.path, got, c.want)
		}
	}
}

func TestTailKeepsTheEndInWholeCharacters(t *testing.T) {
	var tail Tail
	fmt.Fprint(&tail, strings.Repeat("é", tailSize))
	fmt.Fprint(&tail, "end")
	if got, want := tail.String(), strings.Repeat("é", tailSize/2-2)+"end"; got != want {
		t.Errorf("kept %d bytes, want %d", len(got), len(want))
	}
}

func TestKeeperKeepsADetachedServerUntilClosed(t *testing.T) {
	dir := t.TempDir()
	cmd := exec.Command("sh", "-c", `setsid sleep 600 >/dev/null 2>&1 & echo $! >new; mv new pid; read -r line`)
	reader, release, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	cmd.Dir, cmd.Stdin = dir, reader
	var server int
	go func() { // the launcher ends once its server has been noticed
		defer release.Close()
		for noticed := false; !noticed && t.Context().Err() == nil; time.Sleep(detachInterval) {
			pid, _ := os.ReadFile(filepath.Join(dir, "pid"))
			guard.mu.Lock()
			noticed = guard.wards[strings.TrimSpace(string(pid))]
			guard.mu.Unlock()
		}
	}()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var keeper Keeper
	defer keeper.Close()
	_, _, _ = keeper.Run(ctx, cmd, 0) // read fails at the end of its input
	pid, _ := os.ReadFile(filepath.Join(dir, "pid"))
	if _, err := fmt.Sscan(string(pid), &server); err != nil || !living(server) {
		t.Fatalf("the server %q did not outlive its launcher", pid)
	}
	if keeper.Close(); living(server) {
		t.Error("the server outlived its keeper")
	}
}
