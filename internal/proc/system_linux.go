package proc

import (
	"bytes"
	"os"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// Fields of /proc/PID/stat, counted from the one after the command's name.
const (
	statState      = 0
	statParent     = 1
	statGroup      = 2
	statUserTime   = 11
	statSystemTime = 12
	statThreads    = 17
)

// clockTick is USER_HZ, which is the same on every architecture Go supports.
const clockTick = 10 * time.Millisecond

func dieWithParent(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGKILL }

type stat []string

func readStat(pid int) (stat, bool) {
	data, err := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat")
	fields := strings.Fields(string(data[bytes.LastIndexByte(data, ')')+1:]))
	return fields, err == nil && len(fields) > statThreads
}

func (s stat) number(field int) int {
	n, _ := strconv.Atoi(s[field])
	return n
}

// dead tells a zombie from a process whose first thread has ended while others
// still hold its files and ports.
func (s stat) dead() bool { return s[statState] == "Z" && s.number(statThreads) <= 1 }

func processes() (table []process, known bool) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		if s, ok := readStat(pid); ok && !s.dead() {
			table = append(table, process{pid, s.number(statParent), s.number(statGroup)})
		}
	}
	return table, len(table) > 0
}

func cpuTime(pid int) (time.Duration, bool) {
	s, ok := readStat(pid)
	if !ok {
		return 0, false
	}
	return time.Duration(s.number(statUserTime)+s.number(statSystemTime)) * clockTick, true
}
