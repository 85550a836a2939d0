//go:build unix

package daemon

import (
	"context"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

const (
	errRefused = syscall.ECONNREFUSED
	sharedTemp = "/tmp"
	// inheritedFiles bounds the search for descriptors that an editor left open to us.
	inheritedFiles = 1024
)

func ours(info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && int(stat.Uid) == os.Geteuid()
}

func openToOthers(info fs.FileInfo) bool { return info.Mode().Perm()&0o077 != 0 }

// listenPrivately leaves no moment in which the socket is open to others. The
// mask is the whole process's, which has no session yet.
func listenPrivately(path string) (*net.UnixListener, error) {
	defer syscall.Umask(syscall.Umask(0o177))
	return net.ListenUnix("unix", &net.UnixAddr{Name: path})
}

// lockDirectory keeps two processes from both finding a socket dead, and one of
// them from removing what the other has bound since. Anyone can hold the lock
// of a directory like /tmp, so it goes on without after a while.
func lockDirectory(dir string) (unlock func()) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	lock := flock.New(dir, flock.SetFlag(os.O_RDONLY))
	_, _ = lock.TryLockContext(ctx, pollInterval)
	return func() { _ = lock.Close() }
}

// startDetached starts a process that outlives the editor and holds none of its files open.
func startDetached(cmd *exec.Cmd) (*exec.Cmd, error) {
	for fd := 3; fd < inheritedFiles; fd++ {
		syscall.CloseOnExec(fd)
	}
	cmd.Dir, cmd.SysProcAttr = "/", &syscall.SysProcAttr{Setsid: true}
	return cmd, cmd.Start()
}

// withDescriptor runs ask on a connection's file descriptor.
func withDescriptor(conn syscall.Conn, ask func(fd int) (int, error)) (answer int, err error) {
	raw, err := conn.SyscallConn()
	if err != nil {
		return 0, err
	}
	if failed := raw.Control(func(fd uintptr) { answer, err = ask(int(fd)) }); failed != nil {
		return 0, failed
	}
	return answer, err
}
