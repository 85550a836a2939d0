package e2e

import (
	"fmt"
	"io"
	"net"
	"os/exec"
	"testing"
	"time"

	"github.com/tsferry/tsferry/e2e/editor"
)

// pipesOf starts a command and gives its standard input and output as a connection.
func pipesOf(t *testing.T, cmd *exec.Cmd) io.ReadWriteCloser {
	t.Helper()
	in, err := cmd.StdinPipe()
	must(t, err)
	out, err := cmd.StdoutPipe()
	must(t, err)
	startUntilEnd(t, cmd)
	return struct {
		io.Reader
		io.WriteCloser
	}{out, in}
}

func startUntilEnd(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	must(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
}

// nodeParent starts its arguments with an IPC channel, and joins that to its own standard input and output.
const nodeParent = `
const child = require("child_process").spawn(process.argv[1], process.argv.slice(2), { stdio: ["ignore", "ignore", "inherit", "ipc"] });
child.on("message", message => {
  const body = JSON.stringify(message);
  process.stdout.write("Content-Length: " + Buffer.byteLength(body) + "\r\n\r\n" + body);
});
child.on("exit", code => process.exit(code));
let held = Buffer.alloc(0);
process.stdin.on("data", data => {
  held = Buffer.concat([held, data]);
  for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(held.toString("latin1", 0, 40))); ) {
    const end = header[0].length + Number(header[1]);
    if (held.length < end) break;
    child.send(JSON.parse(held.subarray(header[0].length, end)));
    held = held.subarray(end);
  }
});`

func TestChannelsOtherThanStdio(t *testing.T) {
	accept := func(t *testing.T, p *editor.Project, network, address string, args func(net.Addr) []string) io.ReadWriteCloser {
		listener, err := net.Listen(network, address)
		must(t, err)
		defer listener.Close()
		defer time.AfterFunc(editor.Timeout, func() { _ = listener.Close() }).Stop()
		startUntilEnd(t, p.Command(args(listener.Addr())...))
		conn, err := listener.Accept()
		must(t, err)
		return conn
	}
	for name, open := range map[string]func(*testing.T, *editor.Project) io.ReadWriteCloser{
		"node-ipc": func(t *testing.T, p *editor.Project) io.ReadWriteCloser {
			cmd := exec.Command("node", "-e", nodeParent, "--", editor.Binary(t), "--node-ipc")
			cmd.Env = p.Env
			return pipesOf(t, cmd)
		},
		"socket": func(t *testing.T, p *editor.Project) io.ReadWriteCloser {
			return accept(t, p, "tcp", "127.0.0.1:0", func(at net.Addr) []string { return []string{fmt.Sprint("--socket=", at.(*net.TCPAddr).Port)} })
		},
		"pipe": func(t *testing.T, p *editor.Project) io.ReadWriteCloser {
			return accept(t, p, "unix", p.Path("~/pipe"), func(at net.Addr) []string { return []string{"--shared", "--pipe", at.String()} })
		},
	} {
		t.Run(name, func(t *testing.T) {
			// Only tsserver, being Node, could be led astray by what is left of Node's channel.
			ts := editor.TS7
			if name == "node-ipc" {
				ts = editor.TS60
			}
			p := daemonProject(t, ts)
			e := editor.Start(t, p, editor.Options{Conn: open(t, p)})
			e.Open("lib.ts")
			claimOwner(e, "é")
			e.Edit("libTail", "\nmissing;")
			e.AwaitErrors("lib.ts", 2304)
		})
	}
}

func TestServerEndsWithItsClientProcess(t *testing.T) {
	p := daemonProject(t, editor.NoTypeScript)
	client := exec.Command("sleep", "600")
	startUntilEnd(t, client)
	args := []string{fmt.Sprint("--clientProcessId=", client.Process.Pid)}
	direct, forwarded := editor.Start(t, p, editor.Options{Args: args}), editor.Start(t, p, editor.Options{Args: args, Shared: true})
	must(t, client.Process.Kill())
	_ = client.Wait()
	direct.AwaitExit()
	forwarded.AwaitExit()
	awaitDaemon(t, p, `{"editors": 0}`)

	// From inside a container the editor's process cannot be seen at all.
	editor.Start(t, p, editor.Options{Args: args}).Quit()
}
