//go:build unix && !linux && !darwin

package proc

import (
	"syscall"
	"time"
)

func dieWithParent(*syscall.SysProcAttr) {}

func processes() (table []process, known bool) { return nil, false }

func cpuTime(int) (time.Duration, bool) { return 0, false }
