package native

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
)

const (
	codeActionMethod = "textDocument/codeAction"
	quickFixKind     = "quickfix"
	refactorKind     = "refactor"
	// applyActionCommand is the companion's too; ours are told apart by their argument.
	applyActionCommand = "tsferry.applyAction"
)

type actionParams struct {
	Range   lsp.Range `json:"range"`
	Context struct {
		// Lua sends an empty list as {}.
		Diagnostics jsontext.Value            `json:"diagnostics,omitzero"`
		Only        jsontext.Value            `json:"only,omitzero"`
		Trigger     lsp.CodeActionTriggerKind `json:"triggerKind,omitzero"`
	} `json:"context"`
}

// action is a code action as an editor gets it.
type action struct {
	Title       string             `json:"title"`
	Kind        string             `json:"kind"`
	Diagnostics []jsontext.Value   `json:"diagnostics,omitzero"`
	Edit        *lsp.WorkspaceEdit `json:"edit,omitzero"`
	Command     *lsp.Command       `json:"command,omitzero"`
	Data        actionData         `json:"data"`
}

// actionData comes back with a resolve, or as the argument of applyActionCommand.
type actionData struct {
	// URI routes the request.
	URI    string `json:"uri"`
	Native bool   `json:"native"`
	Title  string `json:"title,omitzero"`
	// Source names a source action to run. Otherwise Edits hold for Version.
	Source  string    `json:"source,omitzero"`
	Edits   fileEdits `json:"edits,omitzero"`
	Version int32     `json:"version,omitzero"`
}

// menu is the answer to one request for code actions, as it grows.
type menu struct {
	*request
	params actionParams
	only   engine.ActionKinds
	own    []action
	// borrowed holds the kinds to ask the companion for.
	borrowed []string
}

func codeActions(ctx context.Context, r *request) (any, error) {
	m := &menu{request: r}
	if err := engine.Decode(r.Params, &m.params); err != nil {
		return nil, err
	}
	if only := m.params.Context.Only; only.Kind() != '{' && engine.Decode(only, &m.only) != nil {
		return nil, engine.InvalidParams("context.only must be a list of kinds")
	}
	if r.Document.IsRevision() || !r.client().CodeActionLiterals && !r.client().ApplyEdit {
		return []action{}, nil
	}
	if err := m.addQuickFixes(ctx); err != nil {
		return nil, err
	}
	if err := m.addSourceActions(ctx); err != nil {
		return nil, err
	}
	if !m.isLightBulb() {
		m.borrowRefactorings()
	}
	borrowed, err := m.askCompanion(ctx)
	if err != nil {
		return nil, err
	}
	return m.merge(borrowed), nil
}

// isLightBulb tells a request that the editor makes by itself, at each move of the cursor.
func (m *menu) isLightBulb() bool {
	if trigger := m.params.Context.Trigger; trigger != 0 {
		return trigger == lsp.CodeActionTriggerKindAutomatic
	}
	// Emacs's lsp-mode fills its mode line that way without saying so.
	return m.client().Name == "emacs" && len(m.only) == 0 && m.params.Range.Start == m.params.Range.End
}

// isSave tells the source actions that the user has set to run on save, which
// come as automatic too, from a light bulb that lists all the kinds it can show.
func (m *menu) isSave() bool {
	return !slices.ContainsFunc(m.only, func(kind string) bool { return !strings.HasPrefix(kind, "source.") })
}

func (m *menu) borrowRefactorings() {
	if m.only.Wants(refactorKind) {
		m.borrowed = append(m.borrowed, refactorKind)
		return
	}
	for _, kind := range m.only {
		if engine.KindWithin(kind, refactorKind) {
			m.borrowed = append(m.borrowed, kind)
		}
	}
}

// offer adds an action with these edits, unless there are none.
func (m *menu) offer(a action, files fileEdits) (err error) {
	if len(files) == 0 {
		return nil
	}
	if m.client().CodeActionLiterals {
		a.Edit, err = m.workspaceEdit(files)
	} else {
		a.Command = m.applying(actionData{Title: a.Title, Edits: files, Version: m.Document.Version})
	}
	m.own = append(m.own, a)
	return err
}

func (m *menu) applying(data actionData) *lsp.Command {
	data.URI, data.Native = m.Document.URI, true
	return &lsp.Command{Title: data.Title, Command: applyActionCommand, Arguments: []lsp.LSPAny{engine.Encode(data)}}
}

// processAction is a code action as the process gives it, always with its edit.
type processAction struct {
	Title       string       `json:"title"`
	Kind        string       `json:"kind"`
	Diagnostics []diagnostic `json:"diagnostics"`
	Edit        *processEdit `json:"edit"`
}

// processActions asks for one kind. Fixes are made at each diagnostic's own range.
func (r *request) processActions(ctx context.Context, kind string, diagnostics []diagnostic) ([]processAction, error) {
	var params struct {
		documentParams
		Context struct {
			Diagnostics []diagnostic `json:"diagnostics"`
			Only        []string     `json:"only"`
		} `json:"context"`
	}
	params.documentParams = r.whole()
	params.Range = new(processRange(r.Document, r.Document.Range(0, r.Document.Len())))
	params.Context.Diagnostics, params.Context.Only = diagnostics, []string{kind}
	return decoded[[]processAction](r.engine.server.ask(ctx, r.query(codeActionMethod, params)))
}

// currentDiagnostics are in the process's terms. It has them at hand after any check.
func (r *request) currentDiagnostics(ctx context.Context) ([]diagnostic, error) {
	return decoded[[]diagnostic](r.engine.pull(ctx, r.View, r.Document))
}

// addQuickFixes goes by the current diagnostics, as the editor's may be missing or stale.
func (m *menu) addQuickFixes(ctx context.Context) error {
	var attached []jsontext.Value
	_ = engine.Decode(m.params.Context.Diagnostics, &attached) // Anything but a list is an empty one.
	if !m.only.Wants(quickFixKind) || m.isLightBulb() && len(attached) == 0 {
		return nil
	}
	current, err := m.currentDiagnostics(ctx)
	selection, shown := processRange(m.Document, m.params.Range), m.shownAs(attached)
	current = slices.DeleteFunc(current, func(d diagnostic) bool {
		return shown(d) == nil && (!touch(d.Range, selection) || slices.Contains(m.View.Settings.Diagnostics.IgnoredCodes, int(d.Code)))
	})
	if len(current) == 0 {
		return err
	}
	if !m.isLightBulb() {
		m.borrowed = append(m.borrowed, quickFixKind)
	}
	fixes, err := m.processActions(ctx, quickFixKind, current)
	for i, fix := range fixes {
		files := fix.Edit.byFile()
		// Each use of one missing name brings the same import.
		if slices.ContainsFunc(fixes[:i], func(other processAction) bool { return other.Title == fix.Title && other.Edit.byFile().equal(files) }) {
			continue
		}
		a := action{Title: fix.Title, Kind: quickFixKind}
		for _, d := range fix.Diagnostics {
			a.Diagnostics = append(a.Diagnostics, shown(d)...)
		}
		if err := m.offer(a, files); err != nil {
			return err
		}
	}
	return err
}

// shownAs returns a search for the editor's own copies of a diagnostic.
func (m *menu) shownAs(attached []jsontext.Value) func(diagnostic) []jsontext.Value {
	type copyOf struct {
		raw  jsontext.Value
		span lsp.Range
	}
	byCode := map[string][]copyOf{}
	for _, raw := range attached {
		var d struct {
			Range lsp.Range `json:"range"`
			// Some editors turn the number into a string.
			Code jsontext.Value `json:"code"`
		}
		if engine.Decode(raw, &d) == nil {
			code := strings.Trim(string(d.Code), `"`)
			byCode[code] = append(byCode[code], copyOf{raw, processRange(m.Document, d.Range)})
		}
	}
	return func(d diagnostic) (copies []jsontext.Value) {
		for _, c := range byCode[strconv.Itoa(int(d.Code))] {
			if touch(c.span, d.Range) {
				copies = append(copies, c.raw)
			}
		}
		return copies
	}
}

func touch(a, b lsp.Range) bool {
	before := func(p, q lsp.Position) bool { return p.Line < q.Line || p.Line == q.Line && p.Character < q.Character }
	return !before(a.End, b.Start) && !before(b.End, a.Start)
}

// askCompanion fails only if the answer would otherwise look empty for another reason than a missing fallback.
func (m *menu) askCompanion(ctx context.Context) ([]jsontext.Value, error) {
	if m.borrowed == nil {
		return nil, nil
	}
	asked := *m.Request
	if len(m.only) > 0 {
		params := withContext[any]{documentParams{Document: identifier{m.Document.URI}, Range: &m.params.Range}, &m.params.Context}
		m.params.Context.Only = engine.Encode(m.borrowed)
		asked.Params = engine.Encode(params)
	}
	var borrowed []jsontext.Value
	result, err := m.engine.companion.serve(ctx, &asked)
	if err == nil {
		err = engine.Convert(result, &borrowed)
	}
	switch _, missing := errors.AsType[noCompanionError](err); {
	case missing:
		m.Editor.ShowOnce(lsp.MessageTypeInfo, noCompanionAdvice)
	case err != nil && (len(m.own) == 0 || ctx.Err() != nil):
		return nil, err
	case err != nil:
		m.Editor.ShowOnce(lsp.MessageTypeWarning, "Some code actions are missing: "+err.Error())
	}
	return borrowed, nil
}

// merge lists no action twice. Of two with one title the companion's stays,
// since it follows the settings that rank imports.
func (m *menu) merge(borrowed []jsontext.Value) []any {
	taken := map[string]bool{}
	for _, raw := range borrowed {
		var other struct {
			Title string `json:"title"`
		}
		_ = engine.Convert(raw, &other) // It was encoded a moment ago.
		taken[other.Title] = true
	}
	items := []any{}
	for _, a := range m.own {
		a.Data = actionData{URI: m.Document.URI, Native: true}
		switch {
		case taken[a.Title]:
		case m.client().CodeActionLiterals:
			items = append(items, a)
		default:
			items = append(items, a.Command)
		}
	}
	for _, raw := range borrowed {
		items = append(items, raw)
	}
	return items
}

func resolveCodeAction(ctx context.Context, r *request) (any, error) {
	var given struct {
		Data *struct {
			Native bool `json:"native"`
		} `json:"data"`
	}
	if err := engine.Decode(r.Params, &given); err != nil {
		return nil, err
	}
	if given.Data == nil || given.Data.Native {
		return r.Params, nil
	}
	return viaCompanion(ctx, r)
}

func applyAction(ctx context.Context, r *request) (any, error) {
	var data actionData
	if err := r.Argument(0, "action", &data); err != nil {
		return nil, err
	}
	if !data.Native {
		return viaCompanion(ctx, r)
	}
	if i := slices.IndexFunc(sourceActions, func(a *sourceAction) bool { return a.kind == data.Source }); i >= 0 {
		return applyingEdit(sourceActions[i])(ctx, r)
	}
	if r.Document == nil || r.Document.Version != data.Version {
		return nil, engine.ContentModified("the text has changed since this action was offered")
	}
	return nil, r.apply(ctx, data.Title, data.Edits)
}
