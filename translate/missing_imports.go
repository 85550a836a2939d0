package translate

import (
	"fmt"
	"slices"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
)

// missingNameCodes are the diagnostics that an import can mend.
var missingNameCodes = []int32{2304, 2311, 2503, 2552, 2580, 2581, 2582, 2583, 2584, 2591, 2592, 2593, 2662, 2663, 2686, 2693, 2833, 18004}

// importMissing makes the imports on which we overrule TypeScript one by one,
// and leaves the rest to its combined fix.
func (d *draft) importMissing() error {
	ranker, decided := &importRanker{call: d.call}, map[string]bool{}
	for {
		fix, err := d.nextOverruled(ranker, decided)
		if err != nil {
			return err
		}
		if fix == nil {
			break
		}
		if err := d.take(fix.outcome(), nil); err != nil {
			return err
		}
		ranker.call = d.call
	}
	if err := d.take(d.combinedFix(jsontext.Value(importFixAllID))); err != nil || len(d.steps) == 0 || !d.View.Settings.Imports.OrganizeAfterAdding {
		return err
	}
	return d.organize(organizeAll)
}

// nextOverruled finds an undecided name whose best import is not TypeScript's first.
func (d *draft) nextOverruled(ranker *importRanker, decided map[string]bool) (*codeFix, error) {
	found, err := d.currentDiagnostics("semantic")
	if err != nil {
		return nil, err
	}
	for _, diagnostic := range found {
		site := fixSite{Span: diagnostic.Span, Code: diagnostic.Code}
		name := d.nameAt(site)
		if decided[name] || !slices.Contains(missingNameCodes, site.Code) {
			continue
		}
		decided[name] = true
		fixes, err := d.fixesAt(site)
		if err != nil {
			return nil, err
		}
		if fixes = slices.DeleteFunc(fixes, func(fix codeFix) bool { return fix.Name != importFixName }); len(fixes) < 2 {
			continue
		}
		first := fixes[0].Description
		if err := ranker.rank(site, fixes); err != nil {
			return nil, err
		}
		if best, err := d.chooseImport(name, fixes); err != nil || best.Description != first {
			return best, err
		}
	}
	return nil, nil
}

// chooseImport asks only within a command, since editors also list and resolve
// actions that nobody has chosen. A question that is dismissed leaves the best.
func (d *draft) chooseImport(name string, ranked []codeFix) (*codeFix, error) {
	if !d.View.Settings.Imports.SelectSource || d.Command == "" {
		return &ranked[0], nil
	}
	question := &lsp.ShowMessageRequestParams{Type: lsp.MessageTypeInfo, Message: fmt.Sprintf("Where should %s come from?", name)}
	for _, fix := range ranked {
		question.Actions = append(question.Actions, lsp.MessageActionItem{Title: fix.Description})
	}
	var answer struct {
		Title string `json:"title"`
	}
	if raw, err := d.Editor.Call(d.ctx, "window/showMessageRequest", question); err == nil {
		_ = engine.Decode(raw, &answer)
	}
	for _, view := range d.Editor.Views() {
		if now := view.All[d.original.Path]; now != nil && now.String() != d.original.String() {
			return nil, errTextChanged
		}
	}
	return &ranked[max(0, slices.IndexFunc(ranked, func(fix codeFix) bool { return fix.Description == answer.Title }))], nil
}
