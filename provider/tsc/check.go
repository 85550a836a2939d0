package tsc

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/tsferry/tsferry/internal/proc"
)

// Check runs the compiler on the projects that o names and on those that they
// reference. It fails only if it cannot begin, or if ctx ends; a project that
// cannot be checked has a Failure in its Outcome.
func Check(ctx context.Context, o Options) (Result, error) {
	units, err := o.plan()
	if err != nil || len(units) == 0 {
		return Result{}, err
	}
	var result Result
	for _, u := range units {
		if u.selected {
			result.Projects++
		}
	}
	if o.Build {
		progress := tracker{report: o.Progress, state: Progress{Total: 1}}
		defer progress.start(units[0].Path)()
		result.Outcomes = []Outcome{o.run(ctx, o.buildAll(units), units)}
	} else {
		outcomes, err := o.checkEach(ctx, units)
		if err != nil {
			return Result{}, err
		}
		for i, u := range units {
			if u.selected || outcomes[i].Failure != nil {
				result.Outcomes = append(result.Outcomes, outcomes[i])
			}
		}
	}
	if len(result.Failed()) == 0 {
		result.Outcomes = append(result.Outcomes, o.missed(ctx, units)...)
	}
	return result, ctx.Err()
}

// checkEach returns an outcome for each unit. Units must hold all that they need.
func (o Options) checkEach(ctx context.Context, units []*unit) ([]Outcome, error) {
	scratch, remove, err := proc.TempDir(scratchPattern)
	if err != nil {
		return nil, err
	}
	defer remove()
	var m *mirror
	if !o.Emit && slices.ContainsFunc(units, (*unit).linked) {
		if m, err = newMirror(ctx, scratch, o.Host, units); err != nil {
			return nil, err
		}
	}
	return o.schedule(units, func(u *unit) Outcome { return o.run(ctx, o.invoke(u, scratch, m), []*unit{u}) }), nil
}

// schedule checks each unit after those it needs, at most Jobs at a time.
func (o Options) schedule(units []*unit, check func(*unit) Outcome) []Outcome {
	outcomes := make([]Outcome, len(units))
	progress := tracker{report: o.Progress, state: Progress{Total: len(units)}}
	slots := make(chan struct{}, cmp.Or(o.Jobs, DefaultJobs))
	done := map[*unit]chan struct{}{}
	for _, u := range units {
		done[u] = make(chan struct{})
	}
	var all sync.WaitGroup
	for i, u := range units {
		all.Go(func() {
			defer close(done[u])
			for _, need := range u.needs {
				<-done[need]
			}
			slots <- struct{}{}
			defer func() { <-slots }()
			defer progress.start(u.Path)()
			outcomes[i] = check(u)
		})
	}
	all.Wait()
	return outcomes
}

// run runs the compiler once. Units are the projects that the run covers.
func (o Options) run(ctx context.Context, run invocation, units []*unit) Outcome {
	outcome := Outcome{Config: run.unit.Path}
	if outcome.Compiler, outcome.Failure = o.Find(run.unit.Dir()); outcome.Failure != nil {
		return outcome
	}
	stdout, stderr, exit := proc.Run(ctx, outcome.Compiler.Command(run.dir, o.Env, run.args), 0)
	parser := Parser{Dir: run.dir}
	var rest strings.Builder
	for raw := range strings.Lines(string(stdout)) {
		if line := parser.Parse(raw); line.Kind != Finding && line.Kind != Elaboration {
			rest.WriteString(line.Text + "\n")
		}
	}
	outcome.Diagnostics, outcome.Output = parser.Diagnostics, rest.String()+string(stderr)
	if run.mirror != nil {
		run.mirror.restore(&outcome)
	}
	if outcome.Failure = crash(exit, hasError(outcome.Diagnostics), cmp.Or(string(stderr), outcome.Output)); outcome.Failure != nil {
		outcome.Output = ""
	} else {
		outcome.Failure = setupError(outcome.Diagnostics, units...)
	}
	return outcome
}

type tracker struct {
	report func(Progress)
	mu     sync.Mutex
	state  Progress
}

// start reports that a project's check begins, and returns what reports its end.
func (t *tracker) start(config string) (end func()) {
	t.update(func(p *Progress) { p.Running = append(slices.Clone(p.Running), config) })
	return func() {
		t.update(func(p *Progress) {
			p.Done++
			p.Running = slices.DeleteFunc(slices.Clone(p.Running), func(c string) bool { return c == config })
		})
	}
}

func (t *tracker) update(change func(*Progress)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if change(&t.state); t.report != nil {
		t.report(t.state)
	}
}
