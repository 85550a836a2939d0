package translate

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/complete"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

type completionDetails struct {
	tsserver.Documented
	Display tsserver.Parts        `json:"displayParts"`
	Actions []tsserver.CodeAction `json:"codeActions"`
}

// resolveCompletion adds to the item as the editor sent it. One whose list is forgotten comes back as it is.
func resolveCompletion(c *call, item lsp.LSPObject) (lsp.LSPObject, error) {
	made, m := c.offered(item["data"])
	if made == nil {
		return item, nil
	}
	// Asking about the current text spares tsserver a change back and forth, and makes the edits fit it.
	current, err := c.document(made.document.Path)
	if err != nil {
		return item, nil
	}
	start := complete.WordStart(made.document.String(), made.cursor)
	since := text.Difference(made.document.String(), current.String())
	if since.End < start {
		start = since.Move(start)
	} else if since.Start < min(start, m.Start) {
		return item, nil
	}
	c = c.about(current)
	cursor := complete.WordEnd(current.String(), min(start+1, current.Len()))
	if current.Text == made.document.Text || complete.WordStart(current.String(), cursor) != start {
		cursor = min(start+made.cursor-complete.WordStart(made.document.String(), made.cursor), current.Len())
	}
	details, err := entryDetails(c, cursor, m.completionEntry)
	if details == nil {
		return item, err
	}
	var detail []string
	_, edits := complete.Acceptance(made.document, made.cursor, m.Span, "", false)
	for _, action := range details.Actions {
		detail = append(detail, action.Description)
		for _, change := range action.Changes {
			if text.CleanPath(change.FileName) == current.Path {
				edits = append(edits, textEdits(current, change.TextChanges)...)
			}
		}
	}
	item["detail"] = engine.Encode(strings.Join(append(detail, details.Display.String()), "\n"))
	if documentation := (markup{c.files, c.View.Client.CompletionMarkdown}).field(details.Documented); documentation != nil {
		item["documentation"] = engine.Encode(documentation)
	}
	if edits != nil {
		item["additionalTextEdits"] = engine.Encode(edits)
	}
	if c.View.Client.Snippets && c.View.Language(current).CompleteFunctionCalls && wantsCall(made.document.String(), made.cursor, m, details.Display) {
		snippet := callSnippet(cmp.Or(m.InsertText, m.Name), details.Display)
		edit, _ := complete.Acceptance(made.document, made.cursor, m.Span, snippet, c.View.Client.InsertReplace)
		item["textEdit"], item["insertTextFormat"] = engine.Encode(edit), engine.Encode(lsp.InsertTextFormatSnippet)
	}
	return item, nil
}

func (c *call) offered(data jsontext.Value) (*offer, match) {
	var key struct {
		ID string `json:"id"`
	}
	var id, index uint64
	if engine.Decode(data, &key) != nil {
		return nil, match{}
	}
	if _, err := fmt.Sscanf(key.ID, "%d.%d", &id, &index); err != nil {
		return nil, match{}
	}
	if made := c.engine.completions.offers.Find(c.View.Session, id); made != nil && index < uint64(len(made.items)) {
		return made, made.items[index]
	}
	return nil, match{}
}

func entryDetails(c *call, cursor int, entry *completionEntry) (*completionDetails, error) {
	type name struct {
		Name   string         `json:"name"`
		Source string         `json:"source,omitzero"`
		Data   jsontext.Value `json:"data,omitzero"`
	}
	arguments := struct {
		tsserver.LocationArgs
		Names []name `json:"entryNames"`
	}{c.atOffset(cursor), []name{{entry.Name, entry.Source, entry.Data}}}
	found, err := ask[[]completionDetails](c, "completionEntryDetails", arguments)
	// The key into tsserver's table of exports dies with the table, and the rest of the data still names the export.
	var data lsp.LSPObject
	if _, refused := errors.AsType[*tsserver.CommandError](err); refused && engine.Decode(entry.Data, &data) == nil && data["exportMapKey"] != nil {
		delete(data, "exportMapKey")
		if data["moduleSpecifier"] == nil {
			data["moduleSpecifier"] = engine.Encode("")
		}
		arguments.Names[0].Data = engine.Encode(data)
		found, err = ask[[]completionDetails](c, "completionEntryDetails", arguments)
	}
	if len(found) == 0 {
		return nil, err
	}
	return &found[0], err
}
