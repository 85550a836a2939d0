package tools

import (
	"cmp"
	"context"
	"maps"
	"path/filepath"
	"slices"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

// Methods that only built-in sources have.
const (
	methodRangeFormatting = "range_formatting"
	methodSymbols         = "workspace_symbols"
)

const allFiletypes = "_all"

// A source is one tool with the documents and methods that it serves. It is
// immutable once it has its id.
type source struct {
	id int
	// definition is equal for sources that would behave the same.
	definition                   string
	name, program                string
	methods                      []string
	filetypes, disabledFiletypes []string
	// readsDisk marks a linter that cannot see unsaved text.
	readsDisk bool

	lint func(context.Context, job) ([]finding, error)
	// format gets a nil selection for the whole text.
	format  func(ctx context.Context, j job, selection *span) (string, error)
	actions func(context.Context, actionQuery) ([]action, error)
	// check finds what, beside a missing program, would stop it from running.
	check func(ctx context.Context, j job, program string) error

	assistant config.Assistant
}

// span is a range in byte offsets.
type span struct{ start, end int }

// A finding is a linter's diagnostic.
type finding struct {
	span
	severity            lsp.DiagnosticSeverity
	message, code, link string
	// fixes holds the fix, if there is one, before the suggestions.
	fixes []action
}

func (s *source) has(method string) bool { return slices.Contains(s.methods, method) }

func (s *source) covers(languageIDs ...string) bool {
	listed := func(list []string) bool {
		return slices.ContainsFunc(languageIDs, func(id string) bool { return id != "" && slices.Contains(list, id) })
	}
	return !listed(s.disabledFiletypes) && (len(s.filetypes) == 0 || slices.Contains(s.filetypes, allFiletypes) || listed(s.filetypes))
}

func (s *source) serves(method string, document *text.Document) bool {
	return s.has(method) && s.covers(document.LanguageID, document.ScriptLanguage())
}

func (s *source) definedBy(parts ...any) *source {
	s.definition = string(engine.Encode(append(parts, s.name, s.methods, s.filetypes, s.disabledFiletypes)))
	return s
}

// sourcesOf lists what the settings define, formatters in the order of their chain.
func sourcesOf(settings *config.Tools) []*source {
	var sources []*source
	if settings.ESLint.Enable {
		sources = append(sources, eslintSource(settings.ESLint))
	}
	if settings.Formatter != config.None {
		sources = append(sources, formatterSource(settings))
	}
	for _, id := range slices.Sorted(maps.Keys(settings.Languages)) {
		language := settings.Languages[id]
		add := func(method string, tool config.Tool) {
			if tool.RootMarkers == nil {
				tool.RootMarkers = language.RootMarkers
			}
			sources = append(sources, commandSource(config.Source{Methods: []string{method}, Filetypes: []string{id}, Tool: tool}))
		}
		for _, linter := range language.Linters {
			add(config.MethodDiagnostics, linter.Tool)
		}
		for _, formatter := range language.Formatters {
			add(config.MethodFormatting, formatter)
		}
	}
	for _, declared := range settings.Sources {
		sources = append(sources, commandSource(declared))
	}
	if settings.Symbols != config.None {
		sources = append(sources, ctagsSource())
	}
	for _, assistant := range settings.AI.Assistants {
		sources = append(sources, assistantSource(assistant))
	}
	return sources
}

// commandSource makes a source of any command-line tool.
func commandSource(declared config.Source) *source {
	tool := commandTool{declared.Tool}
	s := &source{
		name:    cmp.Or(declared.Name, filepath.Base(tool.Program)),
		program: tool.Program, methods: declared.Methods,
		filetypes: declared.Filetypes, disabledFiletypes: declared.DisabledFiletypes,
		readsDisk: !tool.UseStdin && !tool.mentions(placeholderCopy),
		format:    tool.format, actions: tool.actions,
	}
	if s.has(config.MethodDiagnostics) {
		s.lint = newPatternLinter(tool).lint
	}
	return s.definedBy(declared.Tool)
}
