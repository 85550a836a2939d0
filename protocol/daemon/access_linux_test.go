package daemon

import (
	"errors"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tsferry/tsferry/internal/proc"
)

func TestTokenFileMustBePrivate(t *testing.T) {
	path := writeToken(t, sampleToken)
	if err := os.Chmod(path, 0o640); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadToken(path); err == nil || !strings.Contains(err.Error(), "chmod 600") {
		t.Errorf("got %v", err)
	}
}

func TestHomeIsNeverALinkAndAlwaysHasRoom(t *testing.T) {
	runtime, err := os.MkdirTemp("", "run")
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(runtime)
	deep := filepath.Join(runtime, strings.Repeat("x", 100))
	if err := errors.Join(os.Mkdir(deep, 0o700), os.Symlink(deep, filepath.Join(runtime, "tsferry"))); err != nil {
		t.Fatal(err)
	}
	if _, err := FindHome(proc.Env{"XDG_RUNTIME_DIR=" + runtime}); err == nil || !strings.Contains(err.Error(), "link") {
		t.Errorf("a link gave %v", err)
	}
	home := Home(homePath(proc.Env{"XDG_RUNTIME_DIR=" + deep}))
	if address, err := home.Shared(os.Args[0]); err != nil || len(address.Socket) > maxSocketPath || string(home) == homePath(nil) {
		t.Errorf("a deep directory gave %v, %v", address, err)
	}
	if got := homePath(proc.Env{"XDG_RUNTIME_DIR=" + runtime + "/absent", "TMPDIR=" + runtime}); filepath.Dir(got) != runtime {
		t.Errorf("a missing directory gave %s", got)
	}
}

func TestPeerThatHasClosedIsNobody(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	client, err := net.Dial("tcp", listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	conn, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	if err := errors.Join(checkPeer(conn), client.Close()); err != nil {
		t.Fatal(err)
	}
	if user, err := peerUser(conn); err == nil {
		t.Errorf("the closed socket passes for user %d", user)
	}
}
