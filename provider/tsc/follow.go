package tsc

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/tsferry/tsferry/internal/proc"
)

// Follow runs the compiler in watch mode on the projects that o names, until ctx
// ends or a compiler does. It calls building when one of them starts to build,
// and report whenever all are done, one call at a time.
func Follow(ctx context.Context, o Options, building func(), report func(Result)) error {
	for {
		if err := o.followPlan(ctx, building, report); !errors.Is(err, errReplan) {
			return err
		}
	}
}

// errReplan says that the configs now name other projects than those being watched.
var errReplan = errors.New("the projects have changed")

// cycle is the start of a build by one of the compilers or, with an outcome, its end.
type cycle struct {
	run     int
	outcome *Outcome
}

func (o Options) followPlan(ctx context.Context, building func(), report func(Result)) error {
	units, err := o.plan()
	if err != nil {
		return err
	}
	scratch, remove, err := proc.TempDir(scratchPattern)
	if err != nil {
		return err
	}
	defer remove()
	var runs []invocation
	if o.Build {
		runs = append(runs, o.buildAll(units))
	} else {
		for _, u := range units {
			runs = append(runs, o.invoke(u, scratch, nil))
		}
	}

	cycles := make(chan cycle)
	group, ctx := errgroup.WithContext(ctx)
	for i, run := range runs {
		group.Go(func() error {
			return o.follow(ctx, run, func(outcome *Outcome) {
				select {
				case cycles <- cycle{i, outcome}:
				case <-ctx.Done():
				}
			})
		})
	}
	group.Go(func() error {
		outcomes := make([]*Outcome, len(runs))
		for {
			select {
			case <-ctx.Done():
				return ctx.Err()
			case c := <-cycles:
				outcomes[c.run] = c.outcome
			}
			if slices.Contains(outcomes, nil) {
				building()
				continue
			}
			result, err := o.settle(ctx, units, outcomes)
			if err != nil {
				return err
			}
			report(result)
		}
	})
	return group.Wait()
}

// settle makes a result of what the watching compilers last said.
func (o Options) settle(ctx context.Context, units []*unit, outcomes []*Outcome) (Result, error) {
	// A config may be gone for a moment, as during a checkout. Its compiler reports that.
	if current, err := o.plan(); err == nil {
		if !slices.EqualFunc(current, units, func(a, b *unit) bool { return a.Path == b.Path }) {
			return Result{}, errReplan
		}
		units = current
	}
	result := Result{Projects: len(units)}
	for _, outcome := range outcomes {
		result.Outcomes = append(result.Outcomes, *outcome)
	}
	linked := slices.DeleteFunc(slices.Clone(units), func(u *unit) bool { return !u.linked() })
	if o.Emit || o.Build || len(linked) == 0 {
		return result, nil
	}
	// A watching compiler reads a referenced project from its last build, which
	// may hide an error or invent one. For these it only tells when to check.
	fresh, err := o.checkEach(ctx, linked)
	for i, u := range linked {
		outcome := Outcome{Config: u.Path, Failure: err}
		if err == nil {
			outcome = fresh[i]
		}
		result.Outcomes[slices.Index(units, u)] = outcome
	}
	return result, ctx.Err()
}

// follow runs one compiler. It calls tell with nil when a build starts, and
// with the outcome when it ends.
func (o Options) follow(ctx context.Context, run invocation, tell func(*Outcome)) error {
	compiler, err := o.Find(run.unit.Dir())
	if err != nil {
		return err
	}
	parser := Parser{Dir: run.dir, Translated: HasFlag(o.Flags, "locale")}
	var stderr proc.Tail
	cmd := compiler.Command(run.dir, o.Env, append(run.args, "--watch", "--preserveWatchOutput"))
	cmd.Stderr = &stderr
	cmd.Stdout = &LineWriter{Line: func(raw string) {
		switch parser.Parse(raw).Kind {
		case BuildStarted:
			tell(nil)
		case BuildEnded:
			// The config may have been mended since it was read, so only the compiler's word counts.
			failure := setupError(parser.Diagnostics, &unit{Config: run.unit.Config})
			tell(&Outcome{Config: run.unit.Path, Compiler: compiler, Diagnostics: parser.Diagnostics, Failure: failure})
		}
	}}
	child, err := proc.Start(cmd)
	if err != nil {
		return err
	}
	defer child.Kill()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-child.Done():
		return cmp.Or(crash(child.Err(), hasError(parser.Diagnostics), stderr.String()),
			setupError(parser.Diagnostics, run.unit), errors.New("the compiler stopped watching"))
	}
}
