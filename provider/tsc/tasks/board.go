package tasks

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/provider/tsc"
)

// owner is our name among the sources of an editor's diagnostics.
const owner = "tsc"

// board publishes the latest report of each project, whichever task made it, so
// that tasks that overlap show an error once and a later one clears it.
type board struct {
	editor engine.Editor

	mu      sync.Mutex
	reports map[string]posting        // by config
	shown   map[string]*text.Document // by path
}

type posting struct {
	task        *task
	diagnostics []tsc.Diagnostic
}

func newBoard(editor engine.Editor) *board {
	return &board{editor: editor, reports: map[string]posting{}, shown: map[string]*text.Document{}}
}

func (b *board) post(t *task, result tsc.Result) {
	b.mu.Lock()
	defer b.mu.Unlock()
	changed := map[string]bool{}
	for _, outcome := range result.Outcomes {
		// Engines publish a config's errors, and the task's failure names them.
		inFiles := slices.DeleteFunc(t.Message.Cut(outcome.Diagnostics), func(d tsc.Diagnostic) bool {
			return d.Path == "" || d.Path == outcome.Config || slices.Contains(t.view.Settings.Diagnostics.IgnoredCodes, d.Code)
		})
		notePaths(changed, b.reports[outcome.Config].diagnostics)
		notePaths(changed, inFiles)
		b.reports[outcome.Config] = posting{t, inFiles}
	}
	b.publish(changed)
}

// withdraw takes down the reports of the chosen tasks.
func (b *board) withdraw(chosen func(task int) bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	changed := map[string]bool{}
	maps.DeleteFunc(b.reports, func(_ string, p posting) bool {
		if chosen(p.task.id) {
			notePaths(changed, p.diagnostics)
		}
		return chosen(p.task.id)
	})
	b.publish(changed)
}

// outdate forgets what checks found in a file that has since been saved, which
// would come back when it is closed. A watch reports again by itself.
func (b *board) outdate(path string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if path = filepath.FromSlash(path); b.shown[path] == nil {
		return
	}
	for config, p := range b.reports {
		if !p.task.watch {
			p.diagnostics = slices.DeleteFunc(p.diagnostics, func(d tsc.Diagnostic) bool { return d.Path == path })
			b.reports[config] = p
		}
	}
	b.publish(map[string]bool{path: true})
}

func notePaths(paths map[string]bool, diagnostics []tsc.Diagnostic) {
	for _, d := range diagnostics {
		paths[d.Path] = true
	}
}

func (b *board) publish(paths map[string]bool) {
	byPath, views := map[string][]tsc.Diagnostic{}, map[string]*engine.View{}
	for _, p := range b.reports {
		for _, d := range p.diagnostics {
			if paths[d.Path] {
				byPath[d.Path], views[d.Path] = append(byPath[d.Path], d), p.task.view
			}
		}
	}
	for path := range paths {
		if view := views[path]; view != nil {
			if data, err := os.ReadFile(path); err == nil {
				b.shown[path] = view.NewDocument(filepath.ToSlash(path), text.Decode(data))
				b.editor.Publish(owner, b.shown[path], convert(b.shown[path], tsc.Merge(byPath[path]), view.Settings.Diagnostics.Source))
				continue
			}
		}
		if document := b.shown[path]; document != nil {
			delete(b.shown, path)
			b.editor.Publish(owner, document, nil)
		}
	}
}

var severities = map[string]lsp.DiagnosticSeverity{
	tsc.CategoryError: lsp.DiagnosticSeverityError,
	"warning":         lsp.DiagnosticSeverityWarning,
	"message":         lsp.DiagnosticSeverityInformation,
	"suggestion":      lsp.DiagnosticSeverityHint,
}

func convert(document *text.Document, diagnostics []tsc.Diagnostic, source string) []lsp.Diagnostic {
	items := make([]lsp.Diagnostic, len(diagnostics))
	for i, d := range diagnostics {
		items[i] = lsp.Diagnostic{
			Range: document.Range(d.Span(document.Text)), Severity: severities[d.Category],
			Code: lsp.Integer(d.Code), Message: lsp.String(d.Text()),
		}
		items[i].Source.Set(source)
	}
	return items
}
