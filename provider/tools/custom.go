package tools

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

// actionContext is what null-ls gives a source of code actions.
type actionContext struct {
	Bufname   string    `json:"bufname"`
	Bufnr     int       `json:"bufnr"`
	ClientID  int       `json:"client_id"`
	Filetype  string    `json:"ft"`
	Content   []string  `json:"content"`
	Row       uint32    `json:"row"`
	Col       uint32    `json:"col"`
	Range     gridRange `json:"range"`
	Method    string    `json:"method"`
	LSPMethod string    `json:"lsp_method"`
	Root      string    `json:"root"`
}

// gridRange counts from 1, in UTF-16 units, and excludes its end.
type gridRange struct {
	Row    uint32 `json:"row"`
	Col    uint32 `json:"col"`
	EndRow uint32 `json:"end_row"`
	EndCol uint32 `json:"end_col"`
}

type customAction struct {
	Title string       `json:"title"`
	Kind  string       `json:"kind"`
	Edits []customEdit `json:"edits"`
}

// customEdit has the form of either null-ls or LSP.
type customEdit struct {
	gridRange
	Text    string     `json:"text"`
	Range   *lsp.Range `json:"range"`
	NewText string     `json:"newText"`
}

func newActionContext(q actionQuery) actionContext {
	t := q.job.text
	start, end := t.PositionOf(q.selection.start, text.UTF16), t.PositionOf(q.selection.end, text.UTF16)
	content := make([]string, t.LineCount())
	for i := range content {
		content[i] = t.Line(i)
	}
	return actionContext{
		Bufname: q.job.file, ClientID: q.session, Filetype: q.document.Language(), Content: content,
		Row: start.Line + 1, Col: start.Character,
		Range:  gridRange{start.Line + 1, start.Character + 1, end.Line + 1, end.Character + 1},
		Method: "NULL_LS_CODE_ACTION", LSPMethod: "textDocument/codeAction", Root: q.job.root,
	}
}

func (t commandTool) actions(ctx context.Context, q actionQuery) ([]action, error) {
	out, err := t.run(ctx, q.job, string(engine.Encode(newActionContext(q))), false)
	if err = cmp.Or(err, out.mustSucceed()); err != nil {
		return nil, err
	}
	printed := strings.TrimSpace(text.Decode([]byte(out.stdout)))
	var offered []customAction
	if err := json.Unmarshal([]byte(cmp.Or(printed, "[]")), &offered, jsontext.AllowInvalidUTF8(true)); err != nil {
		return nil, fmt.Errorf("%s did not print a JSON list of actions, but: %s", out.name, excerpt(printed))
	}
	actions := make([]action, len(offered))
	for i, one := range offered {
		if one.Title == "" || len(one.Edits) == 0 {
			return nil, fmt.Errorf(`%s printed an action without "title" or "edits"`, out.name)
		}
		actions[i] = action{title: one.Title, kind: one.Kind}
		for _, edit := range one.Edits {
			if edit.Range == nil && edit.Row == 0 {
				return nil, fmt.Errorf(`%s printed an edit without "row" or "range" in %q`, out.name, one.Title)
			}
			actions[i].edits = append(actions[i].edits, edit.splice(q.job.text))
		}
		if !sortEdits(actions[i].edits) {
			return nil, fmt.Errorf("%s printed edits that overlap or run backwards in %q", out.name, one.Title)
		}
	}
	return actions, nil
}

func (e customEdit) splice(t *text.Text) text.Splice {
	if e.Range == nil {
		e.Col = max(e.Col, 1)
		e.Range = &lsp.Range{
			Start: lsp.Position{Line: e.Row - 1, Character: e.Col - 1},
			End:   lsp.Position{Line: cmp.Or(e.EndRow, e.Row) - 1, Character: cmp.Or(e.EndCol, e.Col) - 1},
		}
	}
	return text.Splice{Start: t.OffsetOf(e.Range.Start, text.UTF16), End: t.OffsetOf(e.Range.End, text.UTF16), Text: cmp.Or(e.Text, e.NewText)}
}
