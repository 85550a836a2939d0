package main

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"
)

const notAssignable = "2322"

// A problem is an error that a server reports.
type problem struct {
	line          int
	code, message string
}

// A mistake is a type error that the script has made. Its message must name
// a type that no earlier text held, so a stale report cannot pass for it.
type mistake struct {
	path   string
	line   int
	wanted string
}

func (m mistake) shownBy(problems []problem) bool {
	onLine, right := 0, false
	for _, p := range problems {
		if p.line == m.line {
			onLine++
			right = p.code == notAssignable && strings.Contains(p.message, `to type '"`+m.wanted+`"'`)
		}
	}
	return right && onLine == 1
}

type problemReport struct {
	path     string
	problems []problem
	at       time.Time
}

// A problemLog keeps every report with its time, for the script to look through when it is ready.
type problemLog struct {
	mutex   sync.Mutex
	reports []problemReport
	grown   chan struct{}
}

func newProblemLog() *problemLog { return &problemLog{grown: make(chan struct{})} }

func (l *problemLog) add(report problemReport) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.reports = append(l.reports, report)
	close(l.grown)
	l.grown = make(chan struct{})
}

// await gives the time of the first report that shows the mistake.
func (l *problemLog) await(ctx context.Context, m mistake) (time.Time, error) {
	var latest []problem
	for seen := 0; ; {
		l.mutex.Lock()
		reports, grown := l.reports, l.grown
		l.mutex.Unlock()
		for ; seen < len(reports); seen++ {
			if report := reports[seen]; report.path == m.path {
				if latest = report.problems; m.shownBy(latest) {
					return report.at, nil
				}
			}
		}
		select {
		case <-grown:
		case <-ctx.Done():
			return time.Time{}, fmt.Errorf("no error about %q on line %d (last errors: %s): %w",
				m.wanted, m.line+1, brief(fmt.Append(nil, latest)), context.Cause(ctx))
		}
	}
}
