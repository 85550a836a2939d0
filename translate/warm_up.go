package translate

import (
	"context"
	"sync/atomic"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/tsserver"
)

// warmth is the file that tsserver has last built its table of auto-imports for. It keeps only one.
type warmth = atomic.Pointer[warmFile]

type warmFile struct {
	path string
	pid  int
}

// WarmUp has tsserver build that table, so that the first completion need not wait for it.
func (e *Engine) WarmUp(ctx context.Context, view *engine.View) {
	document := view.Documents[0]
	if language := view.Language(document); !language.Complete || language.Preferences["includeCompletionsForModuleExports"] != true {
		return
	}
	_, pid := e.pair.Pids()
	if warm := e.warmth.Load(); pid == 0 || warm != nil && *warm == (warmFile{document.Path, pid}) {
		return
	}
	c := e.newCall(ctx, &engine.Request{View: view, Document: document})
	c.rank.Priority = tsserver.Idle
	// No name has this prefix, so the answer is empty.
	if _, err := ask[jsontext.Value](c, "completionInfo", completionArgs{LocationArgs: c.atOffset(document.Len()), Prefix: "\x00"}); err == nil {
		e.warmth.Store(&warmFile{document.Path, pid})
	}
}
