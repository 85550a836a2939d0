package proc

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
)

// ErrOutputLimit is what Run's error wraps when a command wrote too much.
var ErrOutputLimit = errors.New("too much output")

// Run runs cmd to its end, kills whatever it left running and returns what it
// wrote. The command is killed when ctx ends or when either stream exceeds
// outputLimit bytes; 0 sets no limit. An exit status other than 0 is an
// *exec.ExitError.
func Run(ctx context.Context, cmd *exec.Cmd, outputLimit int) (stdout, stderr []byte, err error) {
	return run(ctx, cmd, outputLimit, nil)
}

// run hands what a command that ended by itself left running to keeper, if there is one.
func run(ctx context.Context, cmd *exec.Cmd, outputLimit int, keeper *Keeper) (stdout, stderr []byte, err error) {
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	running, overflow := context.WithCancel(ctx)
	defer overflow()
	out := &cappedBuffer{limit: outputLimit, overflow: overflow}
	errOut := &cappedBuffer{limit: outputLimit, overflow: overflow}
	cmd.Stdout, cmd.Stderr = out, errOut
	child, err := Start(cmd)
	if err != nil {
		return nil, nil, err
	}
	if keeper != nil {
		child.followDetached(running)
	}
	select {
	case <-child.Done():
		err = child.Err()
	case <-running.Done():
		err = ctx.Err()
	}
	if keeper == nil || !child.exited() || !keeper.keep(child) {
		child.Kill()
	}
	if out.exceeded || errOut.exceeded {
		err = fmt.Errorf("%w: more than %d bytes", ErrOutputLimit, outputLimit)
	}
	return out.data, errOut.data, err
}

type cappedBuffer struct {
	data     []byte
	limit    int
	exceeded bool
	overflow func()
}

func (b *cappedBuffer) Write(p []byte) (int, error) {
	keep := len(p)
	if b.limit > 0 && len(b.data)+keep > b.limit {
		keep, b.exceeded = b.limit-len(b.data), true
		b.overflow()
	}
	b.data = append(b.data, p[:keep]...)
	return len(p), nil
}
