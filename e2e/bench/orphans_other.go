//go:build !linux

package main

import "errors"

func adoptOrphans() error {
	return errors.New("measuring needs Linux, whose /proc gives each process's memory and CPU time")
}
