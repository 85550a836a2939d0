package tsserver

import (
	"context"
	"errors"
	"fmt"

	"github.com/go-json-experiment/json"

	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/internal/text"
)

// Pass is one kind of diagnostics.
type Pass int

// A file's passes come in this order. RegionPass comes only for a large file's edit.
const (
	SyntaxPass Pass = iota
	RegionPass
	SemanticPass
	SuggestionPass
)

var passOfEvent = map[string]Pass{
	"syntaxDiag": SyntaxPass, "regionSemanticDiag": RegionPass,
	"semanticDiag": SemanticPass, "suggestionDiag": SuggestionPass,
}

// Findings are one pass's diagnostics for one file.
type Findings struct {
	Pass        Pass         `json:"-"`
	File        string       `json:"file"`
	Diagnostics []Diagnostic `json:"diagnostics"`
}

// Batch asks for the diagnostics of some files, in order.
type Batch struct {
	State *State
	Rank  Rank
	// Files need not be open, if a loaded project includes them.
	Files []string
	// Region, if set, is checked before the rest of the first file.
	Region *text.Span
	// Report may get a pass twice, when a check is interrupted and resumes.
	Report func(Findings)
}

// batchRun is a Batch under way.
type batchRun struct {
	Batch
	ticket   *ticket
	queue    *queue
	lastPass Pass
}

// Check reports every pass of every file. A file that tsserver fails on costs
// only its own diagnostics, and the failures are returned at the end.
func (p *Pair) Check(ctx context.Context, batch Batch) error {
	run := &batchRun{Batch: batch, ticket: newTicket(batch.Rank), queue: &p.semantic.queue, lastPass: SuggestionPass}

	if batch.State.Preferences["disableSuggestions"] == true {
		run.lastPass = SemanticPass
	}
	if !p.Version().AtLeast(5, 6) {
		run.Region = nil
	}
	var failures []error
	err := p.semantic.run(ctx, run.ticket, batch.State, true, func(ctx context.Context, process *process) error {
		for len(run.Files) > 0 {
			if err := run.geterr(ctx, process); err != nil || len(run.Files) == 0 {
				return err
			}
			// geterr stops without a word at a closed file or an exception. Asking directly gives the answer or the cause.
			err := run.askDirectly(ctx, process, run.Files[0])
			if _, refused := errors.AsType[*CommandError](err); refused {
				failures = append(failures, fmt.Errorf("cannot check %s: %w", run.Files[0], err))
			} else if err != nil {
				return err
			}
			run.finish()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return errors.Join(failures...)
}

type fileRegion struct {
	File   string      `json:"file"`
	Ranges []RangeArgs `json:"ranges"`
}

// geterr checks the open files at the head of the list in one batch.
func (r *batchRun) geterr(ctx context.Context, process *process) error {
	var files []any
	for _, file := range r.Files {
		if _, open := process.held.files[file]; !open {
			break
		}
		files = append(files, file)
	}
	if files == nil {
		return nil
	}
	if r.Region != nil {
		files[0] = fileRegion{r.Files[0], []RangeArgs{NewRangeArgs(r.Files[0], *r.Region)}}
	}
	arguments := struct {
		Files []any `json:"files"`
		Delay int   `json:"delay"`
	}{Files: files}
	return process.converse(ctx, request{name: "geterr", arguments: arguments}, func(seq int, m *message) bool {
		if m.Type == "response" {
			return m.RequestSeq == seq
		}
		var body struct {
			Findings
			RequestSeq int `json:"request_seq"`
		}
		if json.Unmarshal(m.Body, &body, rpc.Lenient) != nil {
			return false
		}
		pass, isPass := passOfEvent[m.Event]
		// Once cancelled, a pass may have been cut short.
		if isPass && ctx.Err() == nil && len(r.Files) > 0 && body.File == r.Files[0] {
			body.Pass = pass
			if r.report(body.Findings); pass == r.lastPass {
				process.checked.Store(true)
				r.finish()
			}
		}
		return !isPass && body.RequestSeq == seq
	})
}

func (r *batchRun) askDirectly(ctx context.Context, process *process, file string) error {
	if refused := process.held.refused[file].err; refused != nil {
		return refused
	}
	for _, step := range []struct {
		pass    Pass
		command string
	}{{SyntaxPass, "syntacticDiagnosticsSync"}, {SemanticPass, "semanticDiagnosticsSync"}, {SuggestionPass, "suggestionDiagnosticsSync"}} {
		if step.pass > r.lastPass {
			break
		}
		findings := Findings{Pass: step.pass, File: file}
		response, err := process.call(ctx, step.command, FileArgs{file})
		if err == nil {
			err = response.Decode(&findings.Diagnostics)
		}
		if err != nil {
			return err
		}
		r.report(findings)
	}
	return nil
}

func (r *batchRun) report(findings Findings) {
	r.Report(findings)
	if findings.Pass == RegionPass {
		r.Region = nil
	}
	if findings.Pass == r.lastPass && r.lastPass != SuggestionPass {
		r.Report(Findings{Pass: SuggestionPass, File: findings.File})
	}
}

func (r *batchRun) finish() {
	r.Files, r.Region = r.Files[1:], nil
	r.queue.progress(r.ticket)
}

// SyntaxErrors asks the syntax process, which answers while the project loads.
// It finds none where there is no such process, or it is too old to tell.
func (p *Pair) SyntaxErrors(ctx context.Context, state *State, rank Rank, file string) (found []Diagnostic, err error) {
	if p.syntax == p.semantic || !p.Version().AtLeast(4, 4) {
		return nil, nil
	}
	err = p.syntax.run(ctx, newTicket(rank), state.only(file), true, func(ctx context.Context, process *process) error {
		response, err := process.call(ctx, "syntacticDiagnosticsSync", FileArgs{file})
		if err != nil {
			return err
		}
		return response.Decode(&found)
	})
	return found, err
}
