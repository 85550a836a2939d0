package watch

import (
	"fmt"
	"io"
	"os/exec"
	"sync"
	"time"

	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/provider"
)

// hooks runs the user's commands. One goroutine owns it.
type hooks struct {
	commands       map[hook][]string
	grace          time.Duration
	dir            string
	env            proc.Env
	stdin          io.Reader
	stdout, stderr io.Writer

	// ran holds the last run of each hook, ended or not, until the hook is stopped.
	ran map[hook]*proc.Child
	// broken is set once a command could not be started.
	broken bool
}

// run starts a hook, after ending its last run.
func (h *hooks) run(name hook) {
	argv := h.commands[name]
	if len(argv) == 0 {
		return
	}
	h.stop(name)
	child, err := h.start(argv)
	if err != nil {
		h.broken = true
		fmt.Fprintf(h.stderr, "tsferry: cannot run the %s hook: %v\n", name, err)
		return
	}
	h.ran[name] = child
}

func (h *hooks) start(argv []string) (*proc.Child, error) {
	path, err := provider.FindExecutable(argv[0], h.dir, h.env)
	if err != nil {
		return nil, err
	}
	cmd := exec.Command(path, argv[1:]...)
	cmd.Dir, cmd.Env = h.dir, h.env
	cmd.Stdin, cmd.Stdout, cmd.Stderr = h.stdin, h.stdout, h.stderr
	return proc.Start(cmd)
}

// stop ends the process trees of the hooks together, and waits for them.
func (h *hooks) stop(names ...hook) {
	var all sync.WaitGroup
	for _, name := range names {
		if child := h.ran[name]; child != nil {
			delete(h.ran, name)
			all.Go(func() { child.Terminate(h.grace) })
		}
	}
	all.Wait()
}

// running returns the end of some hook that still runs, or nil if none does.
func (h *hooks) running() <-chan struct{} {
	for _, child := range h.ran {
		select {
		case <-child.Done():
		default:
			return child.Done()
		}
	}
	return nil
}
