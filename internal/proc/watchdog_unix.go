//go:build unix

package proc

import (
	"fmt"
	"io"
	"os/exec"
	"strings"
	"sync"
	"syscall"
)

// watchdogScript keeps the last whole line it was sent, a list of process
// groups, and kills them when its input closes, which our death does too.
const watchdogScript = `trap '' HUP INT TERM; g=; while read -r l; do g=$l; done; for p in $g; do kill -s KILL -- "-$p"; done`

// watchdog is a shell that ends our children's groups if we are killed. It runs
// only while there are some. Without /bin/sh there is none, and children still
// end on every orderly exit and, on Linux, by the parent-death signal.
type watchdog struct {
	mu     sync.Mutex
	groups map[int]bool
	shell  *exec.Cmd
	input  io.WriteCloser
}

var guard = watchdog{groups: map[int]bool{}}

func (w *watchdog) add(group int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.groups[group] = true
	w.update()
}

func (w *watchdog) remove(group int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	delete(w.groups, group)
	w.update()
}

func (w *watchdog) update() {
	if w.shell != nil && (len(w.groups) == 0 || w.send() != nil) {
		_ = w.shell.Process.Kill()
		_ = w.shell.Wait()
		w.shell = nil
	}
	if w.shell == nil && len(w.groups) > 0 && w.start() == nil {
		_ = w.send() // a shell that died at once is replaced by the next update
	}
}

func (w *watchdog) start() (err error) {
	shell := exec.Command("/bin/sh", "-c", watchdogScript, "watchdog")
	shell.Dir, shell.Env = "/", []string{}
	// Out of our group, so that it survives a signal to the whole of it.
	shell.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if w.input, err = shell.StdinPipe(); err != nil {
		return err
	}
	if err := shell.Start(); err != nil {
		return err
	}
	w.shell = shell
	return nil
}

func (w *watchdog) send() error {
	var line strings.Builder
	for group := range w.groups {
		fmt.Fprintf(&line, "%d ", group)
	}
	_, err := io.WriteString(w.input, line.String()+"\n")
	return err
}
