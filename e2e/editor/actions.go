package editor

import (
	"encoding/json"
	"fmt"
)

// ActionContext is LSP's CodeActionContext.
type ActionContext struct {
	Diagnostics []Diagnostic `json:"diagnostics"`
	Only        []string     `json:"only,omitempty"`
	TriggerKind int          `json:"triggerKind,omitempty"`
}

// ActionContext is what an editor sends when the user asks for actions on a
// range: it holds the diagnostics now shown there.
func (e *Editor) ActionContext(in Params, only ...string) (context ActionContext, err error) {
	context = ActionContext{Diagnostics: []Diagnostic{}, Only: only, TriggerKind: 1}
	shown, current := e.Pushed(in.TextDocument.URI)
	if e.Pulls() {
		shown, err = e.Pull(in.TextDocument.URI)
	} else if !current {
		shown = nil
	}
	for _, d := range shown {
		if d.Range.Touches(*in.Range) {
			context.Diagnostics = append(context.Diagnostics, d)
		}
	}
	return context, err
}

// ApplyAction does what an editor does with a chosen code action or command:
// it resolves it if it can, applies the edit and runs the command.
func (e *Editor) ApplyAction(raw JSON) error {
	action := Decode(raw)
	_, isCommand := Lookup(action, "command").(string)
	if isCommand {
		action = map[string]any{"command": action}
	} else if Lookup(action, "edit") == nil && e.Declares("textDocument.codeAction.resolveSupport") && e.Offers("codeActionProvider.resolveProvider") {
		action = nil
		if err := e.call("codeAction/resolve", raw, &action); err != nil {
			return err
		}
	}
	var parts struct {
		Edit, Disabled JSON
		Command        *Command
	}
	if err := json.Unmarshal(Encode(action), &parts); err != nil {
		return err
	}
	if !isNull(parts.Disabled) || isNull(parts.Edit) && parts.Command == nil {
		return fmt.Errorf("the action does nothing: %s", Encode(action))
	}
	if !isNull(parts.Edit) {
		if err := e.ApplyWorkspaceEdit(parts.Edit); err != nil {
			return err
		}
	}
	return e.runCommand(parts.Command)
}

// runCommand has the server run a command that it advertises, and records any
// other as a ClientCommand.
func (e *Editor) runCommand(command *Command) error {
	if command == nil {
		return nil
	}
	if e.Offers("executeCommandProvider.commands=" + command.Command) {
		return e.call("workspace/executeCommand", command, nil)
	}
	e.update(func() { e.received = append(e.received, Message{Method: ClientCommand, Params: Encode(command)}) })
	return nil
}
