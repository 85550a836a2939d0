// Package report writes the result of a check for people and for other programs.
// It never lets a check that failed read like one that found nothing.
package report

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/style"
	"github.com/tsferry/tsferry/provider/tsc"
)

// Formats are the names that a Writer takes, the default first.
var Formats = []string{"pretty", "plain", "json", "github", "sarif"}

// Writer writes reports. Stdout gets the format alone; for every format but
// pretty, the summary goes to Stderr.
type Writer struct {
	Stdout, Stderr io.Writer
	Format         string
	Detail         tsc.Detail
	Dir            string // paths are relative to it
	Env            proc.Env
	Version        string // tsferry's
}

// Validate fails for an unknown format or detail.
func (w Writer) Validate() error {
	if !slices.Contains(Formats, w.Format) {
		return fmt.Errorf("--format: %q is not one of %s", w.Format, strings.Join(Formats, ", "))
	}
	if err := w.Detail.Validate(); err != nil {
		return fmt.Errorf("--message: %w", err)
	}
	return nil
}

// Write writes the report of a check.
func (w Writer) Write(result tsc.Result) error {
	diagnostics := w.Detail.Cut(result.Diagnostics())
	w.writeNotes(result)
	out := bufio.NewWriter(w.Stdout)
	var err error
	switch w.Format {
	case "pretty":
		paint := style.For(w.Stdout, w.Env)
		w.writePretty(out, paint, diagnostics)
		w.writeSummary(out, paint, result)
	case "plain":
		w.writePlain(out, diagnostics)
	case "json":
		err = w.writeJSON(out, withFailures(diagnostics, result))
	case "github":
		w.writeGitHub(out, withFailures(diagnostics, result))
	case "sarif":
		err = w.writeSARIF(out, diagnostics, result.Failed())
	}
	err = errors.Join(err, out.Flush())
	if w.Format != "pretty" {
		w.writeSummary(w.Stderr, style.For(w.Stderr, w.Env), result)
	}
	w.writeFailures(result)
	return err
}

// withFailures adds, as errors with code 0, the failures that the compiler did not report itself.
func withFailures(diagnostics []tsc.Diagnostic, result tsc.Result) []tsc.Diagnostic {
	for _, outcome := range result.Failed() {
		if _, reported := errors.AsType[*tsc.SetupError](outcome.Failure); !reported {
			diagnostics = append(diagnostics, tsc.Diagnostic{
				Path: outcome.Config, Category: tsc.CategoryError, Message: strings.Split(outcome.Failure.Error(), "\n"),
			})
		}
	}
	return diagnostics
}

// writeNotes passes on warnings about the compiler and whatever else it printed.
func (w Writer) writeNotes(result tsc.Result) {
	var warned []string
	for _, outcome := range result.Outcomes {
		for _, warning := range outcome.Compiler.Warnings {
			if !slices.Contains(warned, warning) {
				warned = append(warned, warning)
				fmt.Fprintln(w.Stderr, "tsferry: warning:", warning)
			}
		}
		if strings.TrimSpace(outcome.Output) != "" {
			fmt.Fprint(w.Stderr, outcome.Output)
		}
	}
}

func (w Writer) writeFailures(result tsc.Result) {
	for _, outcome := range result.Failed() {
		subject := ""
		if outcome.Config != "" {
			subject = " " + w.relative(outcome.Config)
		}
		fmt.Fprintf(w.Stderr, "tsferry: could not check%s: %v\n", subject, outcome.Failure)
	}
}

func (w Writer) relative(path string) string {
	if path == "" {
		return ""
	}
	return project.Relative(w.Dir, path)
}
