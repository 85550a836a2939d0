package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A target holds a figure to share times the least of its baselines, plus an allowance.
// With neither share nor allowance, the figure is only shown.
type target struct {
	measure     string
	against     baseline
	share, plus float64
}

// A baseline's empty fields stand for the judged figure's own.
type baseline struct {
	title string
	cells []cell
}

var (
	betterPeer   = baseline{"the better peer", []cell{{server: tsls}, {server: vtsls}}}
	theFloor     = baseline{"bare tsserver", []cell{{server: bareTSServer}}}
	theNative    = baseline{"the bare server", []cell{{server: bareNative}}}
	theCompiler  = baseline{"bare tsc", []cell{{server: bareTSC}}}
	theUsualSize = baseline{"the usual size", []cell{{project: usualScale}}}
	coldPeer     = baseline{tsls + "'s launch", []cell{{server: tsls, measure: firstError}}}
	singleEditor = baseline{"one editor", []cell{{measure: oneEditor}}}
)

// A table judges its first server on one project.
type table struct {
	title, project string
	servers        []string
	targets        []target
}

func editingTable(project string) table {
	firstErrorShare := 0.95
	if project == "rxjs" {
		firstErrorShare = 0.85
	}
	return table{"Editing " + project, project, []string{ferry, tsls, vtsls, bareTSServer}, []target{
		{initializeReply, betterPeer, 0.15, 0},
		{outlineReply, betterPeer, 0.4, 0},
		{firstError, betterPeer, firstErrorShare, 0},
		{firstError, theFloor, 1.1, 0},
		{editError, betterPeer, 0.25, 0},
		{farError, betterPeer, 0, 0},
		{hoverReply, betterPeer, 0.7, 0},
		{firstWord, betterPeer, 0.6, 0},
		{nextWord, betterPeer, 0.6, 0},
		{wordBytes, betterPeer, 0.25, 0},
		{eagerWord, betterPeer, 0.6, 0},
		{eagerBytes, betterPeer, 0.25, 0},
		{ownMemory, betterPeer, 0.4, 0},
		{totalMemory, betterPeer, 0.8, 0},
		{busyHover, betterPeer, 1, 0},
		{busyCompletion, betterPeer, 1, 0},
		{burstCPU, betterPeer, 1, 0},
		{idleOwnCPU, baseline{}, 0, 1},
		{idleTotalCPU, betterPeer, 1, 1},
	}}
}

func nativeTable(project string) table {
	t := table{title: "TypeScript 7 on " + project, project: project, servers: []string{ferryNative, bareNative}}
	for _, name := range editingMeasures {
		switch {
		case name == hoverReply:
			t.targets = append(t.targets, target{name, theNative, 1.15, 0.5})
		case measureNamed(name).unit == "ms":
			t.targets = append(t.targets, target{name, theNative, 1.15, 20})
		case name != ownMemory:
			t.targets = append(t.targets, target{measure: name, against: theNative})
		}
	}
	return t
}

func sharedTable(project string) table {
	return table{"The daemon on " + project, project, []string{ferryShared}, []target{
		{secondLaunch, coldPeer, 0.1, 0}, {measure: oneEditor}, {fiveEditors, singleEditor, 1.3, 0},
	}}
}

func scaleTable(title, project string, against baseline, share float64) table {
	t := table{title: title, project: project, servers: []string{ferry}}
	for _, name := range scaleMeasures {
		t.targets = append(t.targets, target{name, against, share, 0})
	}
	return t
}

func (r results) projects() (names []string) {
	for _, o := range r.Outcomes {
		if _, fixed := recipes[o.Project]; (!fixed || slices.Contains(editedProjects, o.Project)) && !slices.Contains(names, o.Project) {
			names = append(names, o.Project)
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return slices.Index(editedProjects, a) - slices.Index(editedProjects, b) })
	return names
}

func (r results) tables() (tables []table) {
	for _, tableOf := range []func(string) table{editingTable, nativeTable, sharedTable} {
		for _, project := range r.projects() {
			tables = append(tables, tableOf(project))
		}
	}
	return append(tables,
		table{"30,000 exports", "exports", []string{ferry, tsls, vtsls}, []target{{exportsWait, betterPeer, 0, 0}, {exportsReply, baseline{}, 0, 300}}},
		table{"Checking whole projects", "monorepo", []string{ferry, bareTSC}, []target{{checkOne, theCompiler, 1.05, 20}, {checkFour, theCompiler, 0.7, 0}}},
		scaleTable("The usual size: 10 open files, the edited one of 1,000 lines", usualScale, baseline{}, 0),
		scaleTable("Ten times the file size", longFile, theUsualSize, 10),
		scaleTable("Ten times the open files", manyFiles, theUsualSize, 10),
	)
}

type verdict string

const (
	met      verdict = "met"
	missed   verdict = "missed"
	failed   verdict = "failed"
	unjudged verdict = "not judged"
)

type judgement struct {
	ratio   float64 // NaN without a baseline to divide by
	verdict verdict // empty without a target
}

// judge calls a target met only if every baseline was measured and no run of the server failed.
func (r results) judge(project, server string, t target) judgement {
	value, measured := r.median(cell{project, server, t.measure})
	var baselines []float64
	for _, c := range t.against.cells {
		if other, ok := r.median(cell{cmp.Or(c.project, project), cmp.Or(c.server, server), cmp.Or(c.measure, t.measure)}); ok {
			baselines = append(baselines, other)
		}
	}
	j, least := judgement{ratio: math.NaN()}, 0.0
	if baselines != nil {
		least = slices.Min(baselines)
	}
	if measured && least > 0 {
		j.ratio = value / least
	}
	switch {
	case t.share == 0 && t.plus == 0:
	case r.failed(project, server):
		j.verdict = failed
	case !measured || baselines == nil && t.share > 0:
		j.verdict = unjudged
	case value > least*t.share+t.plus:
		j.verdict = missed
	case len(baselines) < len(t.against.cells):
		j.verdict = unjudged
	default:
		j.verdict = met
	}
	return j
}

func (t target) String() string {
	unit := measureNamed(t.measure).unit
	switch {
	case t.share == 0 && t.plus == 0:
		return ""
	case t.share == 0:
		return fmt.Sprintf("%g %s", t.plus, unit)
	case t.plus == 0:
		return fmt.Sprintf("%g × %s", t.share, t.against.title)
	}
	return fmt.Sprintf("%g × %s + %g %s", t.share, t.against.title, t.plus, unit)
}
