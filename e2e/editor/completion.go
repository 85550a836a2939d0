package editor

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"strings"
)

// Completions is a completion list with its itemDefaults written into the items.
type Completions struct {
	IsIncomplete bool   `json:"isIncomplete"`
	Items        []JSON `json:"items"`
	// At is where the list was asked for.
	At Params `json:"-"`
}

// Complete asks for completions.
func (e *Editor) Complete(at Params) (Completions, error) {
	list := Completions{Items: []JSON{}, At: at}
	var result any
	if err := e.call("textDocument/completion", at, &result); err != nil {
		return list, err
	}
	items, bare := result.([]any)
	if !bare {
		items = asList(Lookup(result, "items"))
	}
	list.IsIncomplete = Lookup(result, "isIncomplete") == true
	defaults, _ := Lookup(result, "itemDefaults").(map[string]any)
	for _, item := range items {
		list.Items = append(list.Items, Encode(Overlay(itemDefaults(defaults, item), item)))
	}
	return list, nil
}

func itemDefaults(defaults map[string]any, item any) map[string]any {
	filled := map[string]any{}
	maps.Copy(filled, defaults)
	delete(filled, "editRange")
	if edit := defaults["editRange"]; edit != nil && Lookup(item, "textEdit") == nil {
		if Lookup(edit, "insert") == nil {
			edit = map[string]any{"range": edit}
		}
		filled["textEdit"] = Overlay(edit, map[string]any{"newText": cmp.Or(Lookup(item, "textEditText"), Lookup(item, "label"))})
	}
	return filled
}

type item struct {
	Label, InsertText, FilterText string
	InsertTextFormat              int
	TextEdit                      *struct {
		Range, Insert *Range
		NewText       string
	}
	AdditionalTextEdits []TextEdit
	Command             *Command
}

var wordAtEnd = regexp.MustCompile(`[\pL\pN_$]*$`)

// Accept inserts a completion item, resolved or not, at the place it was
// offered. It refuses one that a real editor would have hidden or rejected.
func (e *Editor) Accept(at Params, raw JSON) error {
	var it item
	if err := json.Unmarshal(raw, &it); err != nil {
		return err
	}
	text, enc := e.Text(at.TextDocument.URI), e.Encoding()
	cursor, err := enc.Offset(text, *at.Position)
	if err != nil {
		return err
	}
	start := cursor - len(wordAtEnd.FindString(text[:cursor]))
	edit := TextEdit{enc.Range(text, start, cursor), cmp.Or(it.InsertText, it.Label)}
	if it.TextEdit != nil {
		edit = TextEdit{*cmp.Or(it.TextEdit.Range, it.TextEdit.Insert, &Range{}), it.TextEdit.NewText}
		if edit.Range.Start.Line != edit.Range.End.Line || !edit.Range.Touches(Range{*at.Position, *at.Position}) {
			return fmt.Errorf("the item's range must lie on one line and hold the cursor: %s", raw)
		}
		if start, err = enc.Offset(text, edit.Range.Start); err != nil {
			return err
		}
	}
	if typed := text[start:cursor]; !isSubsequence(typed, cmp.Or(it.FilterText, it.Label)) {
		return fmt.Errorf("an editor would hide this item, as it does not match the typed %q: %s", typed, raw)
	}
	if it.InsertTextFormat == 2 {
		edit.NewText = expandSnippet(edit.NewText)
	}
	if err := e.ApplyEdits(at.TextDocument.URI, append(it.AdditionalTextEdits, edit)); err != nil {
		return err
	}
	return e.runCommand(it.Command)
}

func isSubsequence(typed, candidate string) bool {
	rest, found := strings.ToLower(candidate), true
	for _, r := range strings.ToLower(typed) {
		if _, rest, found = strings.Cut(rest, string(r)); !found {
			break
		}
	}
	return found
}

var snippetToken = regexp.MustCompile(`\\[\\$}]|\$\w+|\$\{\w+\}|\$\{\w+:|\}`)

// expandSnippet returns the text that a snippet leaves when every placeholder
// keeps its default. As in an editor, an unescaped "$name" disappears.
func expandSnippet(snippet string) string {
	depth := 0
	return snippetToken.ReplaceAllStringFunc(snippet, func(token string) string {
		switch {
		case token[0] == '\\':
			return token[1:]
		case strings.HasSuffix(token, ":"):
			depth++
		case token == "}" && depth == 0:
			return token
		case token == "}":
			depth--
		}
		return ""
	})
}
