package tools

import (
	"context"

	"github.com/tsferry/tsferry/config"
)

// Status describes a source and whether it can run.
type Status struct {
	ID                int      `json:"id"`
	Name              string   `json:"name"`
	Methods           []string `json:"methods"`
	Filetypes         []string `json:"filetypes"`
	DisabledFiletypes []string `json:"disabled_filetypes,omitempty"`
	Enabled           bool     `json:"enabled"`
	// Program is the executable as found from the root.
	Program string `json:"program,omitempty"`
	// Problem says why the source cannot run, and is empty if it can.
	Problem string `json:"problem,omitempty"`
}

// Check lists the sources that the settings define. It finds each program and
// starts the built-in ones once; it runs no other tool and contacts no address.
func Check(ctx context.Context, settings *config.Settings, root string, env []string) []Status {
	j := rootJob(settings, root, env)
	statuses := []Status{}
	for i, s := range sourcesOf(&settings.Tools) {
		s.id = i + 1
		status := statusOf(s, j)
		if status.Problem == "" && s.check != nil {
			if err := s.check(ctx, j, status.Program); err != nil {
				status.Problem = err.Error()
			}
		}
		statuses = append(statuses, status)
	}
	return statuses
}

func statusOf(s *source, j job) Status {
	status := Status{ID: s.id, Name: s.name, Methods: s.methods, Filetypes: s.filetypes, DisabledFiletypes: s.disabledFiletypes, Enabled: true}
	if len(s.filetypes) == 0 {
		status.Filetypes = []string{allFiletypes}
	}
	if s.program != "" {
		var err error
		if status.Program, err = j.find(j.expand(s.program, "", "")); err != nil {
			status.Problem = err.Error()
		}
	}
	return status
}

// checkStarts is the check of a program that takes --version.
func checkStarts(ctx context.Context, j job, program string) error {
	out, err := j.run(ctx, invocation{program: program, args: []string{"--version"}, dir: j.root})
	if err != nil {
		return err
	}
	return out.mustSucceed()
}
