package tools

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/project"
)

const (
	placeholderFile = "$filename"
	placeholderCopy = "$tmpfilename"
)

var placeholders = lazy.Regexp(`\$filename|\$tmpfilename|\$root\([^)]*\)`)

// expand works in one pass, so a file name that looks like a placeholder stays as it is.
func (j job) expand(word, file, scratch string) string {
	return placeholders().ReplaceAllStringFunc(word, func(placeholder string) string {
		switch placeholder {
		case placeholderFile:
			return file
		case placeholderCopy:
			return scratch
		}
		marker := placeholder[len("$root(") : len(placeholder)-1]
		for dir := range project.Ancestors(filepath.Dir(j.file)) {
			if holdsAny(dir, []string{marker}) {
				return dir
			}
		}
		return j.workingDir([]string{marker})
	})
}

// commandTool is a tool from the settings.
type commandTool struct{ config.Tool }

func (t commandTool) mentions(placeholder string) bool {
	return slices.ContainsFunc(t.Args, func(arg string) bool { return strings.Contains(arg, placeholder) })
}

type commandOutput struct {
	output
	dir string
	// scratch was the copy of the text, and rewritten its content after the run.
	scratch, rewritten string
}

// run gives the tool a scratch copy of the text if it asks for one, or in
// place of the file if copyForFile is set.
func (t commandTool) run(ctx context.Context, j job, stdin string, copyForFile bool) (out commandOutput, err error) {
	out.dir = j.workingDir(t.RootMarkers)
	file := j.file
	if copyForFile || t.mentions(placeholderCopy) {
		dir, err := os.MkdirTemp(cmp.Or(j.env.Get("TMPDIR"), j.env.Get("TEMP")), "tsferry-tool-")
		if err != nil {
			return out, err
		}
		defer os.RemoveAll(dir)
		out.scratch = filepath.Join(dir, filepath.Base(j.file))
		if err := os.WriteFile(out.scratch, []byte(j.text.String()), 0o600); err != nil {
			return out, err
		}
	}
	if copyForFile {
		file = out.scratch
	}
	call := invocation{program: j.expand(t.Program, file, out.scratch), dir: out.dir, stdin: stdin}
	for _, arg := range t.Args {
		call.args = append(call.args, j.expand(arg, file, out.scratch))
	}
	out.output, err = j.run(ctx, call)
	if out.scratch != "" {
		content, _ := os.ReadFile(out.scratch) // A tool that deleted it has left nothing.
		out.rewritten = string(content)
	}
	return out, err
}

func (t commandTool) stdin(j job) string {
	if t.UseStdin {
		return j.text.String()
	}
	return ""
}
