package tsc

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/tsferry/tsferry/internal/proc"
)

// Follow runs the compiler in watch mode on the projects that o names, until ctx
// ends or a compiler does. It calls building when one of them starts to build,
// and report whenever all are done, one call at a time.
func Follow(ctx context.Context, o Options, building func(), report func(Result)) error {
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

	var mu sync.Mutex
	outcomes, settled := make([]Outcome, len(runs)), make([]bool, len(runs))
	group, ctx := errgroup.WithContext(ctx)
	for i, run := range runs {
		group.Go(func() error {
			return o.follow(ctx, run, func(outcome *Outcome) {
				mu.Lock()
				defer mu.Unlock()
				if settled[i] = outcome != nil; outcome == nil {
					building()
					return
				}
				if outcomes[i] = *outcome; !slices.Contains(settled, false) {
					report(Result{Projects: len(units), Outcomes: slices.Clone(outcomes)})
				}
			})
		})
	}
	return group.Wait()
}

// follow runs one compiler. It calls cycle with nil when a build starts, and
// with the outcome when it ends.
func (o Options) follow(ctx context.Context, run invocation, cycle func(*Outcome)) error {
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
			cycle(nil)
		case BuildEnded:
			// The config may have been mended since it was read, so only the compiler's word counts.
			failure := setupError(parser.Diagnostics, &unit{Config: run.unit.Config})
			cycle(&Outcome{Config: run.unit.Path, Compiler: compiler, Diagnostics: parser.Diagnostics, Failure: failure})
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
