//go:build unix

package transport

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"os"
	"strconv"
	"syscall"
	"time"

	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/rpc"
)

func alive(pid int) bool { return !errors.Is(syscall.Kill(pid, 0), syscall.ESRCH) }

// Pipe connects to an editor that listens on a Unix socket.
func Pipe(path string) (io.ReadWriteCloser, error) { return net.Dial("unix", path) }

// NodeIPC takes over the channel that Node gives a child, and presents its lines of JSON as LSP frames.
func NodeIPC(env proc.Env) (io.ReadWriteCloser, error) {
	fd, err := strconv.Atoi(env.Get("NODE_CHANNEL_FD"))
	if err != nil || fd < 0 {
		return nil, errors.New("there is no channel: NODE_CHANNEL_FD is not set, so Node did not start tsferry with one")
	}
	if mode := env.Get("NODE_CHANNEL_SERIALIZATION_MODE"); mode != "" && mode != "json" {
		return nil, fmt.Errorf("the channel's serialization must be json, not %s", mode)
	}
	file := os.NewFile(uintptr(fd), "NODE_CHANNEL_FD")
	conn, err := net.FileConn(file)
	if err != nil {
		return nil, err
	}
	_ = file.Close() // conn has a copy that children do not inherit.
	frames, written := io.Pipe()
	c := &nodeChannel{PipeWriter: written, conn: conn, lines: bufio.NewReader(conn), flushed: make(chan struct{})}
	go c.writeLines(frames)
	return c, nil
}

type nodeChannel struct {
	*io.PipeWriter
	conn    net.Conn
	lines   *bufio.Reader
	unread  bytes.Buffer
	flushed chan struct{}
}

func (c *nodeChannel) Read(p []byte) (int, error) {
	for c.unread.Len() == 0 {
		line, err := c.lines.ReadBytes('\n')
		if err != nil {
			return 0, err
		}
		c.unread.Write(rpc.AppendFrame(nil, line))
	}
	return c.unread.Read(p)
}

func (c *nodeChannel) writeLines(frames *io.PipeReader) {
	defer close(c.flushed)
	defer frames.Close()
	for in := bufio.NewReader(frames); ; {
		body, err := rpc.ReadFrame(in, math.MaxInt32)
		if err == nil {
			// In JSON a line feed can only be white space.
			_, err = c.conn.Write(append(bytes.ReplaceAll(body, []byte("\n"), nil), '\n'))
		}
		if err != nil {
			return
		}
	}
}

func (c *nodeChannel) Close() error {
	_ = c.conn.SetWriteDeadline(time.Now().Add(time.Second))
	_ = c.PipeWriter.Close()
	<-c.flushed
	return c.conn.Close()
}

// Stdio is standard input and output. An editor's pipe is read through Go's
// poller: a thread blocked in a read has to wake another for every message.
func Stdio() io.ReadWriteCloser {
	info, err := os.Stdin.Stat()
	if err != nil || info.Mode()&(os.ModeNamedPipe|os.ModeSocket) == 0 || syscall.SetNonblock(syscall.Stdin, true) != nil {
		return stdio{os.Stdin, os.Stdout}
	}
	// Both may be one socket, so output has to learn of the new mode too.
	return stdio{os.NewFile(uintptr(syscall.Stdin), "stdin"), os.NewFile(uintptr(syscall.Stdout), "stdout")}
}
