package tsc

import (
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
)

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

// lastOrderlyStatus is the highest exit status with which tsc reports errors.
const lastOrderlyStatus = 4

// crash explains an exit that the errors printed do not, or returns nil.
func crash(exit error, printedErrors bool, output string) error {
	if exit == nil {
		return nil
	}
	status, ok := errors.AsType[*exec.ExitError](exit)
	if !ok {
		return fmt.Errorf("the compiler did not run: %w", exit)
	}
	stack := strings.Contains(output, "\n    at ") || strings.Contains(output, "\ngoroutine ")
	if code := status.ExitCode(); printedErrors && !stack && code > 0 && code <= lastOrderlyStatus {
		return nil
	}
	if strings.Contains(output, "heap out of memory") {
		return errors.New("the compiler ran out of memory: raise the setting tsserver.max_old_space_size, or set NODE_OPTIONS=--max-old-space-size=8192")
	}
	return errors.New(strings.TrimSpace(fmt.Sprintf("the compiler failed (%v)\n%s", exit, excerpt(output))))
}

// excerpt keeps the start of a crash's output, which names the cause. Node
// begins with the line that threw, and in a bundle that may be very long.
func excerpt(output string) string {
	const maxLines, maxLength = 20, 300
	lines := strings.Split(strings.TrimSpace(output), "\n")
	lines = lines[:min(len(lines), maxLines)]
	for i, line := range lines {
		lines[i] = fmt.Sprintf("%.*s", maxLength, line)
	}
	return strings.Join(lines, "\n")
}
