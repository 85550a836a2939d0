package tsc

import (
	"slices"
)

// Outcome is what came of one run of a compiler.
type Outcome struct {
	Config      string
	Compiler    Compiler
	Diagnostics []Diagnostic
	// Output is whatever else it printed, such as the answer to --listFiles.
	Output string
	// Failure says why the project's errors, if it has any, may not all be listed.
	Failure error
}

// Result is what came of a check.
type Result struct {
	// Projects counts those that were to be checked.
	Projects int
	Outcomes []Outcome
}

// Diagnostics returns those of all projects; one that several share is there once.
func (r Result) Diagnostics() []Diagnostic {
	var lists [][]Diagnostic
	for _, outcome := range r.Outcomes {
		lists = append(lists, outcome.Diagnostics)
	}
	return Merge(lists...)
}

// Failed returns the outcomes of the projects that could not be checked.
func (r Result) Failed() []Outcome {
	return slices.DeleteFunc(slices.Clone(r.Outcomes), func(o Outcome) bool { return o.Failure == nil })
}

// Exit statuses of a check.
const (
	StatusClean = iota
	StatusErrors
	StatusNotChecked
)

// Status returns the exit status that stands for the result.
func (r Result) Status() int {
	switch {
	case len(r.Failed()) > 0:
		return StatusNotChecked
	case hasError(r.Diagnostics()):
		return StatusErrors
	}
	return StatusClean
}
