package editor

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// Hover returns the text of a hover, or "" when there is none.
func (e *Editor) Hover(at Params) (string, error) {
	var hover any
	if err := e.call("textDocument/hover", at, &hover); err != nil || hover == nil {
		return "", err
	}
	text := joinParts(Lookup(hover, "contents"), "\n")
	if strings.TrimSpace(text) == "" {
		return "", fmt.Errorf("a hover with nothing to show must be null: %s", Encode(hover))
	}
	return text, nil
}

// joinParts reads a string, an object with a value, or a list of those.
func joinParts(parts any, separator string) string {
	var texts []string
	for _, part := range asList(parts) {
		text, plain := part.(string)
		if !plain {
			text, _ = Lookup(part, "value").(string)
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, separator)
}

// Locations reads any result that names places: locations, links, symbols or
// hierarchy items. For a link or an item it takes the range of the name.
func Locations(result any) ([]Location, error) {
	locations := []Location{}
	for _, entry := range asList(Decode(result)) {
		var place struct {
			Location                             *Location
			URI, TargetURI                       string
			Range                                Range
			SelectionRange, TargetSelectionRange *Range
		}
		if err := json.Unmarshal(Encode(entry), &place); err != nil {
			return nil, err
		}
		own := Location{cmp.Or(place.TargetURI, place.URI), *cmp.Or(place.TargetSelectionRange, place.SelectionRange, &place.Range)}
		locations = append(locations, *cmp.Or(place.Location, &own))
	}
	return locations, nil
}

// Tokens decodes semantic token data into lines like "area function declaration":
// the token's text, its type, and its modifiers in alphabetical order.
func (e *Editor) Tokens(name string, data []int) ([]string, error) {
	legend := Lookup(e.InitializeResult, "capabilities.semanticTokensProvider.legend")
	text, tokens := e.Text(name), []string{}
	var at Position
	for token := range slices.Chunk(data, 5) {
		if token[0] != 0 {
			at = Position{Line: at.Line + token[0]}
		}
		at.Character += token[1]
		start, end, err := e.Encoding().Offsets(text, Range{at, Position{at.Line, at.Character + token[2]}})
		if err != nil {
			return nil, err
		}
		words := []string{text[start:end], fmt.Sprint(Lookup(legend, fmt.Sprint("tokenTypes.", token[3])))}
		for bit, modifier := range asList(Lookup(legend, "tokenModifiers")) {
			if token[4]&(1<<bit) != 0 {
				words = append(words, fmt.Sprint(modifier))
			}
		}
		slices.Sort(words[2:])
		tokens = append(tokens, strings.Join(words, " "))
	}
	return tokens, nil
}

// WithHints returns a document's text with the inlay hints of a range shown in
// it as ‹label›.
func (e *Editor) WithHints(in Params) (string, error) {
	var hints []struct {
		Position Position
		Label    any
	}
	if err := e.call("textDocument/inlayHint", in, &hints); err != nil {
		return "", err
	}
	var labels []TextEdit
	for _, hint := range hints {
		labels = append(labels, TextEdit{Range{hint.Position, hint.Position}, "‹" + joinParts(hint.Label, "") + "›"})
	}
	return e.Encoding().Apply(e.Text(in.TextDocument.URI), labels)
}
