package translate

import (
	"errors"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

type renameParams struct {
	positionParams
	NewName string `json:"newName"`
}

type renameSites struct {
	Info struct {
		CanRename    bool      `json:"canRename"`
		Refusal      string    `json:"localizedErrorMessage"`
		FileToRename string    `json:"fileToRename"`
		TriggerSpan  text.Span `json:"triggerSpan"`
	} `json:"info"`
	Files []struct {
		File  string `json:"file"`
		Sites []struct {
			text.Span
			Prefix string `json:"prefixText"`
			Suffix string `json:"suffixText"`
		} `json:"locs"`
	} `json:"locs"`
}

func findRenameSites(c *call, position lsp.Position) (renameSites, error) {
	sites, err := ask[renameSites](c, "rename", c.at(position))
	if err == nil && !sites.Info.CanRename {
		err = errors.New(sites.Info.Refusal)
	}
	return sites, err
}

func prepareRename(c *call, params positionParams) (*lsp.PrepareRenamePlaceholder, error) {
	sites, err := findRenameSites(c, params.Position)
	if err != nil {
		return nil, err
	}
	start, end := c.Document.LocationOffset(sites.Info.TriggerSpan.Start), c.Document.LocationOffset(sites.Info.TriggerSpan.End)
	return &lsp.PrepareRenamePlaceholder{Range: c.Document.Range(start, end), Placeholder: c.Document.String()[start:end]}, nil
}

func rename(c *call, params renameParams) (*lsp.WorkspaceEdit, error) {
	if tags := matchingTags(c, params.Position); tags != nil {
		change := tsserver.FileEdits{FileName: c.Document.Path}
		for _, tag := range tags {
			change.TextChanges = append(change.TextChanges, tsserver.Edit{Span: tag, NewText: params.NewName})
		}
		return c.workspaceEdit([]tsserver.FileEdits{change})
	}
	sites, err := findRenameSites(c, params.Position)
	if err != nil {
		return nil, err
	}
	if sites.Info.FileToRename != "" {
		return nil, errors.New("to rename a module, rename its file")
	}
	var changes []tsserver.FileEdits
	for _, file := range sites.Files {
		change := tsserver.FileEdits{FileName: file.File}
		for _, site := range file.Sites {
			change.TextChanges = append(change.TextChanges, tsserver.Edit{Span: site.Span, NewText: site.Prefix + params.NewName + site.Suffix})
		}
		changes = append(changes, change)
	}
	return c.workspaceEdit(changes)
}

// matchingTags finds the names of an intrinsic JSX element such as div, whose rename is its two tags.
func matchingTags(c *call, position lsp.Position) []text.Span {
	if !c.View.Language(c.Document).RenameMatchingJSXTags || !c.engine.pair.Supports("linkedEditingRange") || !mayHoldJSX(c.Document) {
		return nil
	}
	linked, err := ask[linkedSpans](c, "linkedEditingRange", c.at(position))
	if err != nil || len(linked.Ranges) == 0 {
		return nil
	}
	if first := c.Document.String()[c.Document.LocationOffset(linked.Ranges[0].Start)]; first < 'a' || first > 'z' {
		return nil
	}
	return linked.Ranges
}
