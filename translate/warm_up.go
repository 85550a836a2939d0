package translate

import (
	"context"
	"regexp"
	"sync"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/tsserver"
)

const (
	// rehearsedHovers is enough for Node to have compiled the code that hovers commonly run.
	rehearsedHovers = 300
	// hoversPerSweep go once through the file, so that a rehearsal that is cut short has still met all sorts of names.
	hoversPerSweep = 37
)

// codeName finds a name that is declared, called or given a type, which prose in comments rarely looks like.
var codeName = regexp.MustCompile(`[A-Za-z_$][\w$]*(?:[(:<]| =)`)

// warmth is how far the work ahead on one process has come. None of that work's answers is kept.
type warmth struct {
	sync.Mutex
	pid int
	// importsFor is the file that the table of auto-imports was built for. tsserver keeps only one.
	importsFor string
	hovers     int
}

// whileIdle runs work about the view's first document, unless the process is not running or other such work is.
func (e *Engine) whileIdle(ctx context.Context, view *engine.View, work func(*call, *warmth)) {
	_, pid := e.pair.Pids()
	if pid == 0 || !e.warmth.TryLock() {
		return
	}
	defer e.warmth.Unlock()
	if e.warmth.pid != pid {
		e.warmth.pid, e.warmth.importsFor, e.warmth.hovers = pid, "", 0
	}
	c := e.newCall(ctx, &engine.Request{View: view, Document: view.Documents[0]})
	c.rank.Priority = tsserver.Idle
	work(c, &e.warmth)
}

// checkFirst costs nothing if the file has been checked. TypeScript never reports that
// a type is too deep or too wide once it has met that type outside a check.
func (c *call) checkFirst() bool {
	_, err := ask[jsontext.Value](c, "semanticDiagnosticsSync", c.file())
	return err == nil
}

// WarmUp has tsserver build its table of auto-imports, so that the first completion need not wait for it.
func (e *Engine) WarmUp(ctx context.Context, view *engine.View) {
	e.whileIdle(ctx, view, func(c *call, w *warmth) {
		language := view.Language(c.Document)
		if w.importsFor == c.Document.Path || !language.Complete || language.Preferences["includeCompletionsForModuleExports"] != true || !c.checkFirst() {
			return
		}
		// Any letter serves to run a completion's code. No name has the prefix, so the answer is empty.
		arguments := completionArgs{LocationArgs: c.atOffset(c.Document.Len()), Narrow: &narrowing{Typed: "e", Imports: importsAsked}, Prefix: "\x00"}
		if _, err := ask[jsontext.Value](c, "completionInfo", arguments); err == nil {
			w.importsFor = c.Document.Path
		}
	})
}

// Rehearse hovers over names throughout the file, once in a process's life.
func (e *Engine) Rehearse(ctx context.Context, view *engine.View) {
	e.whileIdle(ctx, view, func(c *call, w *warmth) {
		if w.hovers == rehearsedHovers || !c.checkFirst() {
			return
		}
		content := c.Document.String()
		for ; w.hovers < rehearsedHovers; w.hovers++ {
			sweep, step := w.hovers/hoversPerSweep, w.hovers%hoversPerSweep
			from := len(content)*step/hoversPerSweep + len(content)*sweep/rehearsedHovers
			name := codeName.FindStringIndex(content[min(from, len(content)):])
			if name == nil {
				continue
			}
			command := tsserver.Command{Name: "quickinfo", Arguments: c.atOffset(from + name[0]), State: c.state, Rank: c.rank, File: c.Document.Path, Whole: true}
			if _, err := e.pair.Call(ctx, command); err != nil {
				if ctx.Err() == nil {
					// It would fail again after every edit.
					w.hovers = rehearsedHovers
				}
				return
			}
		}
	})
}
