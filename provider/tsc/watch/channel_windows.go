package watch

import (
	"errors"
	"os"

	"github.com/tsferry/tsferry/internal/proc"
)

// OpenChannel fails if a Node parent gave this process an IPC channel, which on
// Windows has libuv's own framing.
func OpenChannel(env proc.Env) (*os.File, error) {
	if env.Get(channelVariable) != "" {
		return nil, errors.New("an IPC channel is not supported on Windows; read --events in its place")
	}
	return nil, nil
}
