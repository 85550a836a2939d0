package translate

import (
	"errors"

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

// relayRequest passes [command, args, config] to tsserver, and gives its whole
// response, a refusal too. The config chooses among queues that we do not have.
func relayRequest(c *call) (any, error) {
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
