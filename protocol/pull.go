package protocol

import (
	"context"
	"fmt"
	"hash/fnv"
	"slices"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

// diagnosticReport is LSP's full or unchanged report, for a document or within a workspace's.
type diagnosticReport struct {
	Kind     string           `json:"kind"`
	ResultID string           `json:"resultId,omitzero"`
	Items    []lsp.Diagnostic `json:"items,omitzero"`
}

// newReport derives the result id from the items, so that nothing has to be remembered.
func (s *session) newReport(items []lsp.Diagnostic) diagnosticReport {
	items = declaredOnly(items, s.client)
	hash := fnv.New64a()
	_, _ = hash.Write(engine.Encode(items))
	return diagnosticReport{Kind: "full", ResultID: fmt.Sprintf("%x", hash.Sum64()), Items: items}
}

func (r diagnosticReport) since(previousID string) diagnosticReport {
	if r.ResultID == previousID {
		return diagnosticReport{Kind: "unchanged", ResultID: previousID}
	}
	return r
}

// untilSettled runs attempt again whenever a change overtakes it, so that its result describes the current text.
func (s *session) untilSettled(ctx context.Context, attempt func(ctx, changed context.Context) error) error {
	for {
		var changed context.Context
		s.locked(func() { changed = s.changed })
		attemptCtx, cancel := context.WithCancel(ctx)
		stop := context.AfterFunc(changed, cancel)
		err := attempt(attemptCtx, changed)
		stop()
		cancel()
		if changed.Err() == nil {
			return err
		}
		if !wait(ctx, settleTime) {
			return ctx.Err()
		}
	}
}

func (s *session) pullDocument(ctx context.Context, request *engine.Request, _ *route) (any, error) {
	var params struct {
		PreviousResultID string `json:"previousResultId"`
	}
	if err := engine.Decode(request.Params, &params); err != nil {
		return nil, err
	}
	report, err := s.currentReport(ctx, request)
	return report.since(params.PreviousResultID), err
}

// pullRelated is typescript-tools.nvim's form, which has the items under relatedDocuments.
func (s *session) pullRelated(ctx context.Context, request *engine.Request, _ *route) (any, error) {
	report, err := s.currentReport(ctx, request)
	return struct {
		Kind    string                      `json:"kind"`
		Items   []lsp.Diagnostic            `json:"items"`
		Related map[string]diagnosticReport `json:"relatedDocuments"`
	}{Kind: "full", Related: map[string]diagnosticReport{request.Document.URI: report}}, err
}

func (s *session) currentReport(ctx context.Context, asked *engine.Request) (report diagnosticReport, err error) {
	err = s.untilSettled(ctx, func(ctx, _ context.Context) (err error) {
		var request *engine.Request
		var destination *route
		release := func() {}
		s.locked(func() {
			if request, destination, err = s.newRequest(asked.Method, asked.Params); err == nil {
				release, err = destination.hold(), destination.err
			}
		})
		defer release()
		if err != nil {
			return err
		}
		var items []lsp.Diagnostic
		if destination.engine != nil && !request.Document.IsRevision() {
			check := engine.Check{View: request.View, Documents: []*text.Document{request.Document}, Urgency: engine.AfterEdit}
			err = destination.collect(ctx, check, func(_ *text.Document, whole []lsp.Diagnostic) { items = whole })
		}
		report = s.newReport(slices.Concat(items, s.ledger.ofAddons(request.Document)))
		return err
	})
	return report, err
}
