package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A suite is a script, and the servers and projects that it runs on.
type suite struct {
	name     string
	script   func(*trial) error
	servers  []string
	optional []string // servers that run only when -servers names them
	projects []string
	measures []string
}

var editedProjects = []string{"rxjs", "effect", "generated"}

var suites = []suite{
	{name: "editing", script: editingScript, projects: editedProjects, measures: slices.Concat(editingMeasures, stressMeasures),
		servers: []string{ferry, tsls, vtsls, bareTSServer}},
	{name: "native", script: editingScript, projects: editedProjects[:2], measures: editingMeasures,
		servers: []string{ferryNative, bareNative}},
	{name: "exports", script: exportsScript, projects: []string{"exports"}, measures: []string{exportsWait, exportsReply},
		servers: []string{ferry}, optional: []string{tsls, vtsls}},
	{name: "shared", script: sharedScript, projects: []string{"effect"}, measures: []string{secondLaunch, oneEditor, fiveEditors},
		servers: []string{ferryShared}},
	{name: "check", script: checkScript, projects: []string{"monorepo"}, measures: []string{checkOne, checkFour},
		servers: []string{ferry, bareTSC}},
	{name: "scale", script: scaleScript, projects: []string{usualScale, longFile, manyFiles}, measures: scaleMeasures,
		servers: []string{ferry}},
}

// A heat is the servers that take turns at one script on one project.
type heat struct {
	suite    suite
	project  *project
	servers  []string
	measures []string
	brief    bool // After the first project, the long steps are left out, and the floor stops at its first error.
}

func plan(o options, w *workspace) (heats []heat, err error) {
	for _, s := range suites {
		entrants := slices.DeleteFunc(slices.Concat(s.servers, s.optional), func(name string) bool {
			return !o.servers.has(name) || len(o.servers) == 0 && slices.Contains(s.optional, name)
		})
		wanted := slices.DeleteFunc(slices.Clone(s.measures), func(name string) bool { return !o.measures.has(name) })
		if !o.suites.has(s.name) || len(entrants) == 0 || len(wanted) == 0 {
			continue
		}
		for i, name := range s.projectsFor(o) {
			h := heat{suite: s, servers: entrants, measures: wanted}
			if h.brief = i > 0; h.brief {
				h.measures = slices.DeleteFunc(slices.Clone(wanted), func(name string) bool { return slices.Contains(stressMeasures, name) })
			}
			if len(h.measures) == 0 {
				continue
			}
			if h.project, err = w.project(name, o); err != nil {
				return nil, fmt.Errorf("project %s: %w", name, err)
			}
			heats = append(heats, h)
		}
	}
	if heats == nil {
		return nil, errors.New("no trial fits that choice of suites, projects, servers and measures")
	}
	return heats, nil
}

// projectsFor applies -projects and -folder to the suites that can edit any
// project. The others keep their own, and then run only if -suites names them.
func (s suite) projectsFor(o options) []string {
	chosen := slices.Clone(o.projects)
	if o.folder != "" {
		chosen = append(chosen, ownFolder)
	}
	switch {
	case chosen == nil:
		return s.projects
	case slices.Contains(editedProjects, s.projects[0]):
		return chosen
	case o.suites != nil:
		return s.projects
	}
	return nil
}

// A trial is one run of a script by one server.
type trial struct {
	ctx      context.Context
	work     *workspace
	project  *project
	server   server
	measures []string
	figures  map[string]float64
	started  []*process
}

func (t *trial) wants(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return slices.Contains(t.measures, name) })
}

func (t *trial) record(name string, value float64) {
	if t.wants(name) {
		t.figures[name] = value
	}
}

func (t *trial) sleep(d time.Duration) {
	select {
	case <-time.After(d):
	case <-t.ctx.Done():
	}
}

func (h heat) runTrial(ctx context.Context, w *workspace, name string, limit time.Duration) outcome {
	ctx, cancel := context.WithTimeoutCause(ctx, limit, fmt.Errorf("the trial took over %s", limit))
	defer cancel()
	t := &trial{ctx: ctx, work: w, project: h.project, server: serverNamed(name), measures: h.measures, figures: map[string]float64{}}
	if h.brief && name == bareTSServer {
		t.measures = slices.DeleteFunc(slices.Clone(h.measures), func(name string) bool { return name != firstError })
	}
	err := h.suite.script(t)
	if err == nil {
		err = context.Cause(ctx) // A pause that was cut short spoils what follows it.
	}
	for _, p := range t.started {
		p.stop()
	}
	result := outcome{Suite: h.suite.name, Project: h.project.name, Server: name, Figures: t.figures}
	if err = errors.Join(err, endDescendants()); err != nil {
		result.Failure = err.Error()
	}
	return result
}

// measureAll saves after each trial, so that an interrupted pass keeps what it has.
func measureAll(ctx context.Context, o options, repository string, earlier results) (results, error) {
	w, err := prepare(ctx, o, repository)
	if err != nil {
		return earlier, err
	}
	defer os.RemoveAll(w.scratch)
	heats, err := plan(o, w)
	if err != nil {
		return earlier, err
	}
	fresh := results{}
	if fresh.Setting, err = w.setting(ctx, o); err != nil {
		return earlier, err
	}
	if _, err := earlier.merge(fresh); err != nil {
		return earlier, err
	}
	if o.out == "" {
		o.out = filepath.Join(w.dir, "results", time.Now().Format("2006-01-02-150405")+".json")
	}
	log.Print("Results go to ", o.out)
	warmUp(ctx, w, heats, o.timeout)
	began, all := time.Now(), earlier
	for run := range o.runs {
		for _, h := range heats {
			for turn := range h.servers {
				name, start := h.servers[(turn+run)%len(h.servers)], time.Now()
				result := h.runTrial(ctx, w, name, o.timeout)
				if ctx.Err() != nil {
					return all, errors.New("interrupted")
				}
				log.Printf("[%s] run %d/%d, %s, %s, %s (%.0f s): %s", time.Since(began).Round(time.Second), run+1, o.runs,
					h.suite.name, h.project.name, name, time.Since(start).Seconds(), result.summary())
				fresh.Outcomes = append(fresh.Outcomes, result)
				if all, err = earlier.merge(fresh); err != nil {
					return all, err
				}
				if err := all.save(o.out); err != nil {
					return all, err
				}
			}
		}
		if left := o.runs - run - 1; left > 0 {
			log.Printf("About %s to go", (time.Since(began) * time.Duration(left) / time.Duration(run+1)).Round(time.Second))
		}
	}
	return all, nil
}

// warmUp uses each server once, so that none pays for reading its code from disk or for filling a cache of that code.
func warmUp(ctx context.Context, w *workspace, heats []heat, limit time.Duration) {
	greeting := suite{script: func(t *trial) error {
		c, _, err := t.launchToError(0)
		if err != nil {
			return err
		}
		err = t.outline(c)
		t.sleep(pauseAfterFirstUse)
		return err
	}}
	warm := map[string]bool{bareTSServer: true, bareTSC: true, ferryShared: true}
	for _, h := range heats {
		for _, name := range h.servers {
			if !warm[name] {
				warm[name] = true
				heat{suite: greeting, project: h.project}.runTrial(ctx, w, name, limit) // The real trial reports a failure.
			}
		}
	}
}

func (o outcome) summary() string {
	var parts []string
	for _, m := range measures {
		if value, ok := o.Figures[m.name]; ok {
			parts = append(parts, m.name+" "+m.format(value))
		}
	}
	if o.Failure != "" {
		parts = append(parts, "FAILED: "+o.Failure)
	}
	return strings.Join(parts, ", ")
}
