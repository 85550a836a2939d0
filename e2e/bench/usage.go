package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

func procFile(pid int, name ...string) string {
	return filepath.Join("/proc", strconv.Itoa(pid), filepath.Join(name...))
}

// procFields gives nothing for a process that has just ended.
func procFields(pattern string) (perFile [][]string) {
	files, _ := filepath.Glob(pattern)
	for _, file := range files {
		if data, err := os.ReadFile(file); err == nil {
			perFile = append(perFile, strings.Fields(string(data)))
		}
	}
	return perFile
}

func childrenOf(pid int) (pids []int) {
	for _, fields := range procFields(procFile(pid, "task", "*", "children")) {
		for _, field := range fields {
			if child, err := strconv.Atoi(field); err == nil {
				pids = append(pids, child)
			}
		}
	}
	return pids
}

// descendants are all the processes of the server on trial, since only one runs at a time.
func descendants() []int {
	pids := childrenOf(os.Getpid())
	for i := 0; i < len(pids); i++ {
		pids = append(pids, childrenOf(pids[i])...)
	}
	return pids
}

// endDescendants clears the machine for the next server. Each child's own children become ours in turn.
func endDescendants() error {
	for range 100 {
		children := childrenOf(os.Getpid())
		if children == nil {
			return nil
		}
		for _, pid := range children {
			if child, err := os.FindProcess(pid); err == nil {
				_ = child.Kill() // It may have ended already.
				_, _ = child.Wait()
			}
		}
	}
	return errors.New("the server's processes keep coming back")
}

func commandLine(pid int) []string {
	data, _ := os.ReadFile(procFile(pid, "cmdline"))
	return strings.Split(string(data), "\x00")
}

func numberIn(file string, pattern *regexp.Regexp) (float64, error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return 0, err
	}
	match := pattern.FindSubmatch(data)
	if match == nil {
		return 0, fmt.Errorf("%s has no %s", file, pattern)
	}
	return strconv.ParseFloat(string(match[1]), 64)
}

var (
	residentSet     = regexp.MustCompile(`(?m)^Rss:\s*(\d+)`)
	proportionalSet = regexp.MustCompile(`(?m)^Pss:\s*(\d+)`)
)

func megabytes(set *regexp.Regexp, pids ...int) (total float64, err error) {
	for _, pid := range pids {
		kibibytes, err := numberIn(procFile(pid, "smaps_rollup"), set)
		if ended := commandLine(pid)[0] == ""; err != nil && !ended {
			return 0, err
		}
		total += kibibytes * 1024 / 1e6
	}
	if total == 0 {
		return 0, errors.New("the server has ended")
	}
	return total, nil
}

// cpuTime counts the processes' threads, and the children that they have reaped.
func cpuTime(pids ...int) (total time.Duration) {
	const tick, reapedUser, reapedSystem = 10 * time.Millisecond, 13, 14
	add := func(field string, unit time.Duration) {
		count, _ := strconv.ParseInt(field, 10, 64)
		total += time.Duration(count) * unit
	}
	for _, pid := range pids {
		for _, fields := range procFields(procFile(pid, "task", "*", "schedstat")) {
			if len(fields) > 0 {
				add(fields[0], time.Nanosecond)
			}
		}
		stat, _ := os.ReadFile(procFile(pid, "stat"))
		afterName := string(stat[strings.LastIndexByte(string(stat), ')')+1:])
		if fields := strings.Fields(afterName); len(fields) > reapedSystem {
			add(fields[reapedUser], tick)
			add(fields[reapedSystem], tick)
		}
	}
	return total
}

func (t *trial) recordMemory(own *process, ownMeasure, totalMeasure string) error {
	if own != nil {
		resident, err := megabytes(residentSet, own.pid())
		if err != nil {
			return err
		}
		t.record(ownMeasure, resident)
	}
	total, err := megabytes(proportionalSet, descendants()...)
	if err == nil {
		t.record(totalMeasure, total)
	}
	return err
}
