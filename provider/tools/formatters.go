package tools

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tsferry/tsferry/config"
)

// builtinFormatter prints the formatted text of its stdin.
type builtinFormatter struct {
	args      []string
	filetypes []string
	// markers are the files that it looks for only in its working directory.
	markers []string
	ranges  bool
}

var (
	prettierFiletypes = slices.Concat(scriptFiletypes, []string{
		"vue", "svelte", "astro", "css", "scss", "less", "html", "handlebars", "json", "jsonc", "json5", "yaml", "markdown", "mdx", "graphql",
	})
	prettierMarkers = []string{".prettierignore"}

	builtinFormatters = map[string]builtinFormatter{
		"prettier":        {args: []string{"--stdin-filepath", placeholderFile}, filetypes: prettierFiletypes, markers: prettierMarkers, ranges: true},
		"prettier_d_slim": {args: []string{"--stdin", "--stdin-filepath", placeholderFile}, filetypes: prettierFiletypes, markers: prettierMarkers, ranges: true},
		"prettierd":       {args: []string{placeholderFile}, filetypes: prettierFiletypes, markers: prettierMarkers, ranges: true},
		"biome": {
			args: []string{"format", "--stdin-file-path", placeholderFile}, markers: []string{"biome.json", "biome.jsonc"},
			filetypes: slices.Concat(scriptFiletypes, []string{"json", "jsonc", "css", "graphql"}),
		},
	}
)

// formatterSource makes the source that the setting `formatter` names.
func formatterSource(settings *config.Tools) *source {
	name, extra := settings.Formatter, settings.FormatterArgs
	s := &source{name: name, program: name, methods: []string{config.MethodFormatting}, check: checkStarts}
	f, printsText := builtinFormatters[name]
	if !printsText {
		args := slices.Concat(settings.ESLint.Args, extra)
		s.filetypes, s.format = eslintFiletypes, eslint{config.ESLint{Bin: name, Args: args}}.fixAll
		return s.definedBy(args)
	}
	if f.ranges {
		s.methods = append(s.methods, methodRangeFormatting)
	}
	if startsServer(name) { // even when asked for its version
		s.check = nil
	}
	s.filetypes = f.filetypes
	s.format = func(ctx context.Context, j job, selection *span) (string, error) {
		call := invocation{program: name, dir: j.workingDir(f.markers), stdin: j.text.String()}
		for _, arg := range slices.Concat(f.args, extra) {
			call.args = append(call.args, j.expand(arg, j.file, ""))
		}
		if selection != nil {
			call.args = append(call.args,
				fmt.Sprint("--range-start=", j.text.OffsetUTF16(selection.start)), fmt.Sprint("--range-end=", j.text.OffsetUTF16(selection.end)))
		}
		out, err := j.run(ctx, call)
		return out.stdout, cmp.Or(err, out.mustSucceed())
	}
	return s.definedBy(extra)
}
