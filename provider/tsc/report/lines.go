package report

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/provider/tsc"
)

// writePlain writes the lines that tsc itself does.
func (w Writer) writePlain(out io.Writer, diagnostics []tsc.Diagnostic) {
	for _, d := range diagnostics {
		if d.Path != "" {
			fmt.Fprintf(out, "%s(%d,%d): ", w.relative(d.Path), d.Line, d.Column)
		}
		fmt.Fprintf(out, "%s TS%d: %s\n", d.Category, d.Code, d.Text())
	}
}

func (w Writer) writeJSON(out io.Writer, diagnostics []tsc.Diagnostic) error {
	for i := range diagnostics {
		diagnostics[i].Path = w.relative(diagnostics[i].Path)
	}
	return writeIndented(out, diagnostics)
}

func writeIndented(out io.Writer, value any) error {
	return json.MarshalEncode(jsontext.NewEncoder(out, jsontext.WithIndent("  "), jsontext.AllowInvalidUTF8(true)), value)
}

var (
	escapeData     = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	escapeProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

// writeGitHub writes workflow commands. GitHub places them by paths from the top
// of the checkout, wherever the step runs.
func (w Writer) writeGitHub(out io.Writer, diagnostics []tsc.Diagnostic) {
	if checkout := w.Env.Get("GITHUB_WORKSPACE"); checkout != "" && project.Within(w.Dir, project.RealPath(checkout)) {
		w.Dir = project.RealPath(checkout)
	}
	for _, d := range diagnostics {
		fmt.Fprintf(out, "::%s ", cmp.Or(level(d), "notice"))
		if d.Path != "" {
			fmt.Fprintf(out, "file=%s,", escapeProperty.Replace(w.relative(d.Path)))
		}
		if d.Line > 0 {
			fmt.Fprintf(out, "line=%d,col=%d,", d.Line, d.Column)
		}
		title := "Could not check"
		if d.Code != 0 {
			title = rule(d)
		}
		fmt.Fprintf(out, "title=%s::%s\n", title, escapeData.Replace(d.Text()))
	}
}

// level returns the two categories that every format has a word for, or "".
func level(d tsc.Diagnostic) string {
	if d.IsError() || d.Category == "warning" {
		return d.Category
	}
	return ""
}

func rule(d tsc.Diagnostic) string { return fmt.Sprintf("TS%d", d.Code) }
