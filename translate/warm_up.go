package translate

import (
	"context"
	"regexp"
	"sync"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

// rehearsedHovers is enough for Node to have compiled the code that hovers commonly run.
const rehearsedHovers = 60

// codeName finds a name that is declared, called or given a type, which prose in comments rarely looks like.
var codeName = regexp.MustCompile(`[A-Za-z_$][\w$]*(?:[(:<]| =)`)

// warmth is how far the warm-up of one process has come.
type warmth struct {
	sync.Mutex
	pid int
	// importsFor is the file that the table of auto-imports was built for. tsserver keeps only one.
	importsFor string
	hovers     int
}

// WarmUp does what the first completion and hovers would otherwise wait for. It keeps no answer.
// Each step is short, since tsserver cannot interrupt one, and a later call goes on where this one stopped.
func (e *Engine) WarmUp(ctx context.Context, view *engine.View) {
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
	c.buildImportTable(&e.warmth)
	c.rehearseHovers(&e.warmth)
}

func (c *call) buildImportTable(w *warmth) {
	if language := c.View.Language(c.Document); w.importsFor == c.Document.Path || !language.Complete || language.Preferences["includeCompletionsForModuleExports"] != true {
		return
	}
	// No name has this prefix, so the answer is empty.
	arguments := completionArgs{LocationArgs: c.atOffset(c.Document.Len()), Prefix: "\x00", Narrow: &narrowing{Typed: "e", Imports: importsAsked}}
	if _, err := ask[jsontext.Value](c, "completionInfo", arguments); err == nil {
		w.importsFor = c.Document.Path
	}
}

func (c *call) rehearseHovers(w *warmth) {
	for ; w.hovers < rehearsedHovers; w.hovers++ {
		offset, found := nameAfter(c.Document, c.Document.Len()*w.hovers/rehearsedHovers)
		if !found {
			return
		}
		if _, err := ask[jsontext.Value](c, "quickinfo", c.atOffset(offset)); err != nil {
			return
		}
	}
}

func nameAfter(document *text.Document, from int) (offset int, found bool) {
	match := codeName.FindStringIndex(document.String()[from:])
	if match == nil {
		return 0, false
	}
	return from + match[0], true
}
