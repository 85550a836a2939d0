package translate

import (
	"context"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

// call is one request on its way through a translator. It belongs to one goroutine.
type call struct {
	*engine.Request
	*files
	ctx    context.Context
	engine *Engine
	// state and rank go with each command; a translator may change them first.
	state *tsserver.State
	rank  tsserver.Rank
}

func (e *Engine) newCall(ctx context.Context, request *engine.Request) *call {
	return &call{
		Request: request, files: newFiles(request.View), ctx: ctx, engine: e,
		state: e.stateFor(request.View, request.Document),
		rank:  tsserver.Rank{Arrival: request.Arrival, Session: request.View.Session},
	}
}

// about is the same request, turned to another document, which need not be open.
func (c *call) about(document *text.Document) *call {
	request := *c.Request
	request.Document, request.View = document, c.View.With(document)
	turned := c.engine.newCall(c.ctx, &request)
	turned.rank, turned.state.Projects = c.rank, c.state.Projects
	return turned
}

// ask runs a command. When tsserver has nothing to report, the answer is T's zero value.
func ask[T any](c *call, name string, arguments any) (answer T, err error) {
	command := tsserver.Command{Name: name, Arguments: arguments, State: c.state, Rank: c.rank}
	if c.Document != nil {
		command.File = c.Document.Path
	}
	response, err := c.engine.pair.Call(c.ctx, command)
	if err == nil {
		err = response.Decode(&answer)
	}
	return answer, err
}

// positionParams are those of most methods; the front end has found their document.
type positionParams struct {
	Position lsp.Position `json:"position"`
}

type rangeParams struct {
	Range lsp.Range `json:"range"`
}

func (c *call) file() tsserver.FileArgs { return tsserver.FileArgs{File: c.Document.Path} }

func (c *call) at(position lsp.Position) tsserver.LocationArgs {
	return c.atOffset(c.Document.Offset(position))
}

func (c *call) atOffset(offset int) tsserver.LocationArgs {
	return tsserver.LocationArgs{File: c.Document.Path, Location: c.Document.OffsetLocation(offset)}
}

func (c *call) stretch(start, end int) tsserver.StretchArgs {
	first := c.Document.OffsetUTF16(start)
	return tsserver.StretchArgs{File: c.Document.Path, Start: first, Length: c.Document.OffsetUTF16(end) - first}
}

func (c *call) since(major, minor int) bool { return c.engine.pair.Version().AtLeast(major, minor) }
