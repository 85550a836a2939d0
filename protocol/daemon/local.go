package daemon

import (
	"context"
	"io"

	"github.com/tsferry/tsferry/protocol"
)

// localLink leads to a session in this process.
type localLink struct {
	*io.PipeReader
	input *io.PipeWriter
	end   context.CancelFunc
	ended chan struct{}
}

// ServeLocally starts a session that needs no daemon.
func ServeLocally(server *protocol.Server, origin protocol.Origin) Link {
	fromEditor, input := io.Pipe()
	output, toEditor := io.Pipe()
	ctx, end := context.WithCancel(context.Background())
	link := &localLink{output, input, end, make(chan struct{})}
	go func() {
		defer close(link.ended)
		stream := &sessionStream{fromEditor, toEditor, func() { _, _ = fromEditor.Close(), toEditor.Close() }}
		_ = server.Serve(ctx, stream, origin) // The forwarder knows the exit status itself.
	}()
	return link
}

func (l *localLink) Write(p []byte) (int, error) { return l.input.Write(p) }

func (l *localLink) CloseWrite() error { return l.input.Close() }

// Close waits for the session's engines to end.
func (l *localLink) Close() error {
	l.end()
	err := l.PipeReader.Close()
	<-l.ended
	return err
}
