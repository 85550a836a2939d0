package main

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// The script adds these lines to the file that it opens, and edits only them.
const (
	probeHead = `type BenchFar = "far0";` + "\n"
	probeTail = `
export function benchProbe() {
  const benchNear: "near%d" = 0;
  const benchFar: BenchFar = "far0";
  const benchObject = { benchMember: 1 };
  benchObject.benchMember;
  /* scratch */ 
  return [benchNear, benchFar];
}
`
)

// A document is a project's file with the probe around it, as unsaved text.
type document struct {
	path, source string
}

func newDocument(path, content string) document {
	source := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(content, "\ufeff"))
	return document{path, source}
}

// text holds mistake number n, a single digit.
func (d document) text(n int) string { return probeHead + d.source + fmt.Sprintf(probeTail, n) }

// after is the position that follows a piece of the probe.
func (d document) after(piece string) position {
	text := d.text(0)
	before := text[:strings.LastIndex(text, piece)+len(piece)]
	return position{strings.Count(before, "\n"), len(before) - strings.LastIndexByte(before, '\n') - 1}
}

func (d document) scratch() position { return d.after("/* scratch */ ") }

// A keystroke replaces one digit, and so makes a mistake.
type keystroke struct {
	replaced span
	text     string
	mistake  mistake
}

func (d document) near(n int) keystroke {
	at, digit := d.after(`benchNear: "near`), strconv.Itoa(n)
	return keystroke{span{at, at.right(1)}, digit, mistake{d.path, at.Line, "near" + digit}}
}

// far is typed on the first line and breaks one of the last.
func (d document) far() keystroke {
	at := d.after(`type BenchFar = "far`)
	return keystroke{span{at, at.right(1)}, "1", mistake{d.path, d.after("const benchFar").Line, "far1"}}
}

// A place is a name to hover.
type place struct {
	name string
	at   position
}

var (
	declaration = regexp.MustCompile(`\b(?:const|let|function|class|interface) (\w{3,})\b(?:[(<:]| [={]| extends)|\((\w{3,})\??: `)
	// Columns of ASCII are the same in every position encoding.
	notPlainCode = regexp.MustCompile("^\\s*\\*|//|/\\*|[\"'`]|[^\\x00-\\x7f]")
)

// places are up to limit declared names, spread evenly over the file's own code.
func (d document) places(limit int) []place {
	var all []place
	for i, line := range strings.Split(d.source, "\n") {
		if notPlainCode.MatchString(line) {
			continue
		}
		for _, match := range declaration.FindAllStringSubmatchIndex(line, -1) {
			start, end := max(match[2], match[4]), max(match[3], match[5])
			if name := line[start:end]; name != "this" {
				all = append(all, place{name, position{i + strings.Count(probeHead, "\n"), start + 1}})
			}
		}
	}
	spread := make([]place, min(limit, len(all)))
	for i := range spread {
		spread[i] = all[i*len(all)/len(spread)]
	}
	return spread
}
