package native

import (
	"fmt"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/tokens"
)

// capabilities is what the process is told of its client. It is initialised
// once for all editors, so it is asked for the richest form of every answer,
// in UTF-16, and each editor gets that cut down to what it declared.
//
// Configuration pulls and watcher registration are left out: we push both.
const capabilities = `{
	"general": {"positionEncodings": ["utf-16"]},
	"window": {"workDoneProgress": true},
	"workspace": {
		"workspaceEdit": {"documentChanges": true, "resourceOperations": ["rename"]},
		"fileOperations": {"willRename": true},
		"diagnostics": {"refreshSupport": true}
	},
	"textDocument": {
		"publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1, 2]}},
		"diagnostic": {"relatedInformation": true, "tagSupport": {"valueSet": [1, 2]}},
		"hover": {"contentFormat": ["markdown"]},
		"definition": {"linkSupport": true},
		"typeDefinition": {"linkSupport": true},
		"implementation": {"linkSupport": true},
		"completion": {
			"completionItem": {
				"snippetSupport": true, "commitCharactersSupport": true, "preselectSupport": true,
				"insertReplaceSupport": true, "labelDetailsSupport": true,
				"documentationFormat": ["markdown"], "tagSupport": {"valueSet": [1]}
			},
			"completionList": {"itemDefaults": ["commitCharacters", "editRange"]}
		},
		"signatureHelp": {"signatureInformation": {"documentationFormat": ["markdown"], "activeParameterSupport": true}},
		"documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
		"foldingRange": {"lineFoldingOnly": true},
		"rename": {"prepareSupport": true},
		"semanticTokens": {"requests": {"range": true, "full": true}, "formats": ["relative"], "tokenTypes": %s, "tokenModifiers": %s}
	},
	"experimental": {"hoverVerbosityLevel": true}
}`

// showReferences is the command that editors run when a lens is clicked.
const showReferences = "editor.action.showReferences"

type initializeParams struct {
	// ProcessID must be present, and stays null: package proc ends the process.
	ProcessID    *int           `json:"processId"`
	RootURI      *string        `json:"rootUri"`
	Locale       string         `json:"locale,omitzero"`
	Capabilities jsontext.Value `json:"capabilities"`
	Options      struct {
		LogVerbosity int            `json:"logVerbosity"`
		LensCommand  string         `json:"codeLensShowLocationsCommandName"`
		Preferences  jsontext.Value `json:"userPreferences"`
	} `json:"initializationOptions"`
}

func newInitializeParams(options Options, view *engine.View) initializeParams {
	params := initializeParams{
		Locale:       view.Settings.TSServer.Locale,
		Capabilities: fmt.Appendf(nil, capabilities, engine.Encode(tokens.Legend.TokenTypes), engine.Encode(tokens.Legend.TokenModifiers)),
	}
	if options.Root != "" {
		params.RootURI = new(processURI(options.Root))
	}
	params.Options.LensCommand = showReferences
	params.Options.Preferences = styleFor(view, nil).preferences()
	return params
}
