package native

import (
	"context"
	"slices"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/complete"
	"github.com/tsferry/tsferry/internal/text"
)

// resolveCompletion adds to the item as the editor sent it. One whose list is
// forgotten, or whose place in the text is gone, comes back as it is.
func resolveCompletion(ctx context.Context, r *request) (any, error) {
	var item lsp.LSPObject
	if err := engine.Decode(r.Params, &item); err != nil {
		return nil, err
	}
	var key struct {
		Offer uint64 `json:"offer"`
		Index uint   `json:"index"`
	}
	_ = engine.Decode(item["data"], &key) // Another's data names no offer.
	made := r.engine.offers.recent.Find(r.View.Session, key.Offer)
	if made == nil || key.Index >= uint(len(made.entries)) {
		return item, nil
	}
	e := &made.entries[key.Index]
	current, before := r.document(made.document.Path), made.document.String()
	if e.Data == nil || current == nil || !strings.HasPrefix(current.String(), before[:made.word.Start]) {
		return item, nil
	}
	// The entry's data holds the cursor's offset, which a deletion may have made void.
	if !strings.HasPrefix(current.String(), before[:made.cursor]) {
		current = made.document
	}
	r = r.about(current)
	q := r.query(r.Method, e)
	q.imagined = current.Open && current != r.View.All[current.Path]
	resolved, err := decoded[entry](r.engine.server.ask(ctx, q))
	if err != nil {
		return nil, err
	}

	if resolved.Detail != "" {
		item["detail"] = engine.Encode(resolved.Detail)
	}
	if r.adapt(resolved.Documentation, r.client().CompletionMarkdown); resolved.Documentation != nil {
		item["documentation"] = engine.Encode(resolved.Documentation)
	}
	span := made.spanOf(e)
	_, edits := complete.Acceptance(made.document, made.cursor, span, "", false)
	if edits = append(edits, textEdits(current, resolved.OtherEdits)...); edits != nil {
		item["additionalTextEdits"] = engine.Encode(edits)
	}
	if r.client().Snippets && r.language().CompleteFunctionCalls && isCallable(e, resolved.Detail) && complete.MayCall(before, made.cursor) {
		snippet, err := r.callSnippet(ctx, made.document, span, e.newText(), resolved.OtherEdits)
		if snippet == "" {
			return item, err
		}
		edit, _ := complete.Acceptance(made.document, made.cursor, span, snippet, r.client().InsertReplace)
		item["textEdit"], item["insertTextFormat"] = engine.Encode(edit), engine.Encode(lsp.InsertTextFormatSnippet)
	}
	return item, nil
}

func isCallable(e *entry, detail string) bool {
	named := e.Kind == lsp.CompletionItemKindFunction || e.Kind == lsp.CompletionItemKindMethod || strings.HasPrefix(detail, "(alias) function ")
	return named && e.Format != lsp.InsertTextFormatSnippet
}

// callSnippet learns the parameters from signature help on a text in which the
// call is written and its import added, since resolving gives them only as prose.
// It returns "" where that is no call.
func (r *request) callSnippet(ctx context.Context, document *text.Document, span complete.Span, callee string, imports []lsp.TextEdit) (string, error) {
	called, inside := *document, span.Start+len(callee)+1
	called.Text = document.Apply(text.Splice{Start: span.Start, End: span.ReplaceEnd, Text: callee + "()"})
	for _, edit := range slices.Backward(imports) {
		if splice := spliceOf(document, edit); splice.End <= span.Start {
			called.Text, inside = called.Apply(splice), splice.Move(inside)
		}
	}
	q := r.about(&called).query(signatureHelpMethod, at(&called, inside))
	q.imagined = true
	help, err := decoded[signatures](r.engine.server.ask(ctx, q))
	if len(help.Signatures) == 0 {
		return "", err
	}
	var required []string
	optional := false
	for _, parameter := range help.Signatures[0].Parameters {
		name := parameterName(parameter.Label)
		if strings.HasSuffix(name, "?") || strings.HasPrefix(name, "...") {
			optional = true
		} else if name != "this" {
			required = append(required, name)
		}
	}
	return complete.CallSnippet(callee, required, optional), nil
}

// parameterName cuts off the type. A destructuring pattern may hold colons of its own.
func parameterName(label string) string {
	depth := 0
	for i, r := range label {
		switch {
		case r == '{' || r == '[':
			depth++
		case r == '}' || r == ']':
			depth--
		case r == ':' && depth == 0:
			return label[:i]
		}
	}
	return label
}
