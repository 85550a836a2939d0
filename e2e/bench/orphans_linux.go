package main

import "golang.org/x/sys/unix"

// adoptOrphans keeps a daemon among our descendants, to be counted and ended with the rest.
func adoptOrphans() error { return unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) }
