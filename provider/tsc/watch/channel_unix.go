//go:build unix

package watch

import (
	"fmt"
	"os"
	"strconv"
	"syscall"

	"github.com/tsferry/tsferry/internal/proc"
)

// OpenChannel returns the IPC channel that a Node parent gave this process, or nil.
func OpenChannel(env proc.Env) (*os.File, error) {
	fd, err := strconv.Atoi(env.Get(channelVariable))
	if err != nil {
		return nil, nil
	}
	// The variable may have been inherited without the channel.
	var info syscall.Stat_t
	if syscall.Fstat(fd, &info) != nil || info.Mode&syscall.S_IFMT != syscall.S_IFSOCK {
		return nil, nil
	}
	syscall.CloseOnExec(fd)
	if mode := env.Get(modeVariable); mode != "" && mode != "json" {
		return nil, fmt.Errorf("the IPC channel uses %s serialization, and only json is supported", mode)
	}
	return os.NewFile(uintptr(fd), "ipc"), nil
}
