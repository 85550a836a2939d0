package tsserver

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tsferry/tsferry/internal/supervise"
)

const stderrLinesShown = 12

// crashError is the end of a process that nobody asked for.
type crashError struct {
	exit        error
	hang        *supervise.Hang
	stderr      string
	outOfMemory bool
	heapLimitMB int
}

func newCrash(exit, stopCause error, stderr string, heapLimitMB int) *crashError {
	hang, _ := errors.AsType[*supervise.Hang](stopCause)
	return &crashError{
		exit: exit, hang: hang, stderr: strings.TrimSpace(stderr), heapLimitMB: heapLimitMB,
		outOfMemory: strings.Contains(stderr, "out of memory") || strings.Contains(stderr, "Fatal javascript OOM"),
	}
}

// retryable is false for a request that kept tsserver busy past the limit, as it would again.
func (c *crashError) retryable() bool { return c.hang == nil || c.hang.Frozen }

func (c *crashError) Error() string {
	switch {
	case c.hang != nil:
		return "tsserver was ended because " + c.hang.Error()
	case c.outOfMemory && c.heapLimitMB > 0:
		return fmt.Sprintf("tsserver ran out of memory. Raise the setting tsserver.max_old_space_size, which is %d (MB).", c.heapLimitMB)
	case c.outOfMemory:
		return "tsserver ran out of memory. Set tsserver.max_old_space_size (MB), which is unset, so that Node's own limit applies."
	}
	message := "tsserver ended with exit status 0"
	if c.exit != nil {
		message = "tsserver ended with " + c.exit.Error()
	}
	if c.stderr == "" {
		return message
	}
	lines := strings.Split(c.stderr, "\n")
	return message + ". Its last output:\n" + strings.Join(withoutStack(lines), "\n")
}

// withoutStack keeps the lines that name the cause, which a long stack would push out.
func withoutStack(lines []string) (kept []string) {
	for _, line := range lines {
		if trimmed := strings.TrimSpace(line); trimmed != "" && !strings.HasPrefix(trimmed, "at ") {
			kept = append(kept, fmt.Sprintf("%.300s", line))
		}
	}
	return kept[max(0, len(kept)-stderrLinesShown):]
}
