// Bench measures tsferry beside its peers with one LSP client and one script;
// docs/performance.md states the method. It imports nothing of the product and
// never records the time of an answer that it has not checked.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

type options struct {
	suites, projects, servers, measures selection
	runs                                int
	folder, file, binary, client        string
	work, out                           string
	load                                []string
	publish                             bool
	timeout                             time.Duration
}

// A selection is a flag's list of names. An empty one selects everything.
type selection []string

func (s selection) has(name string) bool { return len(s) == 0 || slices.Contains(s, name) }

func (s *selection) define(name string, known []string) {
	list := strings.Join(known, ", ")
	flag.Func(name, "only these, separated by commas: "+list, func(value string) error {
		for word := range strings.SplitSeq(value, ",") {
			if !slices.Contains(known, word) {
				return fmt.Errorf("%q is none of %s", word, list)
			}
			*s = append(*s, word)
		}
		return nil
	})
}

func parseOptions() (options, error) {
	var o options
	o.suites.define("suites", namesOf(suites, func(s suite) string { return s.name }))
	o.projects.define("projects", editedProjects)
	o.servers.define("servers", namesOf(servers, func(s server) string { return s.name }))
	o.measures.define("measures", namesOf(measures, func(m measure) string { return m.name }))
	flag.IntVar(&o.runs, "runs", 5, "runs of each trial; 0 only reports what -load names")
	flag.StringVar(&o.folder, "folder", "", "edit the project in this `folder`, which is never written to")
	flag.StringVar(&o.file, "file", "", "the `file` of -folder to edit, relative to it (default: one of its larger files)")
	flag.StringVar(&o.binary, "binary", "", "a prebuilt tsferry (default: build this checkout)")
	flag.StringVar(&o.client, "client", "neovim-0.11-from-source", "the capabilities to declare, from e2e/testdata/clients")
	flag.StringVar(&o.work, "work", "", "the `folder` for packages, projects and results (default: tsferry-bench in the user's cache)")
	flag.StringVar(&o.out, "out", "", "the JSON `file` for the results (default: a new one in the work folder)")
	flag.Func("load", "earlier results to merge in, `files` separated by commas; later figures replace earlier ones", func(value string) error {
		o.load = append(o.load, strings.Split(value, ",")...)
		return nil
	})
	flag.BoolVar(&o.publish, "publish", false, "write the tables and the chart into docs/")
	flag.DurationVar(&o.timeout, "timeout", 2*time.Minute, "the limit for one trial")
	flag.Parse()
	switch {
	case flag.NArg() > 0:
		return o, fmt.Errorf("unexpected argument %q", flag.Arg(0))
	case o.runs < 0 || o.runs == 0 && o.load == nil:
		return o, errors.New("-runs must be at least 1, or 0 with -load")
	case o.file != "" && o.folder == "":
		return o, errors.New("-file needs -folder")
	}
	return o, nil
}

func namesOf[T any](items []T, name func(T) string) []string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = name(item)
	}
	return names
}

func main() {
	log.SetFlags(0)
	if err := run(); err != nil {
		log.Fatal("bench: ", err)
	}
}

func run() error {
	o, err := parseOptions()
	if err != nil {
		return err
	}
	repository, err := findRepository()
	if err != nil {
		return err
	}
	all, err := loadResults(o.load)
	if err != nil {
		return err
	}
	if o.runs > 0 {
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
		defer stop()
		if all, err = measureAll(ctx, o, repository, all); err != nil {
			return err
		}
	}
	fmt.Print(all.markdown())
	if o.publish {
		if err := publish(filepath.Join(repository, "docs"), all); err != nil {
			return err
		}
	}
	if failed := len(all.failures()); failed > 0 {
		return fmt.Errorf("trials that failed: %d", failed)
	}
	return nil
}

func findRepository() (string, error) {
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if exists(filepath.Join(dir, "e2e", "bench", "packages")) {
			return dir, nil
		}
	}
	return "", errors.Join(errors.New("run this inside a checkout of tsferry"), err)
}
