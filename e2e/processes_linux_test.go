package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

// enginePids asks the server which processes it runs; 0 is none.
func enginePids(e *editor.Editor) (syntax, semantic int) {
	var status struct {
		Projects []struct {
			TSServer struct {
				Syntax   int `json:"syntax_pid"`
				Semantic int `json:"semantic_pid"`
			} `json:"tsserver"`
		} `json:"projects"`
	}
	e.Call("ts-bridge/status", struct{}{}, &status)
	if len(status.Projects) == 0 {
		return 0, 0
	}
	return status.Projects[0].TSServer.Syntax, status.Projects[0].TSServer.Semantic
}

func signalSemantic(t *testing.T, e *editor.Editor, signal syscall.Signal) (pid int) {
	t.Helper()
	if _, pid = enginePids(e); pid == 0 {
		t.Fatal("no semantic process runs")
	}
	if err := syscall.Kill(pid, signal); err != nil {
		t.Fatal(err)
	}
	return pid
}

// procState gives the fields of /proc/PID/stat that follow the name, or nil once the process is gone.
func procState(pid int) []string {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if err != nil {
		return nil
	}
	return strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
}

func procArguments(pid int) string {
	line, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
	return strings.ReplaceAll(string(line), "\x00", " ")
}

// procDescendants includes zombies.
func procDescendants(pid int) (found []int) {
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for _, field := range strings.Fields(string(children)) {
			child, _ := strconv.Atoi(field)
			found = append(append(found, child), procDescendants(child)...)
		}
	}
	return found
}

// awaitDead takes an orphan that nobody has reaped for dead: a container may have no init.
func awaitDead(t *testing.T, pids ...int) {
	t.Helper()
	for _, pid := range pids {
		must(t, editor.Eventually(func() error {
			if state := procState(pid); state != nil && state[0] != "Z" {
				return fmt.Errorf("process %d lives on: %s", pid, procArguments(pid))
			}
			return nil
		}))
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mustHover(t *testing.T, e *editor.Editor, marker, want string) {
	t.Helper()
	if got, err := e.Hover(e.At(marker)); err != nil || !strings.Contains(got, want) {
		t.Fatalf("hover at %s = %q, %v; want %q", marker, got, err, want)
	}
}

func mustFail(t *testing.T, err error, want ...string) {
	t.Helper()
	for _, part := range want {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("got error %v; want one with %q", err, part)
		}
	}
}
