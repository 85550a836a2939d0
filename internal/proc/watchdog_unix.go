//go:build unix

package proc

import (
	"io"
	"os/exec"
	"strings"
	"sync"
	"syscall"
)

// watchdogScript keeps the last whole line it was sent, a quoted list of process
// groups and absolute paths. When its input closes, which our death does too, it
// kills the groups and then removes the paths.
const watchdogScript = `trap '' HUP INT TERM; all=; while read -r line; do all=$line; done; eval "set -- $all"
for w; do case $w in /*) ;; *) kill -s KILL -- "-$w";; esac; done
for w; do case $w in /*) command -p rm -rf "$w";; esac; done`

// watchdog is a shell that cleans up after us if we are killed. It runs only
// while there is something to clean up. Without /bin/sh there is none, and children
// still end on every orderly exit and, on Linux, by the parent-death signal.
type watchdog struct {
	mu    sync.Mutex
	wards map[string]bool
	shell *exec.Cmd
	input io.WriteCloser
}

var guard = watchdog{wards: map[string]bool{}}

// add takes the number of a process group, or the absolute path of a folder.
func (w *watchdog) add(ward string) {
	if strings.Contains(ward, "\n") {
		return // it would be read as two lines
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.wards[ward] = true
	w.update()
}

func (w *watchdog) remove(ward string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	delete(w.wards, ward)
	w.update()
}

func (w *watchdog) update() {
	if w.shell != nil && (len(w.wards) == 0 || w.send() != nil) {
		_ = w.shell.Process.Kill()
		_ = w.shell.Wait()
		w.shell = nil
	}
	if w.shell == nil && len(w.wards) > 0 && w.start() == nil {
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
	for ward := range w.wards {
		line.WriteString("'" + strings.ReplaceAll(ward, "'", `'\''`) + "' ")
	}
	_, err := io.WriteString(w.input, line.String()+"\n")
	return err
}
