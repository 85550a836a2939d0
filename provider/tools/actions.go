package tools

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"
	"sync"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

const kindQuickFix = "quickfix"

// An action has either edits or a command.
type action struct {
	// An empty kind is a quick fix.
	title, kind string
	preferred   bool
	edits       []text.Splice
	command     string
	finding     *finding
}

func (a action) about(f finding) action {
	a.finding = &f
	return a
}

// actionQuery is a request for code actions, as one source sees it.
type actionQuery struct {
	job       job
	document  *text.Document
	client    *engine.Client
	session   int
	selection span
	only      engine.ActionKinds
	// findings returns what the source's linter finds in the text.
	findings func(context.Context) ([]finding, error)
}

// actionTarget is the argument of our commands, after the document's URI.
type actionTarget struct {
	Source  int            `json:"source"`
	Version int32          `json:"version"`
	Range   lsp.Range      `json:"range"`
	Title   string         `json:"title"`
	Edits   []lsp.TextEdit `json:"edits,omitempty"`
}

func (a *addon) codeActions(ctx context.Context, request *engine.Request, next engine.Handler) (any, error) {
	view, document := request.View, request.Document
	sources := a.sources.serving(config.MethodCodeAction, view, document)
	if len(sources) == 0 || document.IsRevision() {
		return next(ctx, request)
	}
	var params struct {
		Range   lsp.Range `json:"range"`
		Context struct {
			Only []string `json:"only"`
		} `json:"context"`
	}
	if err := engine.Decode(request.Params, &params); err != nil {
		return nil, err
	}
	q := actionQuery{job: newJob(view, document, a.pool), document: document, client: view.Client, session: view.Session, only: params.Context.Only}
	q.selection = q.job.span(document, params.Range)

	if len(q.only) > 0 && !slices.ContainsFunc(q.only, func(kind string) bool { return kind != kindFixAll && kind != kindAssist }) {
		// TypeScript has none of these, so a save need not wait for it.
		items, err := a.gather(ctx, sources, q)
		if len(items) == 0 && err != nil {
			return nil, err
		}
		return items, nil
	}
	return a.alongside(ctx, request, next, func() []any {
		items, _ := a.gather(ctx, sources, q) // Each failure has been shown.
		return items
	})
}

func (a *addon) gather(ctx context.Context, sources []*source, q actionQuery) ([]any, error) {
	found, faults := make([][]action, len(sources)), make([]error, len(sources))
	var working sync.WaitGroup
	for i, s := range sources {
		q.findings = func(ctx context.Context) ([]finding, error) { return a.linter.findings(ctx, s, q.document, q.job) }
		own := q
		working.Go(func() {
			defer a.recoverPanic()
			if found[i], faults[i] = s.actions(ctx, own); faults[i] != nil || len(found[i]) > 0 {
				a.note(s, faults[i])
			}
		})
	}
	working.Wait()
	items := []any{}
	for i, s := range sources {
		offered := map[string][]action{}
		for _, one := range found[i] {
			one.kind = cmp.Or(one.kind, kindQuickFix)
			repeated := slices.ContainsFunc(offered[one.title], func(other action) bool { return reflect.DeepEqual(one.edits, other.edits) })
			if item := q.encode(s, one); item != nil && !repeated && q.only.Wants(one.kind) {
				offered[one.title] = append(offered[one.title], one)
				items = append(items, item)
			}
		}
	}
	return items, errors.Join(faults...)
}

// encode gives nil for an action that the client could not finish.
func (q actionQuery) encode(s *source, one action) any {
	document, shift := q.document, q.job.shift
	edits := textEdits(document, shift, one.edits)
	target := actionTarget{Source: s.id, Version: document.Version, Title: one.title, Range: document.Range(q.selection.start+shift, q.selection.end+shift)}
	if one.command == "" && !q.client.CodeActionLiterals {
		one.command, target.Edits = commandApplyEdit, edits
	}
	item := lsp.CodeAction{Title: one.title, Kind: new(lsp.CodeActionKind(one.kind))}
	switch {
	case one.command == "":
		item.Edit = new(workspaceEdit(q.client, document, edits))
	case !q.client.ApplyEdit:
		return nil
	default:
		item.Command = lsp.Command{Title: one.title, Command: one.command, Arguments: []lsp.LSPAny{engine.Encode(document.URI), engine.Encode(target)}}
	}
	if !q.client.CodeActionLiterals {
		return item.Command
	}
	if one.preferred && q.client.CodeActionPreferred {
		item.IsPreferred = new(true)
	}
	if one.finding != nil {
		item.Diagnostics = diagnostics(s, []finding{*one.finding}, document, shift)
		item.Diagnostics[0].CodeDescription = lsp.CodeDescription{}
	}
	return item
}

// resolveAction gives back an action without data, as ours are: it is complete.
func resolveAction(ctx context.Context, request *engine.Request, next engine.Handler) (any, error) {
	var params struct {
		Title string         `json:"title"`
		Data  jsontext.Value `json:"data"`
	}
	if engine.Decode(request.Params, &params) == nil && params.Title != "" && (len(params.Data) == 0 || params.Data.Kind() == 'n') {
		return request.Params, nil
	}
	return next(ctx, request)
}

// target reads the arguments of one of our commands.
func (a *addon) target(request *engine.Request) (target actionTarget, s *source, err error) {
	var name string
	if err := cmp.Or(request.Argument(0, "uri", &name), request.Argument(1, "target", &target)); err != nil {
		return target, nil, err
	}
	if request.Document == nil {
		return target, nil, engine.InvalidParams("%s: argument 1 (uri) names no document", request.Command)
	}
	if request.Document.Version != target.Version {
		return target, nil, engine.ContentModified("the text has changed since this action was offered")
	}
	for _, s := range a.sources.serving(config.MethodCodeAction, request.View, request.Document) {
		if s.id == target.Source {
			return target, s, nil
		}
	}
	return target, nil, engine.InvalidParams("%s: argument 2 (target) names source %d, which is not enabled", request.Command, target.Source)
}

func (a *addon) applyToolEdit(ctx context.Context, request *engine.Request) error {
	target, _, err := a.target(request)
	if err != nil {
		return err
	}
	return a.editor.ApplyEdit(ctx, target.Title, workspaceEdit(request.View.Client, request.Document, target.Edits))
}

func (a *addon) applyFixAll(ctx context.Context, request *engine.Request) error {
	target, s, err := a.target(request)
	if err != nil {
		return err
	}
	if s.lint == nil || s.format == nil {
		return engine.InvalidParams("%s: argument 2 (target) does not name ESLint", request.Command)
	}
	j := newJob(request.View, request.Document, a.pool)
	fixed, err := s.format(ctx, j, nil)
	if err != nil {
		return err
	}
	return a.applyLater(ctx, request, target.Title, j.shift, minimalEdits(j.text, fixed))
}

// applyLater applies edits that took time to make. They follow the user's
// typing elsewhere in the document, and fail if it touched them.
func (a *addon) applyLater(ctx context.Context, request *engine.Request, title string, shift int, edits []text.Splice) error {
	if len(edits) == 0 {
		return nil
	}
	before := request.Document
	var now *text.Document
	for _, view := range a.editor.Views() {
		now = cmp.Or(now, view.All[before.Path])
	}
	if now == nil && before.Open {
		return engine.ContentModified("the document was closed before the result came")
	}
	now = cmp.Or(now, before)
	typed := text.Difference(before.String(), now.String())
	for i, edit := range edits {
		start, end := edit.Start+shift, edit.End+shift
		if start < typed.End && end > typed.Start && before.String() != now.String() {
			return engine.ContentModified("the text was edited before the result came, so it was not applied")
		}
		moved := typed.Move(start)
		edits[i].Start, edits[i].End = moved, moved+end-start
	}
	return a.editor.ApplyEdit(ctx, title, workspaceEdit(request.View.Client, now, textEdits(now, 0, edits)))
}
