package translate

import (
	"regexp"
	"strings"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

type completionParams struct {
	positionParams
	Context struct {
		TriggerKind      lsp.CompletionTriggerKind `json:"triggerKind"`
		TriggerCharacter string                    `json:"triggerCharacter"`
	} `json:"context"`
}

type completionArgs struct {
	tsserver.LocationArgs
	TriggerCharacter string     `json:"triggerCharacter,omitzero"`
	Prefix           string     `json:"prefix,omitzero"`
	Narrow           *narrowing `json:"narrow,omitzero"`
}

type completionInfo struct {
	Entries          []completionEntry `json:"entries"`
	IsMember         bool              `json:"isMemberCompletion"`
	IsNewIdentifier  bool              `json:"isNewIdentifierLocation"`
	IsIncomplete     bool              `json:"isIncomplete"`
	Word             *text.Span        `json:"optionalReplacementSpan"`
	CommitCharacters []string          `json:"defaultCommitCharacters"`
	Narrowed         *narrowed         `json:"narrowed"`
}

type completionEntry struct {
	Name              string                          `json:"name"`
	Kind              string                          `json:"kind"`
	Modifiers         tsserver.Modifiers              `json:"kindModifiers"`
	SortText          string                          `json:"sortText"`
	InsertText        string                          `json:"insertText"`
	FilterText        string                          `json:"filterText"`
	IsSnippet         bool                            `json:"isSnippet"`
	IsRecommended     bool                            `json:"isRecommended"`
	IsImportStatement bool                            `json:"isImportStatementCompletion"`
	HasAction         bool                            `json:"hasAction"`
	Replaces          *text.Span                      `json:"replacementSpan"`
	Source            string                          `json:"source"`
	SourceDisplay     tsserver.Parts                  `json:"sourceDisplay"`
	LabelDetails      *lsp.CompletionItemLabelDetails `json:"labelDetails"`
	CommitCharacters  []string                        `json:"commitCharacters"`
	Data              jsontext.Value                  `json:"data"`
}

var afterImport = regexp.MustCompile(`(^|[\s;])import $`)

// completion cuts each keystroke's list from the answer to an earlier one, once that holds all that can match.
func completion(c *call, params completionParams) (*lsp.CompletionList, error) {
	list := &lsp.CompletionList{Items: []lsp.CompletionItem{}}
	if !c.View.Language(c.Document).Complete {
		return list, nil
	}
	cursor := c.Document.Offset(params.Position)
	if template, err := docTemplate(c, cursor); err != nil || template != nil {
		if template != nil {
			list.Items = append(list.Items, *template)
		}
		return list, err
	}
	trigger := ""
	if params.Context.TriggerKind == lsp.CompletionTriggerKindTriggerCharacter {
		trigger = params.Context.TriggerCharacter
	}
	beginsImport := c.since(4, 3) && afterImport.MatchString(c.Document.String()[max(cursor-len(" import "), 0):cursor])
	if trigger == "*" || trigger == " " && !beginsImport {
		return list, nil
	}
	if len(trigger) != 1 || !strings.Contains(".\"'`/@<# ", trigger) {
		trigger = "" // tsserver throws on one that it does not know.
	}
	kept := c.engine.completions.recall(c, cursor)
	if kept == nil || kept.lacksImports() {
		first := origin{view: c.View, state: c.state, document: c.Document, cursor: cursor, trigger: trigger, epoch: c.engine.pair.Epoch(), asked: time.Now()}
		if kept != nil {
			first = kept.origin
		}
		var err error
		if kept, err = c.search(first, cursor); err != nil || len(kept.Entries) == 0 {
			return list, err
		}
		c.engine.completions.keep(c, kept)
	}
	return c.completionList(kept, cursor), nil
}
