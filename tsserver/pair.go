// Package tsserver runs a syntax and a semantic tsserver and keeps them in
// line with the [State] that each command brings. It never speaks LSP.
package tsserver

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/provider"
)

// Options is all that is fixed for the life of a pair.
type Options struct {
	Node       string
	TypeScript provider.TypeScript
	Root       string
	Env        []string
	Launch     config.TSServer
	Plugins    []Plugin
	// ProbeDirs are searched for plugins that are named in a tsconfig.
	ProbeDirs []string
	// WatchEvents leaves watching to whoever calls [Pair.FilesChanged].
	WatchEvents bool
}

// Listener hears what happens unasked. Its methods must not block.
type Listener interface {
	Loading(project string)
	Loaded(project string)
	// Changed says that files changed on disk, or that a process was replaced.
	Changed()
	ConfigDiagnostics(path string, diagnostics []Diagnostic)
	Failure(message string)
	Warning(message string)
	Trace(message string)
}

// Pair is safe for concurrent use. Neither process starts before a command needs it.
type Pair struct {
	options  Options
	listener Listener
	// syntax is the same as semantic when the user wants one process.
	syntax, semantic *server

	epoch atomic.Uint64
	// resting is set while the syntax process is stopped for want of use.
	resting atomic.Bool
}

// NewPair starts nothing.
func NewPair(options Options, listener Listener) *Pair {
	p := &Pair{options: options, listener: listener}
	p.semantic = &server{pair: p, role: semanticRole}
	p.syntax = p.semantic
	if options.Launch.SeparateSyntaxServer {
		p.syntax = &server{pair: p, role: syntaxRole}
	}
	return p
}

// Version is the version of TypeScript that runs.
func (p *Pair) Version() provider.Version { return p.options.TypeScript.Version }

// Epoch changes whenever the same State may give other answers than before.
func (p *Pair) Epoch() uint64 { return p.epoch.Load() }

// LogFile is where the semantic process logs, or "".
func (p *Pair) LogFile() string { return p.options.logFile(semanticRole) }

// Command is one tsserver request.
type Command struct {
	Name      string
	Arguments any
	State     *State
	Rank      Rank
	// File is the file that the command is about. A command that needs only
	// its text goes to the syntax process, which is given no other file.
	File string
	// Relayed marks a command that an editor composed. It may have effects, so it is not retried.
	Relayed bool
	// Whole commands run to their end once sent. A cancelled one can leave the type checker half way through a type.
	Whole bool
}

// Response is tsserver's answer.
type Response struct {
	// Body is nil when there is nothing to report.
	Body jsontext.Value
	// Whole is the message as it came, also when it reports a failure.
	Whole jsontext.Value
}

// Call runs a command in its turn. When ctx ends it returns ctx's error,
// never the partial answer that tsserver gives to a cancelled search.
func (p *Pair) Call(ctx context.Context, command Command) (Response, error) {
	traits := commandTraits[command.Name]
	if err := p.Require(traits.since[0], traits.since[1], command.Name); err != nil {
		return Response{}, err
	}
	if traits.syntactic && command.File != "" && p.syntax != p.semantic {
		return p.callSyntactic(ctx, command)
	}
	if command.Name == "reloadProjects" {
		defer p.changed()
	}
	return p.semantic.call(ctx, command)
}

func (s *server) call(ctx context.Context, command Command) (response Response, err error) {
	traits := commandTraits[command.Name]
	retry := !command.Relayed && !traits.hasEffects
	err = s.run(ctx, newTicket(command.Rank), command.State, retry, func(ctx context.Context, process *process) (err error) {
		if refused := process.held.refused[command.File].err; refused != nil {
			return refused
		}
		if command.Whole && ctx.Err() == nil {
			ctx = context.WithoutCancel(ctx)
		}
		response, err = process.request(ctx, request{command.Name, command.Arguments, command.Relayed || traits.mayBeSilent})
		return err
	})
	return response, err
}

// Decode reads a response's body, leaving v alone when there is none.
func (r Response) Decode(v any) error {
	if r.Body == nil {
		return nil
	}
	if err := json.Unmarshal(r.Body, v, rpc.Lenient); err != nil {
		return fmt.Errorf("tsserver's answer has an unknown form: %w", err)
	}
	return nil
}

// Require fails, naming the version, if the feature needs a newer TypeScript.
func (p *Pair) Require(major, minor int, feature string) error {
	if p.Version().AtLeast(major, minor) {
		return nil
	}
	return fmt.Errorf("%s needs TypeScript %d.%d or later, and this project uses %s", feature, major, minor, p.Version())
}

// Supports reports whether this TypeScript has a command.
func (p *Pair) Supports(command string) bool {
	since := commandTraits[command].since
	return p.Version().AtLeast(since[0], since[1])
}

// Warm reports whether the semantic process has answered since it started.
func (p *Pair) Warm() bool {
	process := p.semantic.running()
	return process != nil && process.served.Load()
}

// Restart ends the chosen processes. The next command starts and replays them.
func (p *Pair) Restart(syntax, semantic bool) {
	if syntax {
		p.syntax.restart()
	}
	if semantic {
		p.semantic.restart()
	}
	p.changed()
}

// Pids are 0 for processes that do not run.
func (p *Pair) Pids() (syntax, semantic int) {
	if p.syntax != p.semantic {
		syntax = p.syntax.pid()
	}
	return syntax, p.semantic.pid()
}

// Close ends both processes and waits for them.
func (p *Pair) Close() {
	var both sync.WaitGroup
	both.Go(p.syntax.close)
	both.Go(p.semantic.close)
	both.Wait()
}

func (p *Pair) changed() {
	p.epoch.Add(1)
	p.listener.Changed()
}
