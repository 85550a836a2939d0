package tsserver

import (
	"context"
	"time"
)

const (
	// restAfter is how long the syntax process keeps its memory unused, once the project has loaded.
	restAfter = 10 * time.Second
	// headStart is how long an idle semantic process gets to answer in its place.
	headStart = 150 * time.Millisecond
)

type outcome struct {
	response Response
	err      error
}

// callSyntactic runs a command that needs only one file's text. While the
// syntax process rests, the semantic one is asked too, and the first answer wins.
func (p *Pair) callSyntactic(ctx context.Context, command Command) (Response, error) {
	narrow := command
	narrow.State = command.State.only(command.File)
	if !p.resting.Load() || !p.Warm() {
		return p.syntax.call(ctx, narrow)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	outcomes := make(chan outcome, 2)
	race := func(s *server, command Command) {
		response, err := s.call(ctx, command)
		outcomes <- outcome{response, err}
	}
	wait := headStart
	if p.semantic.queue.busy() {
		wait = 0
	}
	go race(p.semantic, command)
	select {
	case first := <-outcomes:
		if first.err == nil || ctx.Err() != nil {
			return first.response, first.err
		}
		return p.syntax.call(ctx, narrow)
	case <-time.After(wait):
	}
	go race(p.syntax, narrow)
	first := <-outcomes
	if first.err != nil {
		first = <-outcomes
	}
	return first.response, first.err
}

// restLater is called by the holder of the syntax process's queue.
func (s *server) restLater(process *process) {
	s.pair.resting.Store(false)
	s.idleTurnAfter(restAfter, func() {
		switch {
		case s.running() != process:
		case s.pair.Warm():
			process.stop(errRestarted)
			s.pair.resting.Store(true)
		default:
			s.restLater(process)
		}
	})
}
