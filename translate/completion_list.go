package translate

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/complete"
)

// plainWord is a word that every editor delimits as we do, so that its items need no range.
var plainWord = regexp.MustCompile(`^[\s.(\[{,;=]?[A-Za-z0-9_]*$`)

func (c *call) completionList(k *candidates, cursor int) *lsp.CompletionList {
	client, content := c.View.Client, c.Document.String()
	matches := c.matches(k, cursor)
	for i := range matches {
		// The offer must not keep all of tsserver's answer alive.
		matches[i].completionEntry = new(*matches[i].completionEntry)
	}
	id := c.engine.completions.offers.Add(c.View.Session, &offer{document: c.Document, cursor: cursor, items: matches})

	list := &lsp.CompletionList{IsIncomplete: k.IsIncomplete || k.Narrowed != nil || len(matches) < len(k.Entries), Items: make([]lsp.CompletionItem, len(matches))}
	word := complete.Span{Start: complete.WordStart(content, cursor), InsertEnd: cursor, ReplaceEnd: complete.WordEnd(content, cursor)}
	wordIsImplied := word.ReplaceEnd == cursor && plainWord.MatchString(content[max(word.Start-1, 0):cursor])
	var defaults lsp.CompletionItemDefaults
	if slices.Contains(client.CompletionDefaults, "editRange") {
		defaults.EditRange, wordIsImplied = new(c.Document.Range(word.Start, cursor)), true
		if client.InsertReplace {
			defaults.EditRange = &lsp.EditRangeWithInsertReplace{Insert: c.Document.Range(word.Start, cursor), Replace: c.Document.Range(word.Start, word.ReplaceEnd)}
		}
		list.ItemDefaults = &defaults
	}
	commit := k.commitCharacters()
	if client.CommitCharacters && slices.Contains(client.CompletionDefaults, "commitCharacters") && len(commit) > 0 {
		defaults.CommitCharacters, commit = commit, nil
		list.ItemDefaults = &defaults
	}
	for i, m := range matches {
		item := c.completionItem(m)
		item.Data = fmt.Appendf(nil, `{"id":"%d.%d"}`, id, i)
		newText := cmp.Or(m.InsertText, m.Name)
		if !wordIsImplied || newText != item.Label || m.Span != word {
			item.TextEdit, item.AdditionalTextEdits = complete.Acceptance(c.Document, cursor, m.Span, newText, client.InsertReplace)
		}
		if client.CommitCharacters {
			if item.CommitCharacters = commit; m.CommitCharacters != nil {
				item.CommitCharacters = m.CommitCharacters
			}
		}
		list.Items[i] = item
	}
	return list
}

func (k *candidates) commitCharacters() []string {
	// Before 5.6 tsserver only says where a new name may be meant, which no key should commit.
	if k.CommitCharacters == nil && !k.IsNewIdentifier {
		return []string{".", ",", ";"}
	}
	return k.CommitCharacters
}

func (c *call) completionItem(m match) lsp.CompletionItem {
	client := c.View.Client
	item := lsp.CompletionItem{Label: m.Name, Kind: completionKind(m.Kind, client.AllCompletionKinds), SortText: lsp.NewOptional(m.SortText)}
	if m.IsSnippet {
		item.InsertTextFormat = lsp.InsertTextFormatSnippet
	}
	if m.IsRecommended && client.Preselect {
		item.Preselect.Set(true)
	}
	if m.Modifiers.Has("deprecated") && client.CompletionTags {
		item.Tags = []lsp.CompletionItemTag{lsp.CompletionItemTagDeprecated}
	} else if m.Modifiers.Has("deprecated") && client.CompletionDeprecated {
		item.Deprecated.Set(true) //nolint:staticcheck // It is all that these editors take.
	}
	// An editor matches the filter text against all of the range, as far as it lies on this line.
	lead := m.lead[strings.LastIndexAny(m.lead, "\r\n")+1:]
	if filter := lead + cmp.Or(m.FilterText, m.Name); filter != item.Label && !c.View.Settings.Completion.DisableFilterText {
		item.FilterText.Set(filter)
	}
	if client.LabelDetails {
		item.LabelDetails = m.LabelDetails
	}
	if module := c.moduleOf(m.completionEntry); module != "" && client.LabelDetails {
		details := lsp.CompletionItemLabelDetails{Description: &module}
		if m.LabelDetails != nil {
			details.Detail = m.LabelDetails.Detail
		}
		item.LabelDetails = &details
	} else if module != "" {
		item.Detail.Set(module)
	}
	return item
}

// moduleOf names where an entry would be imported from. Until tsserver has worked out the specifier, it gives a path.
func (c *call) moduleOf(entry *completionEntry) string {
	if entry.SourceDisplay != nil || !entry.HasAction || strings.HasSuffix(entry.Source, "/") {
		return entry.SourceDisplay.String()
	}
	if i := strings.LastIndex(entry.Source, "/node_modules/"); i >= 0 {
		return entry.Source[i+len("/node_modules/"):]
	}
	relative, err := filepath.Rel(filepath.Dir(c.Document.Path), entry.Source)
	if err != nil || !filepath.IsAbs(entry.Source) {
		return entry.Source
	}
	if relative = filepath.ToSlash(relative); strings.HasPrefix(relative, "../") {
		return relative
	}
	return "./" + relative
}
