package translate

import (
	"context"
	"slices"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/tsserver"
)

const editorRenameCommand = "editor.action.rename"

// renameSite is the name that an extraction made up, in the text after it.
type renameSite struct {
	TextDocument struct {
		URI string `json:"uri"`
	} `json:"textDocument"`
	Position *lsp.Position `json:"position"`
}

// fixFollowUp has typescript-language-server's form.
type fixFollowUp struct {
	DocumentURI string  `json:"documentUri"`
	Action      outcome `json:"action"`
}

// present gives an outcome as a code action's edit and the command that follows it.
func (c *call) present(o outcome) (*lsp.WorkspaceEdit, *actionCommand, error) {
	edit, err := c.workspaceEdit(o.Changes)
	switch style := c.renameStyle(); {
	case !c.View.Client.ApplyEdit && len(mergeByFile(o.Changes)) > 0:
		// Such an editor, ALE for one, would run the command in place of the edit.
		return edit, nil, err
	case len(o.Commands) > 0:
		followUp := fixFollowUp{c.Document.URI, outcome{Commands: o.Commands}}
		return edit, &actionCommand{"Finish the fix", finishFixCommand, []any{followUp}}, err
	case o.rename == nil || style == "off":
		return edit, nil, err
	case style == "command":
		return edit, &actionCommand{"Rename", editorRenameCommand, []any{[]any{o.rename.TextDocument.URI, o.rename.Position}}}, err
	}
	return edit, &actionCommand{"Rename", startRenameCommand, []any{o.rename}}, err
}

// renameStyle prefers the request, which an editor that lacks it refuses without troubling the user.
func (c *call) renameStyle() string {
	if style := c.View.Settings.CodeActions.Rename; style != "auto" {
		return style
	}
	var declared struct {
		Experimental struct {
			Commands struct {
				Commands []string `json:"commands"`
			} `json:"commands"`
		} `json:"experimental"`
	}
	if engine.Decode(c.View.Client.Capabilities, &declared) == nil && slices.Contains(declared.Experimental.Commands.Commands, editorRenameCommand) {
		return "command"
	}
	return "request"
}

// applyOutcome does from here all that an editor does with a presented one.
func (c *call) applyOutcome(label string, o outcome) error {
	if len(mergeByFile(o.Changes)) > 0 {
		edit, err := c.workspaceEdit(o.Changes)
		if err == nil {
			err = c.Editor.ApplyEdit(c.ctx, label, *edit)
		}
		if err != nil {
			return err
		}
	}
	c.warnOfLeftBehind(o)
	if o.rename != nil && c.renameStyle() != "off" {
		c.tellEditor("_typescript.rename", o.rename)
	}
	return c.runFixCommands(o.Commands)
}

func (c *call) warnOfLeftBehind(o outcome) {
	if o.leftBehind != "" {
		c.Editor.Show(lsp.MessageTypeWarning, "The move does not update "+o.leftBehind+". Check the imports and re-exports there.")
	}
}

// tellEditor sends a request that the editor may refuse, ignore, or answer only after asking its user.
func (c *call) tellEditor(method string, params any) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(c.ctx), time.Minute)
	editor := c.Editor
	go func() {
		defer cancel()
		_, _ = editor.Call(ctx, method, params)
	}()
}

func (c *call) runFixCommands(commands []jsontext.Value) error {
	if len(commands) == 0 {
		return nil
	}
	_, err := ask[jsontext.Value](c, "applyCodeActionCommand", struct {
		Command []jsontext.Value `json:"command"`
	}{commands})
	return err
}

func startRename(c *call) (any, error) {
	site, err := c.siteArgument()
	if err == nil {
		c.tellEditor("_typescript.rename", site)
	}
	return nil, err
}

// finishFix takes typescript-language-server's [{documentUri, action}] and vtsls's [action, diagnostic, uri].
func finishFix(c *call) (any, error) {
	var either struct {
		fixFollowUp
		Commands []jsontext.Value `json:"commands"`
	}
	if err := c.Argument(0, "action", &either); err != nil {
		return nil, err
	}
	return nil, c.runFixCommands(append(either.Action.Commands, either.Commands...))
}

func applyCompletionActions(c *call) (any, error) {
	var actions []tsserver.CodeAction
	if err := c.fileArgument(0, "file"); err != nil {
		return nil, err
	}
	if err := c.Argument(1, "codeActions", &actions); err != nil {
		return nil, err
	}
	var all outcome
	for _, action := range actions {
		all.Changes, all.Commands = append(all.Changes, action.Changes...), append(all.Commands, action.Commands...)
	}
	return nil, c.applyOutcome("Complete", all)
}
