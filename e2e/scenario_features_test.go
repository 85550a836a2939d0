package e2e

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/e2e/editor"
)

// The verbs for diagnostics.
func init() {
	registerVerb("diagnostics FILE [WANT...]", func(s *scenario, a verbArgs) (any, error) {
		return s.editor().ExpectDiagnostics(a.text(0), nil, s.diagnosticsPattern(a[1:]))
	})
	registerVerb("errors FILE [WANT...]", func(s *scenario, a verbArgs) (any, error) {
		return s.editor().ExpectDiagnostics(a.text(0), editor.Errors, s.diagnosticsPattern(a[1:]))
	})
	registerVerb("pull FILE [WANT...]", func(s *scenario, a verbArgs) (any, error) {
		pulled, err := s.editor().Pull(a.text(0))
		if err != nil {
			return nil, err
		}
		return pulled, editor.Match(pulled, s.diagnosticsPattern(a[1:]))
	})
	registerVerb("published FILE", func(s *scenario, a verbArgs) (any, error) {
		uri := s.editor().URI(a.text(0))
		return slices.DeleteFunc(s.editor().Received("textDocument/publishDiagnostics"), func(params editor.JSON) bool {
			return editor.Lookup(editor.Decode(params), "uri") != uri
		}), nil
	})
}

// diagnosticsPattern reads CODE, CODE@MARKER and patterns as the whole set,
// unless the last of them is "...".
func (s *scenario) diagnosticsPattern(a verbArgs) any {
	operator, each := "$set", []any{}
	for i, arg := range a {
		word, isWord := arg.(scriptWord)
		code, marker, placed := strings.Cut(string(word), "@")
		want := map[string]any{"code": verbArgs{scriptWord(code)}.value(0)}
		if placed {
			want["range"] = s.editor().Marker(marker).Range
		}
		switch {
		case word == "...":
			operator = "$has"
		case isWord:
			each = append(each, want)
		default:
			each = append(each, a.value(i))
		}
	}
	return map[string]any{operator: each}
}

// The verbs that read.
func init() {
	registerVerb("hover MARKER [TEXT...]", func(s *scenario, a verbArgs) (any, error) {
		text, err := s.editor().Hover(s.editor().At(a.text(0)))
		return text, cmp.Or(err, expectParts(text, a.texts(1)))
	})
	for _, method := range []string{"definition", "typeDefinition", "implementation", "references"} {
		registerVerb(method+" MARKER [TARGET...]", func(s *scenario, a verbArgs) (any, error) {
			at := s.editor().At(a.text(0))
			if method == "references" {
				at.Context = editor.JSON(`{"includeDeclaration":true}`)
			}
			result, err := s.editor().Request(fullMethod(method), at)
			if err != nil {
				return nil, err
			}
			return result, s.expectLocations(result, a.texts(1))
		})
	}
	registerVerb("locations [TARGET...]", func(s *scenario, a verbArgs) (any, error) {
		return nil, s.expectLocations(s.result, a.texts(0))
	})
	registerVerb("tokens PLACE", func(s *scenario, a verbArgs) (any, error) {
		method, in := "semanticTokens/range", s.place(a.text(0))
		if namesFile(a.text(0)) {
			method, in.Range = "semanticTokens/full", nil
		}
		result, err := s.editor().Request(fullMethod(method), in)
		if err != nil {
			return nil, err
		}
		tokens, err := decodeAs[struct{ Data []int }](result)
		if err != nil {
			return nil, err
		}
		return s.editor().Tokens(in.TextDocument.URI, tokens.Data)
	})
	registerVerb("hints PLACE", func(s *scenario, a verbArgs) (any, error) { return s.editor().WithHints(s.place(a.text(0))) })
}

func namesFile(place string) bool { return strings.ContainsAny(place, "./:") }

// place returns the range of a marker, or the whole of a file.
func (s *scenario) place(name string) editor.Params {
	e := s.editor()
	if !namesFile(name) {
		return e.In(name)
	}
	in, text := e.Doc(name), e.Text(name)
	in.Range = new(e.Encoding().Range(text, 0, len(text)))
	return in
}

// expectLocations wants exactly these targets, in any order. A point marker
// fixes only where its target starts, and a file's name only the file.
func (s *scenario) expectLocations(result any, targets []string) error {
	got, err := editor.Locations(result)
	want := []any{}
	for _, target := range targets {
		in := s.place(target)
		location := map[string]any{"uri": in.TextDocument.URI, "range": in.Range}
		if namesFile(target) {
			delete(location, "range")
		} else if in.Range.Start == in.Range.End {
			location["range"] = map[string]any{"start": in.Range.Start}
		}
		want = append(want, location)
	}
	return cmp.Or(err, editor.Match(got, map[string]any{"$set": want}))
}

// The verbs for completion.
func init() {
	registerVerb("complete MARKER [CONTEXT]", func(s *scenario, a verbArgs) (_ any, err error) {
		at := s.editor().After(a.text(0))
		if at.Context = a.value(1); len(a) == 1 && s.editor().Declares("textDocument.completion.contextSupport") {
			at.Context = editor.JSON(`{"triggerKind":1}`)
		}
		s.offered, err = s.editor().Complete(at)
		return s.offered, err
	})
	registerVerb("offers LABEL...", func(s *scenario, a verbArgs) (any, error) {
		for _, label := range a.texts(0) {
			label, unwanted := strings.CutPrefix(label, "!")
			if _, err := pickFrom(s.offered.Items, "label", label); err == nil && unwanted {
				return nil, fmt.Errorf("%s is offered", label)
			} else if err != nil && !unwanted {
				return nil, err
			}
		}
		return nil, nil
	})
	registerVerb("item ITEM", func(s *scenario, a verbArgs) (any, error) { return s.offeredItem(a.value(0), false) })
	registerVerb("resolve ITEM", func(s *scenario, a verbArgs) (any, error) { return s.offeredItem(a.value(0), true) })
	for name, resolve := range map[string]bool{"accept": true, "accept-unresolved": false} {
		registerVerb(name+" ITEM", func(s *scenario, a verbArgs) (any, error) {
			item, err := s.offeredItem(a.value(0), resolve)
			if err != nil {
				return nil, err
			}
			return item, s.editor().Accept(s.offered.At, item)
		})
	}
}

func (s *scenario) offeredItem(pattern any, resolve bool) (editor.JSON, error) {
	item, err := pickFrom(s.offered.Items, "label", pattern)
	if err != nil || !resolve {
		return item, err
	}
	return s.editor().Request("completionItem/resolve", item)
}

// The verbs that edit.
func init() {
	registerVerb("actions PLACE [ONLY...]", func(s *scenario, a verbArgs) (any, error) { return s.codeActions(a.text(0), a[1:]) })
	registerVerb("action PLACE TITLE [ONLY...]", func(s *scenario, a verbArgs) (any, error) {
		actions, err := s.codeActions(a.text(0), a[2:])
		if err != nil {
			return nil, err
		}
		action, err := pickFrom(actions, "title", a.value(1))
		if err != nil {
			return nil, err
		}
		return action, s.editor().ApplyAction(action)
	})
	registerVerb("apply [FILE]", func(s *scenario, a verbArgs) (any, error) {
		switch {
		case len(a) == 1:
			return nil, s.applyTextEdits(a.text(0), s.result)
		case editor.Lookup(s.result, "title") != nil:
			return nil, s.editor().ApplyAction(editor.Encode(s.result))
		}
		return nil, s.editor().ApplyWorkspaceEdit(editor.Encode(s.result))
	})
	registerVerb("rename MARKER NAME", func(s *scenario, a verbArgs) (any, error) {
		at := s.editor().At(a.text(0))
		at.NewName = a.text(1)
		edit, err := s.editor().Request("textDocument/rename", at)
		if err != nil {
			return nil, err
		}
		return edit, s.editor().ApplyWorkspaceEdit(edit)
	})
	registerVerb("format PLACE [OPTIONS]", func(s *scenario, a verbArgs) (any, error) {
		method, in := "rangeFormatting", s.place(a.text(0))
		if namesFile(a.text(0)) {
			method, in.Range = "formatting", nil
		}
		in.Options = a.merged(editor.JSON(`{"tabSize":2,"insertSpaces":true}`), 1)
		edits, err := s.editor().Request(fullMethod(method), in)
		if err != nil {
			return nil, err
		}
		return edits, s.applyTextEdits(in.TextDocument.URI, edits)
	})
}

func (s *scenario) applyTextEdits(name string, result any) error {
	edits, err := decodeAs[[]editor.TextEdit](result)
	if err != nil {
		return err
	}
	return s.editor().ApplyEdits(name, edits)
}

// codeActions takes kinds for "only", and objects to lay over the context.
func (s *scenario) codeActions(place string, a verbArgs) ([]editor.JSON, error) {
	var only []string
	var overlays verbArgs
	for i := range a {
		if kind, ok := a.value(i).(string); ok {
			only = append(only, kind)
		} else {
			overlays = append(overlays, a[i])
		}
	}
	in := s.place(place)
	context, err := s.editor().ActionContext(in, only...)
	if err != nil {
		return nil, err
	}
	in.Context = overlays.merged(context, 0)
	result, err := s.editor().Request("textDocument/codeAction", in)
	if err != nil {
		return nil, err
	}
	actions, err := decodeAs[[]editor.JSON](result)
	return append([]editor.JSON{}, actions...), err
}
