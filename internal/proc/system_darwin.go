package proc

import (
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// stateZombie is SZOMB of sys/proc.h.
const stateZombie = 5

func dieWithParent(*syscall.SysProcAttr) {}

func processes() (table []process, known bool) {
	all, err := unix.SysctlKinfoProcSlice("kern.proc.all")
	for _, p := range all {
		if p.Proc.P_stat != stateZombie {
			table = append(table, process{int(p.Proc.P_pid), int(p.Eproc.Ppid), int(p.Eproc.Pgid)})
		}
	}
	return table, err == nil
}

func cpuTime(int) (time.Duration, bool) { return 0, false }
