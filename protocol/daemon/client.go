package daemon

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"time"

	"github.com/rs/zerolog"

	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/protocol"
)

const (
	// answerTime is how long a daemon may take to answer a connection's first message.
	answerTime = 15 * time.Second
	// stopTime is how long it may take to end its engines.
	stopTime = time.Minute
)

// Client reaches one daemon.
type Client struct {
	Address Address
	Token   string
}

// Link is a session's stream. CloseWrite ends its input and leaves its output to be read.
type Link interface {
	io.ReadWriteCloser
	CloseWrite() error
}

type socketLink struct {
	net.Conn
	in *bufio.Reader
}

func (l socketLink) Read(p []byte) (int, error) { return l.in.Read(p) }

func (l socketLink) CloseWrite() error { return l.Conn.(Link).CloseWrite() }

// refusal is a daemon's own word that it will not serve us.
type refusal string

func (r refusal) Error() string { return string(r) }

// open connects, sends the first request and decodes its result.
func (c Client) open(method string, hello greeting, result any) (socketLink, error) {
	if err := c.Address.check(c.Token); err != nil {
		return socketLink{}, refusal(err.Error())
	}
	conn, err := c.Address.dial(answerTime)
	if err != nil {
		return socketLink{}, err
	}
	link := socketLink{conn, bufio.NewReader(conn)}
	hello.Token = c.Token
	if c.Address.Socket != "" {
		err = checkPeer(conn)
	}
	if err == nil {
		err = link.call(message{ID: ownID, Method: method, Params: encode(hello)}, result)
	}
	// A port's other end has no owner before it is accepted. It has been told no secret.
	if err == nil && c.Address.Socket == "" && c.Token == "" && method == methodAttach {
		err = checkPeer(conn)
	}
	if err != nil {
		_ = conn.Close()
		return socketLink{}, fmt.Errorf("%s: %w", c.Address, err)
	}
	return link, nil
}

func (l socketLink) call(request message, result any) error {
	_ = l.SetDeadline(time.Now().Add(answerTime))
	_, err := l.Write(request.frame())
	var body []byte
	if err == nil {
		body, err = rpc.ReadFrame(l.in, rpc.MaxMessageSize)
	}
	if err != nil {
		return fmt.Errorf("the daemon did not answer: %w", err)
	}
	reply, err := parse(body)
	if err != nil {
		return err
	}
	var failed errorObject
	if decode(reply.Error, &failed) == nil {
		if failed.Message == errStopping.Error() {
			return errStopping
		}
		return refusal(failed.Message)
	}
	_ = l.SetDeadline(time.Time{})
	return decode(reply.Result, result)
}

// Attach opens a session. The origin goes only through a Unix socket: behind a
// port there may be another machine, where it would mean nothing.
func (c Client) Attach(origin protocol.Origin, level zerolog.Level) (Link, error) {
	hello := greeting{LogLevel: level.String()}
	if c.Address.Socket != "" {
		hello.Env, hello.Dir = [][]byte{}, []byte(origin.Dir)
		for _, entry := range origin.Env {
			hello.Env = append(hello.Env, []byte(entry))
		}
	}
	link, err := c.open(methodAttach, hello, new(struct{}))
	if err != nil {
		return nil, err
	}
	return link, nil
}

// Status asks the daemon what it holds.
func (c Client) Status() (status Status, err error) {
	link, err := c.open(methodStatus, greeting{}, &status)
	if err == nil {
		_ = link.Close()
	}
	return status, err
}

// Stop ends the daemon, waits for its engines to end, and returns what it held.
func (c Client) Stop() (status Status, err error) {
	link, err := c.open(methodStop, greeting{}, &status)
	if err != nil {
		return status, err
	}
	defer link.Close()
	_ = link.SetDeadline(time.Now().Add(stopTime))
	if _, err := io.Copy(io.Discard, link); errors.Is(err, os.ErrDeadlineExceeded) {
		return status, fmt.Errorf("daemon %d has not ended after %v", status.Pid, stopTime)
	}
	return status, nil
}
