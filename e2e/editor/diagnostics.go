package editor

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
)

// Diagnostic is LSP's Diagnostic. It marshals to exactly what was received.
type Diagnostic struct {
	Range    Range
	Severity int
	Code     any // a float64 or a string
	Source   string
	Message  string
	Tags     []int
	raw      JSON
}

// UnmarshalJSON keeps the original for MarshalJSON.
func (d *Diagnostic) UnmarshalJSON(data []byte) error {
	type fields Diagnostic
	d.raw = slices.Clone(data)
	return json.Unmarshal(data, (*fields)(d))
}

// MarshalJSON returns the original.
func (d Diagnostic) MarshalJSON() ([]byte, error) { return d.raw, nil }

// Publication is one publishDiagnostics.
type Publication struct {
	URI         string       `json:"uri"`
	Version     *int         `json:"version"`
	Diagnostics []Diagnostic `json:"diagnostics"`
	arrival     int
}

func (e *Editor) takePublication(params JSON) {
	p := Publication{arrival: len(e.received)}
	if err := json.Unmarshal(params, &p); err != nil || p.Diagnostics == nil {
		e.fault("malformed publishDiagnostics: %s", params)
	}
	e.published[p.URI] = append(e.published[p.URI], p)
}

// Publications returns all that was published under a document's exact URI.
func (e *Editor) Publications(name string) []Publication {
	e.mu.Lock()
	defer e.mu.Unlock()
	return slices.Clone(e.published[e.uri(name)])
}

// Pushed returns the last diagnostics published for a document, and whether
// there are any yet for its current version.
func (e *Editor) Pushed(name string) ([]Diagnostic, bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	history := e.published[e.uri(name)]
	if len(history) == 0 {
		return nil, false
	}
	last, b := history[len(history)-1], e.buffers[e.Project.key(name)]
	return last.Diagnostics, b == nil || last.arrival > b.since && (last.Version == nil || *last.Version == b.version)
}

// Pull asks for a document's diagnostics.
func (e *Editor) Pull(name string) ([]Diagnostic, error) {
	var report struct{ Items []Diagnostic }
	err := e.call("textDocument/diagnostic", e.Doc(name), &report)
	if err == nil && report.Items == nil {
		err = errors.New("the diagnostic report has no items")
	}
	return report.Items, err
}

// Pulls reports whether this editor pulls diagnostics instead of being sent them.
func (e *Editor) Pulls() bool {
	return e.Declares("textDocument.diagnostic") &&
		(e.Declares("workspace.diagnostics.refreshSupport") || e.Declares("workspace.diagnostic.refreshSupport"))
}

// AwaitDiagnostics waits until check accepts the diagnostics of a document's
// current version, which the server may report several times. An editor that
// pulls does so now, and again whenever the server asks for a refresh.
func (e *Editor) AwaitDiagnostics(name string, check func([]Diagnostic) error) (diagnostics []Diagnostic, err error) {
	pulls := e.Pulls() && e.isOpen(name)
	refreshes := -1
	verdict := fmt.Errorf("nothing was published for the current text of %s", name)
	err = e.WaitUntil(func() error {
		if !pulls {
			if pushed, current := e.Pushed(name); current {
				diagnostics, verdict = pushed, check(pushed)
			}
		} else if n := len(e.Received("workspace/diagnostic/refresh")); n != refreshes {
			refreshes = n
			if diagnostics, verdict = e.Pull(name); verdict == nil {
				verdict = check(diagnostics)
			}
		}
		return verdict
	})
	return diagnostics, err
}

func (e *Editor) isOpen(name string) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.buffers[e.Project.key(name)] != nil
}

// Errors keeps the diagnostics of severity Error.
func Errors(diagnostics []Diagnostic) []Diagnostic {
	return slices.DeleteFunc(append([]Diagnostic{}, diagnostics...), func(d Diagnostic) bool { return d.Severity != 1 })
}

// ExpectDiagnostics waits until the diagnostics, as narrowed by keep (nil keeps
// all), match a pattern. An early, partial report of an open document is often
// empty too, so an empty one is believed only if a pull agrees.
func (e *Editor) ExpectDiagnostics(name string, keep func([]Diagnostic) []Diagnostic, pattern any) ([]Diagnostic, error) {
	if keep == nil {
		keep = slices.Clone
	}
	check := func(diagnostics []Diagnostic) error { return Match(keep(diagnostics), pattern) }
	diagnostics, err := e.AwaitDiagnostics(name, check)
	if err == nil && len(keep(diagnostics)) == 0 && e.isOpen(name) && !e.Pulls() {
		if diagnostics, err = e.Pull(name); err == nil {
			err = check(diagnostics)
		}
	}
	return keep(diagnostics), err
}

// AwaitErrors waits until a document has exactly the errors with these codes.
func (e *Editor) AwaitErrors(name string, codes ...int) []Diagnostic {
	e.t.Helper()
	want := []map[string]int{}
	for _, code := range codes {
		want = append(want, map[string]int{"code": code})
	}
	found, err := e.ExpectDiagnostics(name, Errors, map[string]any{"$set": want})
	if err != nil {
		e.t.Fatalf("errors of %s: %v", name, err)
	}
	return found
}
