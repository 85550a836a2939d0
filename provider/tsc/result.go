package tsc

import (
	"errors"
	"fmt"
	"slices"
	"strings"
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

// SetupError is a failure that the compiler reported itself: an error in its
// flags or config, after which it may not look at types at all.
type SetupError struct{ Diagnostic Diagnostic }

func (e *SetupError) Error() string {
	return fmt.Sprintf("TS%d: %s", e.Diagnostic.Code, e.Diagnostic.Message[0])
}

// setupError finds an error that is about no file, or about one of the configs.
func setupError(list []Diagnostic, units ...*unit) error {
	for _, d := range list {
		inConfig := slices.ContainsFunc(units, func(u *unit) bool { return d.Path == u.Path || slices.Contains(u.Extends, d.Path) })
		if d.IsError() && (d.Path == "" || inConfig) {
			return &SetupError{d}
		}
	}
	for _, u := range units {
		if u.unreadable != nil { // it may hold references, which went unchecked
			return errors.New("cannot read " + strings.TrimPrefix(u.unreadable.Error(), "open "))
		}
	}
	return nil
}
