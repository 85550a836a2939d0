package doctor

import (
	"fmt"
	"strings"

	"github.com/tsferry/tsferry/internal/style"
)

// How much of a long answer the text shows.
const (
	maxHoverLines = 8
	maxLabels     = 8
	maxErrors     = 5
)

func (p page) session(s *Session) {
	subject := p.path(s.File)
	if s.Sample {
		subject = "a built-in sample, which has one error on purpose"
	}
	fmt.Fprintf(p, "\n%s\n", p.Bold("LSP session on "+subject))
	p.row(p.good(), "Start", "initialized "+p.took(*s.Start))
	if s.Diagnostics != nil {
		p.row(p.good(), "Errors", p.errors(s)...)
	}
	if h := s.Hover; h != nil {
		p.row(p.good(), "Hover", p.question("on", h.Name, h.Question), style.Printable(shorten(h.Text)))
	}
	if d := s.Definition; d != nil {
		p.row(p.good(), "Definition", p.question("of", d.Name, d.Question),
			fmt.Sprintf("%s:%d:%d", p.Cyan(p.path(d.Path)), d.Target.Line, d.Target.Column), style.Printable(fmt.Sprintf("%.120s", d.Line)))
	}
	if c := s.Completion; c != nil {
		labels := strings.Join(c.Labels[:min(len(c.Labels), maxLabels)], ", ")
		if more := len(c.Labels) - maxLabels; more > 0 {
			labels += fmt.Sprintf(" and %d more", more)
		}
		question := p.question("after", c.after, c.Question)
		if c.after == "." {
			question = p.question("in place of", c.Name, c.Question)
		}
		p.row(p.good(), "Completion", question, style.Printable(labels))
	}
}

func (p page) took(t Took) string { return p.Dim(fmt.Sprintf("(%d ms)", t.Milliseconds)) }

func (p page) question(preposition, subject string, q Question) string {
	return fmt.Sprintf("%s %s at %d:%d %s", preposition, p.Bold("`"+style.Printable(subject)+"`"), q.At.Line, q.At.Column, p.took(q.Took))
}

func (p page) errors(s *Session) []string {
	found := s.Diagnostics.Errors
	lines := []string{style.Count(len(found), "error") + " in this file " + p.Dim(fmt.Sprintf("(%d ms, with loading the project)", s.Diagnostics.Milliseconds))}
	for _, e := range found[:min(len(found), maxErrors)] {
		code := strings.TrimSuffix(fmt.Sprint(e.Source, " ", e.Code), " <nil>")
		if number, ok := e.Code.(float64); ok && e.Source == "typescript" {
			code = fmt.Sprintf("TS%.0f", number)
		}
		start, end := s.document.Offsets(e.span)
		lines = append(lines, p.Red(style.Printable(code)+":")+" "+style.Printable(e.Message),
			strings.TrimSuffix(p.Excerpt(s.document.String(), e.At.Line, start, end, p.Red), "\n"))
	}
	if more := len(found) - maxErrors; more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more", more))
	}
	return lines
}

// shorten drops a hover's blank lines, and the end of a long one.
func shorten(hover string) string {
	lines := strings.FieldsFunc(hover, func(r rune) bool { return r == '\n' || r == '\r' })
	if len(lines) > maxHoverLines {
		lines = append(lines[:maxHoverLines], "…")
	}
	return strings.Join(lines, "\n")
}
