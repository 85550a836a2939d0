package tools

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/proc"
)

// outputLimit bounds each of a tool's streams.
const outputLimit = 64 << 20

// pool is what the runs of a group of jobs share. The zero value bounds nothing and keeps nothing.
type pool struct {
	// slots bounds how many tools run at once.
	slots chan struct{}
	// servers holds what tools such as prettierd have started.
	servers *proc.Keeper
}

// startsServer reports whether a program leaves a server running for its next run.
func startsServer(program string) bool {
	name := filepath.Base(program)
	return slices.Contains([]string{"prettierd", "prettier_d", "prettier_d_slim", "eslint_d"}, strings.TrimSuffix(name, filepath.Ext(name)))
}

type invocation struct {
	program    string
	args       []string
	dir, stdin string
	// timeout, if 0, is the setting tools.timeout.
	timeout time.Duration
}

type output struct {
	name, stdout, stderr string
	status               int
	// unread counts the bytes of stdin that the program left.
	unread int
}

// errTimeout is what run's error wraps when the time ran out.
var errTimeout = errors.New("did not finish")

// run fails if the program could not run to its end, whatever its exit status.
// The output holds what it had written by then.
func (j job) run(ctx context.Context, call invocation) (output, error) {
	out := output{name: filepath.Base(call.program)}
	path, err := j.find(call.program)
	if err != nil {
		return out, err
	}
	if err := checkBatchArguments(path, call.args); err != nil {
		return out, err
	}
	if j.slots != nil {
		select {
		case j.slots <- struct{}{}:
			defer func() { <-j.slots }()
		case <-ctx.Done():
			return out, ctx.Err()
		}
	}
	timeout := cmp.Or(call.timeout, j.settings.Tools.Timeout)
	limited, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()

	stdin, unread, err := feed(call.stdin)
	if err != nil {
		return out, err
	}
	cmd := exec.Command(path, call.args...)
	cmd.Dir, cmd.Env, cmd.Stdin = call.dir, j.toolEnv(call.dir), stdin
	run := proc.Run
	if startsServer(path) {
		run = j.servers.Run
	}
	stdout, stderr, err := run(limited, cmd, outputLimit)
	out.stdout, out.stderr, out.unread = string(stdout), string(stderr), unread()
	exit, exited := errors.AsType[*exec.ExitError](err)
	switch {
	case ctx.Err() != nil:
		return out, ctx.Err()
	case err == nil:
		return out, nil
	case errors.Is(err, proc.ErrOutputLimit):
		return out, fmt.Errorf("%s was stopped after writing more than %d MiB", out.name, outputLimit>>20)
	case errors.Is(err, context.DeadlineExceeded):
		return out, fmt.Errorf("%s %w within %v (the setting tools.timeout)", out.name, errTimeout, timeout)
	case exited && exit.Exited():
		out.status = exit.ExitCode()
		return out, nil
	}
	return out, fmt.Errorf("%s failed: %w", out.name, err)
}

// feed returns a pipe that holds input, and what closes it and counts the bytes left in it.
func feed(input string) (pipe *os.File, unread func() int, err error) {
	pipe, writer, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	go func() {
		defer writer.Close()
		_, _ = writer.WriteString(input) // fails only once the pipe is closed
	}()
	return pipe, func() int {
		defer pipe.Close()
		left, _ := io.Copy(io.Discard, pipe)
		return int(left)
	}, nil
}

func (j job) toolEnv(dir string) proc.Env {
	env := j.env.Without("FORCE_COLOR").With("NO_COLOR", "1").With("PWD", dir)
	if env.Get("ESLINT_D_PPID") == "" {
		// eslint_d's server then ends when we do.
		env = env.With("ESLINT_D_PPID", strconv.Itoa(os.Getpid()))
	}
	if node := j.settings.TSServer.Node; filepath.IsAbs(node) {
		env = env.With("PATH", filepath.Dir(node)+string(filepath.ListSeparator)+env.Get("PATH"))
	}
	return env
}

// checkBatchArguments refuses what cmd.exe would interpret: Windows runs
// npm's .cmd launchers through it, and no quoting is safe there.
func checkBatchArguments(path string, args []string) error {
	extension := strings.ToLower(filepath.Ext(path))
	if runtime.GOOS != "windows" || extension != ".cmd" && extension != ".bat" {
		return nil
	}
	for _, arg := range args {
		if strings.ContainsAny(arg, "&|<>^%\"\r\n") {
			return fmt.Errorf("%s is a batch file and cannot safely be given %q", path, arg)
		}
	}
	return nil
}

func (o output) mustSucceed() error {
	if o.status != 0 {
		return o.failure(fmt.Sprintf("exited with status %d", o.status))
	}
	return nil
}

// failure quotes the start of what the tool said.
func (o output) failure(what string) error {
	if said := excerpt(cmp.Or(strings.TrimSpace(o.stderr), o.stdout)); said != "" {
		return fmt.Errorf("%s %s: %s", o.name, what, said)
	}
	return fmt.Errorf("%s %s", o.name, what)
}

var colourCodes = lazy.Regexp(`\x1b\[[0-9;?]*[A-Za-z]`)

func excerpt(s string) string {
	const limit = 400
	s = colourCodes().ReplaceAllString(s[:min(len(s), 10*limit)], "")
	if s = strings.Join(strings.Fields(s), " "); len(s) > limit {
		s = s[:limit] + "…"
	}
	return strings.ToValidUTF8(s, "")
}
