// Package transport opens the channels other than stdio that an editor can give
// a server it starts. It never listens, and never leaves this machine.
package transport

import (
	"context"
	"fmt"
	"io"
	"net"
	"strconv"
	"time"
)

// processInterval is how often the editor's process is looked for.
const processInterval = time.Second

// Port connects to an editor that listens on loopback.
func Port(port int) (io.ReadWriteCloser, error) {
	if port < 1 || port > 65535 {
		return nil, fmt.Errorf("%d is not a port from 1 to 65535", port)
	}
	return net.Dial("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
}

// WhileAlive returns a context that ends when the process does. One that cannot
// be seen from the start, as from inside a container, is not watched.
func WhileAlive(ctx context.Context, pid int) (watched context.Context, stop context.CancelFunc) {
	ctx, stop = context.WithCancel(ctx)
	if pid <= 0 || !alive(pid) {
		return ctx, stop
	}
	go func() {
		defer stop()
		for alive(pid) {
			select {
			case <-ctx.Done():
				return
			case <-time.After(processInterval):
			}
		}
	}()
	return ctx, stop
}

type stdio struct {
	io.Reader
	io.WriteCloser
}
