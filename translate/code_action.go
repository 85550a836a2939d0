package translate

import (
	"cmp"
	"errors"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/tsserver"
)

const (
	quickFixKind = "quickfix"
	refactorKind = "refactor"
)

func codeActionKinds() []lsp.CodeActionKind {
	kinds := []lsp.CodeActionKind{quickFixKind, refactorKind, "refactor.extract", "refactor.inline", moveKind, "refactor.rewrite"}
	for _, action := range sourceActions {
		kinds = append(kinds, lsp.CodeActionKind(action.kind), lsp.CodeActionKind(action.kind+ownKindSuffix))
	}
	return kinds
}

type codeActionParams struct {
	rangeParams
	Context struct {
		// Lua sends an empty list as {}.
		Diagnostics jsontext.Value            `json:"diagnostics"`
		Only        jsontext.Value            `json:"only"`
		TriggerKind lsp.CodeActionTriggerKind `json:"triggerKind"`
	} `json:"context"`
}

// actionMenu is the answer to one request for code actions, as it grows.
type actionMenu struct {
	*call
	selection lsp.Range
	only      engine.ActionKinds
	// automatic is set for a light bulb, which an editor asks for at each move of the cursor.
	automatic bool
	digest    string

	items []any
	// failures cost their own actions, and are the answer if no action is left.
	failures []error
}

// proposal is an action before it takes the form that the editor can use.
type proposal struct {
	recipe
	kind      string
	preferred bool
	fixes     []jsontext.Value
	// ready is set when the outcome is known already.
	ready *outcome
	// asksUser keeps the work from starting before the user has chosen the action.
	asksUser bool
}

type codeActionItem struct {
	Title       string             `json:"title"`
	Kind        string             `json:"kind"`
	Diagnostics []jsontext.Value   `json:"diagnostics,omitzero"`
	IsPreferred bool               `json:"isPreferred,omitzero"`
	Disabled    *disabledReason    `json:"disabled,omitzero"`
	Edit        *lsp.WorkspaceEdit `json:"edit,omitzero"`
	Command     *actionCommand     `json:"command,omitzero"`
	Data        recipe             `json:"data"`
}

type disabledReason struct {
	Reason string `json:"reason"`
}

type actionCommand struct {
	Title     string `json:"title"`
	Command   string `json:"command"`
	Arguments []any  `json:"arguments"`
}

func codeAction(c *call, params codeActionParams) ([]any, error) {
	m := &actionMenu{
		call: c, selection: params.Range, items: []any{},
		automatic: params.Context.TriggerKind == lsp.CodeActionTriggerKindAutomatic,
	}
	// A bare command can change text only through workspace/applyEdit.
	if client := c.View.Client; c.Document.IsRevision() || !client.CodeActionLiterals && !client.ApplyEdit {
		return m.items, nil
	}
	if only := params.Context.Only; only.Kind() != '{' && engine.Decode(only, &m.only) != nil {
		return nil, engine.InvalidParams("context.only must be a list of kinds")
	}
	m.digest = digestOf(c.Document)
	// Saving is automatic too, but names its kinds, and the editor waits for it.
	if m.automatic && len(m.only) == 0 {
		c.rank.Priority = tsserver.Checking
	}
	attached := attachedDiagnostics(params.Context.Diagnostics)
	for _, add := range []func() error{func() error { return m.addQuickFixes(attached) }, m.addSourceActions, m.addRefactorings} {
		if err := m.tolerate(add()); err != nil {
			return nil, err
		}
	}
	if len(m.failures) > 0 && len(m.items) == 0 {
		return nil, m.failures[0]
	} else if len(m.failures) > 0 {
		c.engine.events.Message(lsp.MessageTypeLog, "Some code actions are missing: "+errors.Join(m.failures...).Error())
	}
	return m.items, nil
}

// tolerate notes tsserver's refusal of one command, and hands back any other error.
func (m *actionMenu) tolerate(err error) error {
	if _, refused := errors.AsType[*tsserver.CommandError](err); refused {
		m.failures = append(m.failures, err)
		return nil
	}
	return err
}

// offer leaves the work for later wherever the editor has a way to come back for it.
func (m *actionMenu) offer(p proposal) error {
	client := m.View.Client
	p.URI, p.Digest = m.Document.URI, m.digest
	item := codeActionItem{
		Title: p.Title, Kind: p.kind, Diagnostics: p.fixes,
		IsPreferred: p.preferred && client.CodeActionPreferred, Data: recipe{URI: p.URI},
	}
	later := &actionCommand{p.Title, applyActionCommand, []any{p.recipe}}
	switch {
	case p.ready != nil:
	case !client.CodeActionLiterals, client.ApplyEdit && (p.asksUser || m.automatic && !client.CodeActionResolve):
		item.Command = later
	case client.CodeActionResolve:
		item.Data = p.recipe
	default:
		result, err := m.cook(p.recipe)
		if _, declined := errors.AsType[*notApplicableError](err); declined {
			return nil
		} else if err != nil {
			return m.tolerate(err)
		}
		// Such an editor never says which action was chosen.
		if p.ready = &result; result.leftBehind != "" {
			item.Title += " (does not update " + result.leftBehind + ")"
		}
	}
	if p.ready != nil {
		var err error
		if item.Edit, item.Command, err = m.present(*p.ready); errors.Is(err, errCannotCreateFiles) || p.ready.empty() {
			return nil
		} else if err != nil {
			m.failures = append(m.failures, err)
			return nil
		}
	}
	if !client.CodeActionLiterals {
		item.Command = later
	}
	m.add(item)
	return nil
}

func (m *actionMenu) add(item codeActionItem) {
	if m.View.Client.CodeActionLiterals {
		item.Data.URI = cmp.Or(item.Data.URI, m.Document.URI)
		m.items = append(m.items, item)
	} else {
		m.items = append(m.items, item.Command)
	}
}

// resolveCodeAction adds to the action as the editor sent it.
func resolveCodeAction(c *call, action lsp.LSPObject) (lsp.LSPObject, error) {
	var r recipe
	if err := engine.Decode(action["data"], &r); err != nil {
		return nil, engine.InvalidParams("data: %v", err)
	}
	if r.Digest == "" {
		return action, nil
	}
	result, err := c.cookUnchanged(r)
	if err != nil {
		return nil, err
	}
	edit, command, err := c.present(result)
	if err != nil {
		return nil, err
	}
	c.warnOfLeftBehind(result)
	if action["edit"] = engine.Encode(edit); command != nil {
		action["command"] = engine.Encode(command)
	}
	return action, nil
}

func applyAction(c *call) (any, error) {
	var r recipe
	if err := c.Argument(0, "action", &r); err != nil {
		return nil, err
	}
	if r.Digest == "" {
		return nil, c.badArgument(0, "action", "it is not one that textDocument/codeAction gave")
	}
	result, err := c.cookUnchanged(r)
	if err != nil {
		return nil, err
	}
	return nil, c.applyOutcome(r.Title, result)
}
