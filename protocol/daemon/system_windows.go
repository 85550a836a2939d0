package daemon

import (
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"

	"golang.org/x/sys/windows"
)

const errRefused = windows.WSAECONNREFUSED

var sharedTemp = os.TempDir()

// Windows has no owner or mode bits to check: a file has the access list of its folder.

func ours(fs.FileInfo) bool { return true }

func openToOthers(fs.FileInfo) bool { return false }

func listenPrivately(path string) (*net.UnixListener, error) {
	return net.ListenUnix("unix", &net.UnixAddr{Name: path})
}

// lockDirectory does nothing, as Windows locks only files. Forwarders still start daemons one at a time.
func lockDirectory(string) (unlock func()) { return func() {} }

// startDetached starts a process that outlives the editor, and its job object where that allows it.
func startDetached(cmd *exec.Cmd) (*exec.Cmd, error) {
	start := func(flags uint32) (*exec.Cmd, error) {
		attempt := exec.Command(cmd.Path, cmd.Args[1:]...)
		attempt.Dir, attempt.Env, attempt.Stderr = filepath.Dir(cmd.Path), cmd.Env, cmd.Stderr
		attempt.SysProcAttr = &syscall.SysProcAttr{CreationFlags: flags | windows.CREATE_NO_WINDOW | windows.CREATE_NEW_PROCESS_GROUP}
		return attempt, attempt.Start()
	}
	if started, err := start(windows.CREATE_BREAKAWAY_FROM_JOB); err == nil {
		return started, nil
	}
	return start(0)
}
