package transport

import (
	"errors"
	"io"
	"os"

	"golang.org/x/sys/windows"

	"github.com/tsferry/tsferry/internal/proc"
)

func alive(pid int) bool {
	process, err := windows.OpenProcess(windows.SYNCHRONIZE, false, uint32(pid))
	if err != nil {
		return errors.Is(err, windows.ERROR_ACCESS_DENIED)
	}
	defer func() { _ = windows.CloseHandle(process) }()
	state, _ := windows.WaitForSingleObject(process, 0)
	return state != windows.WAIT_OBJECT_0
}

// Pipe connects to an editor that listens on a named pipe.
func Pipe(path string) (io.ReadWriteCloser, error) {
	// Without the flag, a read under way would hold up every write.
	return os.OpenFile(path, os.O_RDWR|windows.O_FILE_FLAG_OVERLAPPED, 0)
}

// NodeIPC fails: on Windows the channel has a framing that is private to Node.
func NodeIPC(proc.Env) (io.ReadWriteCloser, error) {
	return nil, errors.New("it is not available on Windows; use --stdio or --socket")
}

// Stdio is standard input and output.
func Stdio() io.ReadWriteCloser { return stdio{os.Stdin, os.Stdout} }
