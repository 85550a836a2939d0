//go:build unix

package proc

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// process is a row of the system's table of live processes.
type process struct{ pid, parent, group int }

// tree is a child's process group, and the groups that its descendants were
// seen to have founded when it was signalled.
type tree struct{ groups map[int]bool }

func startTree(cmd *exec.Cmd) (*tree, error) {
	if cmd.SysProcAttr == nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{}
	}
	attr := cmd.SysProcAttr
	// A background group that reads the terminal is stopped; a session of its own is not.
	attr.Setsid = attr.Setsid || cmd.Stdin == os.Stdin
	attr.Setpgid = !attr.Setsid
	dieWithParent(attr)
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	t := &tree{groups: map[int]bool{}}
	t.add(cmd.Process.Pid)
	return t, nil
}

func (t *tree) add(group int) {
	t.groups[group] = true
	guard.add(strconv.Itoa(group))
}

func (t *tree) kill() { t.signal(syscall.SIGKILL) }

func (t *tree) terminate() {
	t.signal(syscall.SIGTERM)
	for group := range t.groups {
		_ = syscall.Kill(-group, syscall.SIGCONT) // a stopped process handles no signal
	}
}

func (t *tree) signal(sig syscall.Signal) {
	t.adoptDetached()
	for group := range t.groups {
		_ = syscall.Kill(-group, sig) // fails only for a group that is gone
	}
}

// adoptDetached adds the groups of descendants that have left ours.
func (t *tree) adoptDetached() {
	table, _ := processes()
	groupOf := make(map[int]int, len(table))
	for _, p := range table {
		groupOf[p.pid] = p.group
	}
	for grew := true; grew; {
		grew = false
		for _, p := range table {
			if p.pid == p.group && !t.groups[p.group] && t.groups[groupOf[p.parent]] {
				t.add(p.group)
				grew = true
			}
		}
	}
}

func (t *tree) alive() bool {
	found := false
	for group := range t.groups {
		found = found || syscall.Kill(-group, 0) == nil
	}
	if !found {
		return false
	}
	// Signal 0 also finds zombies, which in a container nobody may ever reap.
	table, known := processes()
	for _, p := range table {
		if t.groups[p.group] {
			return true
		}
	}
	return !known
}

func (t *tree) release() {
	for group := range t.groups {
		guard.remove(strconv.Itoa(group))
	}
}
