package native

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/complete"
	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/text"
)

// globalsSortText is that of globals and keywords, which everything nearer sorts before.
const globalsSortText = "15"

type completionContext struct {
	Kind      lsp.CompletionTriggerKind `json:"triggerKind"`
	Character string                    `json:"triggerCharacter,omitzero"`
}

// completion asks once for each word, as an editor would if the cap did not make the list incomplete.
func completion(ctx context.Context, r *request) (any, error) {
	var params withContext[completionContext]
	var err error
	if params.documentParams, err = r.place(&params); err != nil {
		return nil, err
	}
	list := &lsp.CompletionList{Items: []lsp.CompletionItem{}}
	if !r.language().Complete {
		return list, nil
	}
	// The process panics on a character that it does not know.
	trigger := params.Context
	if trigger.Kind != lsp.CompletionTriggerKindTriggerCharacter || len(trigger.Character) != 1 || !strings.Contains(".\"'`/@<# *", trigger.Character) {
		params.Context = completionContext{Kind: lsp.CompletionTriggerKindInvoked}
	}
	cursor := r.Document.OffsetOf(*params.Position, text.UTF16)
	found := r.engine.offers.continued(r, cursor)
	if found == nil {
		if found, err = r.findCandidates(ctx, params, cursor); err != nil || len(found.Items) == 0 {
			return list, err
		}
	}
	shown, limit := found.Items, r.View.Settings.Completion.MaxItems
	list.IsIncomplete = found.IsIncomplete
	if limit > 0 && (len(shown) > limit || importsIn(shown) > complete.MaxImports) {
		content := r.Document.String()
		shown, list.IsIncomplete = best(shown, content[complete.WordStart(content, cursor):cursor], limit), true
	}
	made := &offer{document: r.Document, cursor: cursor, origin: found.origin, entries: make([]entry, len(shown))}
	made.word = found.span(found.Defaults.Edit, cursor)
	for i := range shown {
		if made.entries[i], err = shown[i].entry(); err != nil {
			return nil, err
		}
	}
	r.engine.offers.remember(r.View.Session, made, found)
	r.fillList(list, made, found.Defaults.CommitCharacters)
	return list, nil
}

func (r *request) findCandidates(ctx context.Context, params any, cursor int) (*candidates, error) {
	found := &candidates{origin: origin{r.Document, cursor}, view: r.View, disk: r.engine.disk.version(), asked: time.Now()}
	var err error
	found.entries, err = decoded[entries](r.engine.server.ask(ctx, r.query(r.Method, params)))
	language := r.language()
	found.Items = slices.DeleteFunc(found.Items, func(s sketch) bool {
		isPath := s.kind == lsp.CompletionItemKindFile || s.kind == lsp.CompletionItemKindFolder
		isMereName := s.kind == lsp.CompletionItemKindText && !s.hasEdit
		return isPath && !language.CompletePaths || isMereName && !language.CompleteNames
	})
	return found, err
}

func importsIn(all []sketch) (count int) {
	for i := range all {
		if all[i].isImport {
			count++
		}
	}
	return count
}

func best(all []sketch, typed string, limit int) (kept []sketch) {
	type match struct {
		*sketch
		fit complete.Fit
	}
	var matches []match
	for i := range all {
		if fit := complete.FitOf(all[i].label, typed); fit != complete.NoFit {
			matches = append(matches, match{&all[i], fit})
		}
	}
	for _, m := range complete.Best(matches, limit, func(m match) complete.Standing {
		return complete.Standing{Fit: m.fit, SortText: m.sortText, Near: m.sortText < globalsSortText, Import: m.isImport}
	}) {
		kept = append(kept, *m.sketch)
	}
	return kept
}

func (r *request) fillList(list *lsp.CompletionList, made *offer, commit []string) {
	client, word := r.client(), made.word
	var defaults lsp.CompletionItemDefaults
	if slices.Contains(client.CompletionDefaults, "editRange") {
		insert := r.Document.Range(word.Start, word.InsertEnd)
		defaults.EditRange, list.ItemDefaults = &insert, &defaults
		if client.InsertReplace {
			defaults.EditRange = &lsp.EditRangeWithInsertReplace{Insert: insert, Replace: r.Document.Range(word.Start, word.ReplaceEnd)}
		}
	}
	if client.CommitCharacters && slices.Contains(client.CompletionDefaults, "commitCharacters") && len(commit) > 0 {
		defaults.CommitCharacters, commit, list.ItemDefaults = commit, nil, &defaults
	}
	for i := range made.entries {
		e := &made.entries[i]
		item := r.completionItem(e)
		item.Data = fmt.Appendf(nil, `{"offer":%d,"index":%d}`, made.id, i)
		newText, span := e.newText(), made.spanOf(e)
		if e.Format == lsp.InsertTextFormatSnippet && client.Snippets {
			item.InsertTextFormat = e.Format
		} else if e.Format == lsp.InsertTextFormatSnippet {
			// Editors indent a snippet's further lines, but not plain text's.
			line := r.Document.Line(int(r.Document.Position(span.Start).Line))
			newText = strings.ReplaceAll(withoutStops(newText), "\n", "\n"+line[:len(line)-len(strings.TrimLeft(line, " \t"))])
		}
		if defaults.EditRange == nil || span != word || newText != item.Label {
			item.TextEdit, item.AdditionalTextEdits = complete.Acceptance(r.Document, made.cursor, span, newText, client.InsertReplace)
		}
		item.AdditionalTextEdits = append(item.AdditionalTextEdits, textEdits(made.origin.document, e.OtherEdits)...)
		if client.CommitCharacters {
			if item.CommitCharacters = commit; e.CommitCharacters != nil {
				item.CommitCharacters = e.CommitCharacters
			}
		}
		list.Items = append(list.Items, item)
	}
}

// completionItem is all of an item but its edits.
func (r *request) completionItem(e *entry) lsp.CompletionItem {
	client := r.client()
	item := lsp.CompletionItem{Label: e.Label, Kind: e.Kind, SortText: lsp.NewOptional(e.SortText)}
	switch {
	case client.AllCompletionKinds || e.Kind <= lsp.CompletionItemKindReference:
	case e.Kind == lsp.CompletionItemKindFolder:
		item.Kind = lsp.CompletionItemKindFile
	default:
		item.Kind = lsp.CompletionItemKindValue
	}
	if e.Preselect && client.Preselect {
		item.Preselect.Set(true)
	}
	if client.CompletionTags {
		item.Tags = e.Tags
	} else if len(e.Tags) > 0 && client.CompletionDeprecated {
		item.Deprecated.Set(true) //nolint:staticcheck // It is all that these editors take.
	}
	if e.FilterText != "" && !r.View.Settings.Completion.DisableFilterText {
		item.FilterText.Set(e.FilterText)
	}
	detail := e.Detail
	if client.LabelDetails {
		item.LabelDetails = e.LabelDetails
	} else if details := e.LabelDetails; details != nil {
		detail = cmp.Or(detail, *cmp.Or(details.Description, details.Detail, new("")))
	}
	if detail != "" {
		item.Detail.Set(detail)
	}
	return item
}

// snippetSyntax is what the process uses of it: an escape, a bare stop, or one with a placeholder.
var snippetSyntax = lazy.Regexp(`\\([$\\}])|\$\d+|\$\{\d+:?((?:\\.|[^\\}])*)\}`)

// withoutStops is the text that a snippet inserts.
func withoutStops(snippet string) string {
	return snippetSyntax().ReplaceAllStringFunc(snippet, func(token string) string {
		parts := snippetSyntax().FindStringSubmatch(token)
		return parts[1] + withoutStops(parts[2])
	})
}
