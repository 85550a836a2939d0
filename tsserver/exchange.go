package tsserver

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

const (
	markerPrefix = "cancel-"
	noContent    = "No content available."
)

// exchange receives, in order, the messages that may concern one command.
type exchange struct {
	messages chan *message
	over     chan struct{}
}

type request struct {
	name      string
	arguments any
	// mayBeSilent commands need not get a response when they succeed.
	mayBeSilent bool
}

// converse sends a command and passes what follows to receive, until that
// returns true. If ctx ends, the command is cancelled and still waited for.
func (p *process) converse(ctx context.Context, command request, receive func(seq int, m *message) bool) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	current := &exchange{messages: make(chan *message), over: make(chan struct{})}
	p.exchange.Store(current)
	defer close(current.over)
	seq, err := p.send(command.name, command.arguments)
	if err != nil {
		return err
	}
	if command.mayBeSilent {
		_, _ = p.send("status", nil) // Its response shows that the command has been taken.
	}
	for cancel, cancelled := ctx.Done(), false; ; {
		select {
		case m := <-current.messages:
			if !receive(seq, m) {
				continue
			}
			if cancelled {
				return ctx.Err()
			}
			return nil
		case <-cancel:
			cancel, cancelled = nil, true
			marker := filepath.Join(p.scratch, markerPrefix+strconv.Itoa(seq))
			// A temp cleaner may have taken the directory. Without a marker the command merely runs on.
			_, _ = os.Mkdir(p.scratch, 0o700), os.WriteFile(marker, nil, 0o600)
			defer p.removeMarker(marker)
		case <-p.done:
			return p.cause
		}
	}
}

func (p *process) removeMarker(marker string) {
	_ = os.Remove(marker)
	select {
	case <-p.child.Done():
		_ = os.Remove(p.scratch)
	default:
	}
}

// CommandError is tsserver's refusal of one command.
type CommandError struct {
	Command string
	// Message is tsserver's, with its stack.
	Message string
}

func (e *CommandError) Error() string {
	cause, _, _ := strings.Cut(strings.TrimPrefix(e.Message, "Error processing request. "), "\n")
	return fmt.Sprintf("tsserver failed on %s: %s", e.Command, cause)
}

func (p *process) call(ctx context.Context, command string, arguments any) (Response, error) {
	return p.request(ctx, request{name: command, arguments: arguments})
}

func (p *process) request(ctx context.Context, command request) (Response, error) {
	var reply *message
	err := p.converse(ctx, command, func(seq int, m *message) bool {
		if m.Type != "response" || m.RequestSeq < seq {
			return false
		}
		if m.RequestSeq == seq {
			reply = m
		}
		return true
	})
	switch {
	case err != nil || reply == nil:
		return Response{}, err
	case !reply.Success && reply.Message != noContent:
		return Response{Whole: reply.whole}, &CommandError{command.name, reply.Message}
	}
	return Response{Body: reply.Body, Whole: reply.whole}, nil
}
