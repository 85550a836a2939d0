package report

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/style"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/provider/tsc"
)

func (w Writer) writePretty(out io.Writer, paint style.Palette, diagnostics []tsc.Diagnostic) {
	var source *text.Text // of the file in hand; nil if it cannot be read
	for i, d := range diagnostics {
		if i == 0 || d.Path != diagnostics[i-1].Path {
			source = nil
			if data, err := os.ReadFile(d.Path); err == nil {
				source = text.New(text.Decode(data))
			}
		}
		severity := paint.Yellow
		if d.IsError() {
			severity = paint.Red
		}
		if d.Path != "" {
			fmt.Fprintf(out, "%s:%d:%d - ", paint.Cyan(style.Printable(w.relative(d.Path))), d.Line, d.Column)
		}
		fmt.Fprintf(out, "%s %s %s\n\n", severity(d.Category), paint.Dim(rule(d)+":"), style.Printable(d.Text()))
		if source != nil {
			start, end := d.Span(source)
			fmt.Fprintln(out, paint.Excerpt(source.String(), d.Line, start, end, severity))
		}
	}
}

func (w Writer) writeSummary(out io.Writer, paint style.Palette, result tsc.Result) {
	rows := countByFile(result.Diagnostics())
	if len(result.Failed()) > 0 && len(rows) == 0 {
		return
	}
	sentence, colour := Summary(result), paint.Green
	if len(rows) > 0 {
		colour = paint.Red
	}
	fmt.Fprintln(out, colour(sentence), paint.Dim(scope(result)))
	if rows = slices.DeleteFunc(rows, func(r row) bool { return r.path == "" }); len(rows) > 0 {
		fmt.Fprintf(out, "\n%s\n", paint.Bold("Errors  File"))
	}
	for _, r := range rows {
		fmt.Fprintf(out, "%6d  %s%s\n", r.errors, style.Printable(w.relative(r.path)), paint.Dim(fmt.Sprintf(":%d", r.firstLine)))
	}
}

// Summary is the sentence that counts a result's errors and the files they are in.
func Summary(result tsc.Result) string {
	errors, files := 0, 0
	for _, r := range countByFile(result.Diagnostics()) {
		if errors += r.errors; r.path != "" {
			files++
		}
	}
	switch {
	case result.Projects == 0:
		return "This shard has no project to check."
	case errors == 0:
		return "Found no errors."
	case files == 0:
		return fmt.Sprintf("Found %s.", style.Count(errors, "error"))
	}
	return fmt.Sprintf("Found %s in %s.", style.Count(errors, "error"), style.Count(files, "file"))
}

// scope says what was checked, and with what.
func scope(result tsc.Result) string {
	var versions []string
	for _, outcome := range result.Outcomes {
		if v := outcome.Compiler.Version; v != "" && !slices.Contains(versions, v) {
			versions = append(versions, v)
		}
	}
	parts := []string{style.Count(result.Projects, "project")}
	if failed := len(result.Failed()); failed > 0 {
		parts = append(parts, fmt.Sprintf("%d not fully checked", failed))
	}
	if len(versions) > 0 {
		parts = append(parts, "TypeScript "+strings.Join(versions, " and "))
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

type row struct {
	path              string
	errors, firstLine int
}

// countByFile takes diagnostics in order of place.
func countByFile(diagnostics []tsc.Diagnostic) []row {
	var rows []row
	for _, d := range diagnostics {
		if !d.IsError() {
			continue
		}
		if len(rows) == 0 || rows[len(rows)-1].path != d.Path {
			rows = append(rows, row{path: d.Path, firstLine: d.Line})
		}
		rows[len(rows)-1].errors++
	}
	return rows
}
