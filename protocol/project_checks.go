package protocol

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	projects "github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
)

// filesPerBatch bounds the text held for files that are not open.
const filesPerBatch = 32

func (r *route) projectOwner() string { return "project " + r.root.path + " " + r.choice.Key }

// closedFiles lists the project files that this route serves and the editor does not have open.
func (r *route) closedFiles(ctx context.Context, view *engine.View) ([]string, error) {
	files, err := r.engine.ProjectFiles(ctx, view)
	s := r.root.session
	s.locked(func() {
		files = slices.DeleteFunc(slices.Clone(files), func(file string) bool {
			_, inFolder := s.names.FolderOf(file)
			return r.released || view.All[file] != nil || inFolder && s.rootFor(file).routeFor(file) != r
		})
	})
	return files, errors.Join(err, ctx.Err())
}

// checkClosed goes on past a batch that fails. Hints are left out: they are about the code in front of one.
func (r *route) checkClosed(ctx context.Context, view *engine.View, files []string, whole func(*text.Document, []lsp.Diagnostic)) (err error) {
	for batch := range slices.Chunk(files, filesPerBatch) {
		check := engine.Check{View: view, Urgency: engine.ProjectWide}
		for _, file := range batch {
			// A file that has gone since it was listed has no errors.
			if document, err := view.Document(file); err == nil {
				check.Documents = append(check.Documents, document)
				// An engine knows a file with no config only while it is open.
				if projects.Nearest(path.Dir(file)) == "" {
					check.View = check.View.With(document)
				}
			}
		}
		failure := r.collect(ctx, check, func(document *text.Document, items []lsp.Diagnostic) {
			whole(document, slices.DeleteFunc(items, func(item lsp.Diagnostic) bool { return item.Severity == lsp.DiagnosticSeverityHint }))
		})
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err == nil {
			err = failure
		}
	}
	return err
}

func (r *route) pushProject(ctx context.Context, view *engine.View) error {
	s := r.root.session
	var pulled bool
	var start int
	s.locked(func() { pulled, start = s.workspacePull.used, r.resumeProjectAt })
	if !view.Settings.Diagnostics.Project || pulled {
		s.ledger.withdraw(r.projectOwner(), nil)
		return nil
	}
	files, err := r.closedFiles(ctx, view)
	if err != nil {
		return err
	}
	listed := make(map[string]bool, len(files))
	for _, file := range files {
		listed[file] = true
	}
	s.ledger.withdraw(r.projectOwner(), listed)
	if len(files) == 0 {
		return nil
	}
	progress := s.editor.Progress("Checking the project")
	defer progress.End()
	checked := 0
	defer s.locked(func() { r.resumeProjectAt = start + checked })
	start %= len(files)
	return r.checkClosed(ctx, view, slices.Concat(files[start:], files[:start]), func(document *text.Document, items []lsp.Diagnostic) {
		if ctx.Err() == nil {
			s.ledger.publish(r.projectOwner(), document, items)
		}
		if checked++; checked%filesPerBatch == 0 {
			progress.Report(fmt.Sprintf("%d of %d files", checked, len(files)), 100*checked/len(files))
		}
	})
}

// workspacePull is the last answer to workspace/diagnostic, which editors ask for every few seconds.
type workspacePull struct {
	// used says that the editor pulls these itself, so that pushes would double them.
	used    bool
	reports []workspaceReport
	// expired ends with the next change.
	expired context.Context
}

type workspaceReport struct {
	diagnosticReport
	URI     string `json:"uri"`
	Version *int32 `json:"version"`
}

func (s *session) pullWorkspace(ctx context.Context, request *engine.Request, _ *route) (any, error) {
	var params struct {
		Previous []struct {
			URI   string `json:"uri"`
			Value string `json:"value"`
		} `json:"previousResultIds"`
	}
	_ = engine.Decode(request.Params, &params) // Without them every report is full.
	var last workspacePull
	s.locked(func() {
		last = s.workspacePull
		if s.workspacePull.used = s.client.PullsDiagnostics; s.workspacePull.used && !last.used {
			for _, route := range s.routes() {
				route.check(settleTime, nil)
			}
		}
	})
	if len(params.Previous) == 0 || last.expired == nil || last.expired.Err() != nil {
		err := s.untilSettled(ctx, func(ctx, changed context.Context) (err error) {
			last.reports, err = s.checkWorkspace(ctx, request)
			last.expired = changed
			return err
		})
		if err != nil {
			return nil, err
		}
		s.locked(func() { s.workspacePull.reports, s.workspacePull.expired = last.reports, last.expired })
	}
	previous := map[string]string{}
	for _, id := range params.Previous {
		previous[text.Identity(id.URI)] = id.Value
	}
	reports := slices.Clone(last.reports)
	for i, report := range reports {
		reports[i].diagnosticReport = report.since(previous[text.Identity(report.URI)])
		delete(previous, text.Identity(report.URI))
	}
	for _, id := range params.Previous {
		if _, gone := previous[text.Identity(id.URI)]; gone {
			reports = append(reports, workspaceReport{diagnosticReport: s.newReport(nil).since(id.Value), URI: id.URI})
		}
	}
	return struct {
		Items []workspaceReport `json:"items"`
	}{reports}, nil
}

func (s *session) checkWorkspace(ctx context.Context, request *engine.Request) (reports []workspaceReport, err error) {
	shares, err := s.everyRoute(request)
	for _, part := range shares {
		defer part.release()
	}
	add := func(document *text.Document, items []lsp.Diagnostic) {
		report := workspaceReport{diagnosticReport: s.newReport(slices.Concat(items, s.ledger.ofAddons(document))), URI: document.URI}
		if document.Open {
			report.Version = &document.Version
		}
		reports = append(reports, report)
	}
	for _, part := range shares {
		view := part.request.View
		if err := part.route.collect(ctx, engine.Check{View: view, Documents: view.Documents, Urgency: engine.ProjectWide}, add); err != nil {
			return nil, err
		}
		files, err := part.route.closedFiles(ctx, view)
		if err == nil {
			err = part.route.checkClosed(ctx, view, files, add)
		}
		if err != nil {
			return nil, err
		}
	}
	return reports, err
}
