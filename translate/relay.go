package translate

import (
	"errors"
	"math"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/tsserver"
)

// silentSuccess stands in for the response to a command that tsserver takes without one.
type silentSuccess struct {
	Type    string `json:"type"`
	Command string `json:"command"`
	Success bool   `json:"success"`
}

// relayConfig is the third argument. Its isAsync changes nothing: a response is passed on if it comes in its turn.
type relayConfig struct {
	// Target is 0 for the semantic process and 1 for the syntax process.
	Target        int   `json:"executionTarget"`
	ExpectsResult *bool `json:"expectsResult"`
	LowPriority   bool  `json:"lowPriority"`
}

// relayRequest passes [command, args, config] to tsserver, and gives its whole response, a refusal too.
func relayRequest(c *call) (any, error) {
	var config relayConfig
	// Lua sends an empty table as [].
	if len(c.Arguments) > 2 && c.Arguments[2].Kind() != 'n' && string(c.Arguments[2]) != "[]" {
		if err := c.Argument(2, "config", &config); err != nil {
			return nil, err
		}
	}
	if config.Target != 0 && config.Target != 1 {
		return nil, c.badArgument(2, "config", "executionTarget must be 0 (semantic) or 1 (syntax)")
	}
	response, err := c.relay(config)
	if err != nil || config.ExpectsResult != nil && !*config.ExpectsResult {
		return nil, err
	}
	return response, nil
}

func (c *call) relay(config relayConfig) (any, error) {
	command := tsserver.Command{State: c.state, Rank: c.rank, Relayed: true}
	if err := c.Argument(0, "command", &command.Name); err != nil {
		return nil, err
	}
	if command.Name == "" {
		return nil, c.badArgument(0, "command", "it is empty")
	}
	if tsserver.ChangesState(command.Name) {
		return nil, c.badArgument(0, "command", "%s would put tsserver out of step with the editor; use LSP's own documents, settings and diagnostics", command.Name)
	}
	if len(c.Arguments) > 1 && c.Arguments[1].Kind() != 'n' {
		command.Arguments = c.withServerPath(c.Arguments[1])
	}
	// The pair still keeps what needs the project away from the syntax process.
	if config.Target == 1 && c.Document != nil {
		command.File = c.Document.Path
	}
	// Later requests go first. A lower priority would interrupt the command and run it twice.
	if config.LowPriority {
		command.Rank.Arrival = math.MaxUint64
	}
	taken := silentSuccess{"response", command.Name, true}
	// The session has to know of a plugin's configuration, to repeat it after a restart.
	if command.Name == "configurePlugin" {
		_, err := c.Editor.Serve(c.ctx, "typescriptTools/configurePlugin", command.Arguments)
		return taken, err
	}
	response, err := c.engine.pair.Call(c.ctx, command)
	if _, refused := errors.AsType[*tsserver.CommandError](err); err != nil && !refused {
		return nil, err
	}
	if response.Whole == nil {
		return taken, nil
	}
	return response.Whole, nil
}

// withServerPath respells args.file, which may be a URI or lead through a link.
func (c *call) withServerPath(args jsontext.Value) any {
	var members lsp.LSPObject
	if c.Document == nil || args.Kind() != '{' || engine.Decode(args, &members) != nil || members["file"].Kind() != '"' {
		return args
	}
	members["file"] = engine.Encode(c.Document.Path)
	return members
}
