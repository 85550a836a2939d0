package daemon

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"net"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/protocol"
)

const (
	// farewellTime bounds a last write to a peer that may have stopped reading.
	farewellTime = time.Second
	// logBacklog is how many lines wait for a slow forwarder before more are dropped.
	logBacklog = 1024
)

// visitor is a connection that has been admitted.
type visitor struct {
	conn net.Conn
	in   *bufio.Reader
	// first and body are the message that it opened with.
	first message
	body  []byte
}

func (v *visitor) Close() { _ = v.conn.Close() }

// send is one write, which the connection never interleaves with the session's.
func (v *visitor) send(m message) {
	_, _ = v.conn.Write(m.frame()) // Whoever reads the connection notices its end.
}

func (v *visitor) sendLast(m message) {
	_ = v.conn.SetWriteDeadline(time.Now().Add(farewellTime))
	v.send(m)
}

func (v *visitor) reply(result any) { v.sendLast(message{ID: v.first.ID, Result: encode(result)}) }

func (v *visitor) refuse(cause error) {
	v.sendLast(failure(v.first.ID, engine.CodeRequestFailed, cause.Error()))
	v.Close()
}

// serve runs the session of an editor, or of the forwarder that speaks for one.
func (v *visitor) serve(ctx context.Context, server *protocol.Server, origin protocol.Origin) {
	stream := &sessionStream{Reader: v.in, Writer: v.conn, close: v.Close}
	if v.first.Method != methodAttach {
		stream.Reader = io.MultiReader(bytes.NewReader(rpc.AppendFrame(nil, v.body)), v.in)
		_ = server.Serve(ctx, stream, origin) // The exit status is a process's, and this editor started none.
		return
	}
	var hello greeting
	if err := decode(v.first.Params, &hello); err != nil {
		v.refuse(err)
		return
	}
	if hello.Env != nil {
		origin.Env, origin.Dir = make([]string, len(hello.Env)), string(hello.Dir)
		for i, entry := range hello.Env {
			origin.Env[i] = string(entry)
		}
	}
	v.send(message{ID: v.first.ID, Result: null})
	if level, err := zerolog.ParseLevel(hello.LogLevel); err == nil && level != zerolog.NoLevel {
		relaying, stop := context.WithCancel(ctx)
		defer stop()
		origin.Log = new(server.Log.Output(v.relayLog(relaying)).Level(level))
	}
	stream.close = func() {
		if ctx.Err() != nil {
			v.sendLast(message{Method: methodStopping})
		}
		v.Close()
	}
	_ = server.Serve(ctx, stream, origin) // The forwarder knows the exit status itself.
}

type sessionStream struct {
	io.Reader
	io.Writer
	close func()
}

func (s *sessionStream) Close() error {
	s.close()
	return nil
}

// logRelay never blocks: a session also logs while it holds what other editors need.
type logRelay chan []byte

func (r logRelay) Write(line []byte) (int, error) {
	select {
	case r <- slices.Clone(line):
	default:
	}
	return len(line), nil
}

// relayLog gives a session's log to its forwarder, so that it appears where the editor shows it.
func (v *visitor) relayLog(ctx context.Context) logRelay {
	relay := make(logRelay, logBacklog)
	go func() {
		for {
			select {
			case line := <-relay:
				v.send(message{Method: methodLog, Params: line})
			case <-ctx.Done():
				return
			}
		}
	}()
	return relay
}
