package tools

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	lsp "go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

// ctagsArgs must start with --options=NONE, or a project's .ctags.d is read.
var ctagsArgs = []string{
	"--options=NONE", "--recurse", "--links=no", "--sort=no", "--excmd=number", "--fields=K", "--extras=+q", "--languages=-JavaScript,TypeScript",
	"--exclude=.git", "--exclude=.mypy_cache", "--exclude=*.json", "--exclude=.venv", "--exclude=target", "--exclude=node_modules",
	"-f", "-", ".",
}

var symbolKinds = map[string]lsp.SymbolKind{
	"function": lsp.SymbolKindFunction, "func": lsp.SymbolKindFunction, "class": lsp.SymbolKindClass,
	"method": lsp.SymbolKindMethod, "module": lsp.SymbolKindModule,
}

var tagEscapes = strings.NewReplacer(`\\`, `\`, `\t`, "\t", `\r`, "\r", `\n`, "\n")

func ctagsSource() *source {
	s := &source{name: "universal-ctags", program: "ctags", methods: []string{methodSymbols}}
	s.check = func(ctx context.Context, j job, program string) error {
		out, err := j.run(ctx, invocation{program: program, args: []string{ctagsArgs[0], "--version"}, dir: j.root})
		if err == nil && !strings.Contains(out.stdout, "Universal Ctags") {
			return fmt.Errorf("%s is not Universal Ctags", program)
		}
		return err
	}
	return s.definedBy()
}

func (a *addon) workspaceSymbols(ctx context.Context, request *engine.Request, next engine.Handler) (any, error) {
	views := slices.DeleteFunc(slices.Clone(a.editor.Views()), func(view *engine.View) bool {
		_, isFolder := view.Names.FolderOf(view.Root)
		return !isFolder || len(a.sources.serving(methodSymbols, view, nil)) == 0
	})
	if len(views) == 0 {
		return next(ctx, request)
	}
	var params struct {
		Query string `json:"query"`
	}
	if err := engine.Decode(request.Params, &params); err != nil {
		return nil, err
	}
	return a.alongside(ctx, request, next, func() (symbols []any) {
		seen := map[tag]bool{}
		for _, view := range views {
			for _, t := range a.tags(ctx, view, namePatterns(params.Query)) {
				// A folder may lie inside another.
				if !seen[t] {
					seen[t] = true
					symbols = append(symbols, t.symbol(view))
				}
			}
		}
		return symbols
	})
}

// namePatterns reads each word as a regular expression, or as itself if it is
// none. A word without capitals matches either case.
func namePatterns(query string) []*regexp.Regexp {
	var patterns []*regexp.Regexp
	for word := range strings.FieldsSeq(query) {
		flags := ""
		if word == strings.ToLower(word) {
			flags = "(?i)"
		}
		pattern, err := regexp.Compile(flags + word)
		if err != nil {
			pattern = regexp.MustCompile(flags + regexp.QuoteMeta(word))
		}
		patterns = append(patterns, pattern)
	}
	return patterns
}

type tag struct {
	name, file, kind string
	line             uint32
}

func (a *addon) tags(ctx context.Context, view *engine.View, patterns []*regexp.Regexp) []tag {
	j := rootJob(view.Settings, view.Root, view.Env)
	j.pool = a.pool
	limit := view.Settings.Tools.CtagsTimeoutMS
	out, err := j.run(ctx, invocation{program: "ctags", args: ctagsArgs, dir: j.root, timeout: time.Duration(limit) * time.Millisecond})
	if errors.Is(err, errTimeout) {
		err = fmt.Errorf("ctags did not finish within %d ms (the setting symbols.ctags_timeout_ms), so its symbols are partial", limit)
	}
	for _, s := range a.sources.serving(methodSymbols, view, nil) {
		a.note(s, cmp.Or(err, out.mustSucceed()))
	}
	var tags []tag
	for line := range strings.Lines(strings.ToValidUTF8(out.stdout, "\uFFFD")) {
		fields := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		if len(fields) < 4 || !strings.HasSuffix(line, "\n") {
			continue
		}
		name := tagEscapes.Replace(fields[0])
		number, err := strconv.ParseUint(strings.TrimSuffix(fields[2], `;"`), 10, 31)
		if err != nil || slices.ContainsFunc(patterns, func(p *regexp.Regexp) bool { return !p.MatchString(name) }) {
			continue
		}
		// TypeScript answers for its own files.
		if file := path.Join(view.Root, tagEscapes.Replace(fields[1])); text.ScriptLanguageOf(file) == "" {
			tags = append(tags, tag{name, file, fields[3], uint32(max(number, 1) - 1)})
		}
	}
	return tags
}

func (t tag) symbol(view *engine.View) lsp.SymbolInformation {
	return lsp.SymbolInformation{
		BaseSymbolInformation: lsp.BaseSymbolInformation{Name: t.name, Kind: cmp.Or(symbolKinds[t.kind], lsp.SymbolKindVariable)},
		Location: lsp.Location{
			URI:   uri.URI(view.URI(t.file)),
			Range: lsp.Range{Start: lsp.Position{Line: t.line}, End: lsp.Position{Line: t.line + 1}},
		},
	}
}
