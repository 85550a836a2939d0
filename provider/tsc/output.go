package tsc

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/project"
)

// Kind is what a line of the compiler's output is.
type Kind int

// Finding lines start a diagnostic, and Elaboration lines go on with it.
const (
	Other Kind = iota
	Finding
	Elaboration
	Emitted
	BuildStarted
	BuildEnded
)

// Line is a line of output, understood.
type Line struct {
	Kind   Kind
	Text   string // without colours and screen clearing
	File   string // for Emitted
	Failed bool   // for BuildEnded
}

// The words "error TS" are the same in every language. A path may hold anything,
// so the first place that the rest of the pattern follows is what ends it.
const heading = `(error|warning|suggestion|message) TS(-?\d+): (.*)$`

var (
	globalFinding = lazy.Regexp(`^()()()` + heading)
	plainFinding  = lazy.Regexp(`^(.+?)\((\d+),(\d+)\): ` + heading)
	prettyFinding = lazy.Regexp(`^(.+?):(\d+):(\d+) - ` + heading)

	// The time that opens a status line is in the system's locale, so it is not read.
	startStatus = lazy.Regexp(`(Starting compilation in watch mode|Starting incremental compilation)\.\.\.$|^build starting at `)
	endStatus   = lazy.Regexp(`Found (\d+) errors?\. Watching for file changes\.$|Compilation complete\. Watching|^build finished in `)
	anyStatus   = lazy.Regexp(`^\[?[^/\\()]{0,16}\p{Nd}\P{Nd}{1,5}\p{Nd}{2}\P{Nd}{1,5}\p{Nd}{2}[^/\\()]{0,16}(\]| -) `)

	escapes = lazy.Regexp(`\x1b(c|\[[0-9;]*[A-Za-z])`)
)

// reverseVideo opens the gutter of a source excerpt in pretty output.
const reverseVideo = "\x1b[7m"

// Parser reads a compiler's output, a line at a time.
type Parser struct {
	// Dir is where the compiler runs.
	Dir string
	// Translated says that it runs with --locale, so that status lines can be
	// known only by their shape.
	Translated bool

	// Diagnostics are those since the last BuildStarted.
	Diagnostics []Diagnostic
	previous    Kind
	building    bool
}

// Parse reads the next line.
func (p *Parser) Parse(raw string) Line {
	line := Line{Text: escapes().ReplaceAllString(strings.TrimRight(raw, "\r\n"), "")}
	file, emitted := strings.CutPrefix(line.Text, "TSFILE: ")
	switch {
	case strings.HasPrefix(line.Text, "  ") && (p.previous == Finding || p.previous == Elaboration):
		last := &p.Diagnostics[len(p.Diagnostics)-1]
		line.Kind, last.Message = Elaboration, append(last.Message, line.Text)
	case strings.HasPrefix(strings.TrimLeft(raw, " "), reverseVideo):
	case emitted:
		line.Kind, line.File = Emitted, project.Resolve(p.Dir, strings.TrimSpace(file))
	case p.parseFinding(line.Text, strings.Contains(raw, "\x1b[0m")):
		line.Kind = Finding
	default:
		p.parseStatus(&line)
	}
	p.previous = line.Kind
	return line
}

func (p *Parser) parseFinding(line string, coloured bool) bool {
	match := globalFinding().FindStringSubmatch(line)
	if match == nil && coloured {
		match = prettyFinding().FindStringSubmatch(line)
	}
	if match == nil {
		match = plainFinding().FindStringSubmatch(line)
	}
	if match == nil {
		return false
	}
	d := Diagnostic{Line: number(match[2]), Column: number(match[3]), Category: match[4], Code: number(match[5]), Message: match[6:]}
	if match[1] != "" {
		d.Path = project.Resolve(p.Dir, match[1])
	}
	p.Diagnostics = append(p.Diagnostics, d)
	return true
}

func (p *Parser) parseStatus(line *Line) {
	translated := p.Translated && anyStatus().MatchString(line.Text)
	ongoing := strings.HasSuffix(line.Text, "...") || strings.HasSuffix(line.Text, "…")
	switch end := endStatus().FindStringSubmatch(line.Text); {
	case startStatus().MatchString(line.Text), translated && ongoing && !p.building:
		line.Kind, p.building, p.Diagnostics = BuildStarted, true, nil
	case end != nil, translated && !ongoing && p.building:
		line.Kind, p.building = BuildEnded, false
		line.Failed = hasError(p.Diagnostics) || end != nil && number(end[1]) > 0
	}
}

func hasError(list []Diagnostic) bool {
	for _, d := range list {
		if d.IsError() {
			return true
		}
	}
	return false
}

// number reads digits that a pattern has matched; none are 0.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// LineWriter hands what is written to it to Line, a line at a time with its ending.
type LineWriter struct {
	Line    func(string)
	partial []byte
}

func (w *LineWriter) Write(p []byte) (int, error) {
	for piece := range bytes.Lines(p) {
		if w.partial = append(w.partial, piece...); piece[len(piece)-1] == '\n' {
			w.Flush()
		}
	}
	return len(p), nil
}

// Flush hands over a last line that has no ending.
func (w *LineWriter) Flush() {
	if len(w.partial) > 0 {
		w.Line(string(w.partial))
		w.partial = w.partial[:0]
	}
}
