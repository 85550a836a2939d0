package e2e

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

var bareInitialize = string(editor.Frame(`{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}`))

func TestDaemonReplacesOnlyADeadSocket(t *testing.T) {
	p := daemonProject(t, editor.NoTypeScript)
	p.Write("~/notes", "precious")
	p.Symlink("~/notes", "~/link")
	for _, name := range []string{"~/notes", "~/link", "~/"} {
		expectRun(t, p, 2, "is not a socket", "daemon", "--socket", p.Path(name))
	}
	awaitFile(t, p, "~/link", "precious")
	expectRun(t, p, 2, "103 bytes", "daemon", "--socket", p.Path("~/"+strings.Repeat("x", 100)))

	path := p.Path("~/new folder/é.sock")
	first := p.Command("daemon", "--socket="+path)
	runDaemon(t, first)
	for name, want := range map[string]fs.FileMode{path: 0o600, filepath.Dir(path): 0o700, p.Getenv("XDG_RUNTIME_DIR") + "/tsferry": 0o700} {
		if info, err := os.Stat(name); err != nil || info.Mode().Perm() != want {
			t.Errorf("%s: %v, %v; want mode %v", name, info, err, want)
		}
	}
	expectRun(t, p, 2, "already listening", "daemon", "--socket", path)
	killDaemon(t, first.Process.Pid)

	second := p.Command()
	second.Env = append(second.Env, "TS_BRIDGE_DAEMON=yes", "TS_BRIDGE_DAEMON_SOCKET="+path, "TS_BRIDGE_DAEMON_IDLE_TTL=2h")
	editor.Start(t, p, editor.Options{Conn: dialDaemon(t, runDaemon(t, second))}).Quit()
	awaitDaemon(t, p, fmt.Sprintf(`{"pid": %d}`, second.Process.Pid))
	expectRun(t, p, 0, "Stopped", "stop", "--socket", path)
	must(t, second.Wait())
	expectRun(t, p, 2, path, "status", "--socket", path)
}

func TestDaemonRefusesBadOptions(t *testing.T) {
	p := daemonProject(t, editor.NoTypeScript)
	for args, want := range map[string]string{
		"daemon --listen 127.0.0.1:0 --socket s": "cannot be used together",
		"daemon --listen 7007":                   "not an IP address and port",
		"daemon --idle-ttl soon":                 "whole seconds",
		"daemon --max-warm -1":                   "0 or more",
		"daemon --max-connections 0":             "above 0",
		"daemon --socket s --token-file absent":  "absent",
		"--idle-ttl 1":                           "need --shared",
		"--shared --token-file t":                "needs --connect",
		"--socket=0":                             "not a port",
		"--node-ipc":                             "NODE_CHANNEL_FD",
	} {
		expectRun(t, p, 2, want, strings.Fields(args)...)
	}
	p.Env = append(p.Env, "TS_BRIDGE_DAEMON=perhaps")
	expectRun(t, p, 2, `not "perhaps"`)
	expectRun(t, p, 0, "", "--stdio")
	p.Env = append(p.Env, "TS_BRIDGE_DAEMON=off", "TS_BRIDGE_DAEMON_IDLE_TTL=soon")
	expectRun(t, p, 0, "")
	p.Env = append(p.Env, "TS_BRIDGE_DAEMON=1")
	expectRun(t, p, 2, "TS_BRIDGE_DAEMON_IDLE_TTL")
}

func TestDaemonDropsWhatIsNoEditor(t *testing.T) {
	p := daemonProject(t, editor.NoTypeScript)
	address := runDaemon(t, p.Command("daemon", "--listen", "127.0.0.1:0", "--max-connections", "2", "--initialize-timeout", "3s"))
	first := editor.Start(t, p, editor.Options{Conn: dialDaemon(t, address)})
	for _, data := range []string{
		fmt.Sprintf("POST / HTTP/1.1\r\nContent-Length: %d\r\n\r\n%s", len(bareInitialize), bareInitialize),
		"Content-Length / HTTP/1.1\r\n" + bareInitialize,
	} {
		if answer := tellDaemon(t, address, data); answer != "" {
			t.Errorf("%q was answered with %q", data, answer)
		}
	}
	dialDaemon(t, address) // One that says nothing keeps no other waiting.
	must(t, editor.Match(tellDaemon(t, address, string(editor.Frame(`{"id":1,"method":"shutdown"}`))), "~initialize must come first"))
	tellDaemon(t, address, "Content-Length: 9\r\n")
	awaitDaemon(t, p, `{"editors": 1}`)

	editor.Start(t, p, editor.Options{Args: []string{"--connect", address}})
	must(t, editor.Match(tellDaemon(t, address, bareInitialize), "~--max-connections"))
	awaitDaemon(t, p, `{"editors": 2}`)
	first.Quit()
	awaitDaemon(t, p, `{"editors": 1}`)
	editor.Start(t, p, editor.Options{Conn: dialDaemon(t, address)})
}

func TestDaemonsPortAdmitsOnlyItsUser(t *testing.T) {
	if os.Geteuid() != 0 {
		if os.Getenv("CI") != "" {
			t.Fatal("CI must run as root, which alone can run a client as another user")
		}
		t.Skip("only root can run a client as another user")
	}
	p := daemonProject(t, editor.NoTypeScript)
	_, port, _ := net.SplitHostPort(runDaemon(t, p.Command("daemon", "--listen", "localhost:0")))
	for user, want := range map[uint32]string{0: "Content-Length", 65534: ""} {
		client := exec.Command("/bin/bash", "-c", `exec 3<>/dev/tcp/127.0.0.1/$0 || exit 9; printf %s "$1" >&3; head -c 14 <&3; true`, port, bareInitialize)
		client.Dir, client.SysProcAttr = "/", &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: user, Gid: user}}
		// The refusal may break the client's pipe, which bash dies of.
		if answer, err := client.Output(); string(answer) != want || client.ProcessState == nil || client.ProcessState.ExitCode() == 9 {
			t.Errorf("user %d got %q, %v; want %q", user, answer, err, want)
		}
	}
}

func TestDaemonWithAToken(t *testing.T) {
	const token = "0123456789abcdef"
	p := daemonProject(t, editor.NoTypeScript)
	right, wrong := p.Path("~/right"), p.Path("~/wrong")
	must(t, errors.Join(os.WriteFile(right, []byte(token+"\n"), 0o600), os.WriteFile(wrong, []byte(token+"0"), 0o600)))
	address := runDaemon(t, p.Command("daemon", "--listen", "127.0.0.1:0", "--token-file", right))

	must(t, editor.Match(tellDaemon(t, address, bareInitialize), "~token is missing or wrong"))
	expectRun(t, p, 2, "token is missing or wrong", "stop", "--listen", address, "--token-file", wrong)
	refused := editor.Start(t, p, editor.Options{Args: []string{"--connect", address, "--token-file", wrong}, NoHandshake: true})
	mustFail(t, refused.Handshake(), "token is missing or wrong")

	plain := editor.Start(t, p, editor.Options{Conn: dialDaemon(t, address), InitOptions: `{"daemonToken": "` + token + `"}`})
	editor.Start(t, p, editor.Options{Args: []string{"--connect", address, "--token-file", right}})
	expectRun(t, p, 0, "2 editors", "status", "--listen", address, "--token-file", right)
	if shown := plain.Shown(); strings.Contains(shown, "daemonToken") {
		t.Errorf("the token was taken for a setting: %s", shown)
	}
}
