package e2e

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tsferry/tsferry/e2e/editor"
)

var sharedEditor = editor.Options{Shared: true}

func daemonProject(t *testing.T, ts editor.TypeScript) *editor.Project {
	t.Helper()
	t.Parallel()
	p := editor.NewProject(t, ts, map[string]string{
		"tsconfig.json": editor.TSConfig,
		"lib.ts":        "export const «owner»owner = «name:\"disk\"»;\n«libTail»",
		"main.ts":       "import { owner } from './lib';\nexport const «mine»mine = owner;\n«tail»",
	})
	p.StopDaemonAtEnd()
	return p
}

type daemonStatus struct {
	Pid       int
	Editors   int
	Addresses []string
	Projects  []struct {
		Label    string
		Sessions int `json:"session_count"`
		TSServer struct {
			Semantic int `json:"semantic_pid"`
		}
	}
}

func listDaemons(t *testing.T, p *editor.Project) []daemonStatus {
	t.Helper()
	out := p.Run("status", "--json")
	var report struct{ Daemons []daemonStatus }
	if err := json.Unmarshal([]byte(out.Stdout), &report); err != nil || out.Code != 0 {
		t.Fatalf("status: %v, %+v", err, out)
	}
	return report.Daemons
}

func onlyDaemon(t *testing.T, p *editor.Project) daemonStatus {
	t.Helper()
	daemons := listDaemons(t, p)
	if len(daemons) != 1 {
		t.Fatalf("want one daemon, got %+v", daemons)
	}
	return daemons[0]
}

// awaitDaemon waits until the report on the only daemon matches a pattern.
func awaitDaemon(t *testing.T, p *editor.Project, pattern string) {
	t.Helper()
	must(t, editor.Eventually(func() error {
		return editor.Match(editor.JSON(p.Run("status", "--json").Stdout), editor.JSON(`{"daemons": [`+pattern+`]}`))
	}))
}

func killDaemon(t *testing.T, pid int) {
	t.Helper()
	children := procDescendants(pid)
	must(t, syscall.Kill(pid, syscall.SIGKILL))
	awaitDead(t, append(children, pid)...)
}

// runDaemon starts a daemon in the foreground, and returns the first address that it prints.
func runDaemon(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	stderr, err := cmd.StderrPipe()
	must(t, err)
	must(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		_ = cmd.Wait()
	})
	line, _ := bufio.NewReader(stderr).ReadString('\n')
	_, address, listening := strings.Cut(strings.TrimSpace(line), " is listening on ")
	if !listening {
		t.Fatalf("the daemon said %q", line)
	}
	go func() { _, _ = io.Copy(io.Discard, stderr) }()
	return address
}

func dialDaemon(t *testing.T, address string) net.Conn {
	t.Helper()
	network := "tcp"
	if strings.HasPrefix(address, "/") {
		network = "unix"
	}
	conn, err := net.Dial(network, address)
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

// tellDaemon sends bytes, and returns all that comes back before the daemon ends the connection.
func tellDaemon(t *testing.T, address, data string) string {
	t.Helper()
	conn := dialDaemon(t, address)
	must(t, conn.SetDeadline(time.Now().Add(editor.Timeout)))
	_, _ = io.WriteString(conn, data)
	answer, err := io.ReadAll(conn)
	if timeout, ok := err.(net.Error); ok && timeout.Timeout() { //nolint:errorlint // ReadAll does not wrap.
		t.Fatalf("the connection stays open after %q", data)
	}
	return string(answer)
}

func expectRun(t *testing.T, p *editor.Project, code int, text string, args ...string) {
	t.Helper()
	if out := p.Run(args...); out.Code != code || !strings.Contains(out.Stdout+out.Stderr, text) {
		t.Errorf("tsferry %q gave %+v; want status %d and %q", args, out, code, text)
	}
}

// claimOwner gives lib.ts unsaved text by which an answer shows whose it is.
func claimOwner(e *editor.Editor, name string) {
	e.Edit("name", fmt.Sprintf("%q", name))
}
