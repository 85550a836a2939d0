package translate

import (
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/tsserver"
)

// kinds maps tsserver's ScriptElementKind.
var kinds = map[string]struct {
	symbol     lsp.SymbolKind
	completion lsp.CompletionItemKind
}{
	"class":                {lsp.SymbolKindClass, lsp.CompletionItemKindClass},
	"local class":          {lsp.SymbolKindClass, lsp.CompletionItemKindClass},
	"type":                 {lsp.SymbolKindClass, lsp.CompletionItemKindClass},
	"interface":            {lsp.SymbolKindInterface, lsp.CompletionItemKindInterface},
	"enum":                 {lsp.SymbolKindEnum, lsp.CompletionItemKindEnum},
	"enum member":          {lsp.SymbolKindEnumMember, lsp.CompletionItemKindEnumMember},
	"module":               {lsp.SymbolKindModule, lsp.CompletionItemKindModule},
	"external module name": {lsp.SymbolKindModule, lsp.CompletionItemKindModule},
	"function":             {lsp.SymbolKindFunction, lsp.CompletionItemKindFunction},
	"local function":       {lsp.SymbolKindFunction, lsp.CompletionItemKindFunction},
	"method":               {lsp.SymbolKindMethod, lsp.CompletionItemKindMethod},
	"call":                 {lsp.SymbolKindMethod, lsp.CompletionItemKindMethod},
	"index":                {lsp.SymbolKindMethod, lsp.CompletionItemKindMethod},
	"construct":            {lsp.SymbolKindConstructor, lsp.CompletionItemKindConstructor},
	"constructor":          {lsp.SymbolKindConstructor, lsp.CompletionItemKindConstructor},
	"property":             {lsp.SymbolKindProperty, lsp.CompletionItemKindField},
	"getter":               {lsp.SymbolKindProperty, lsp.CompletionItemKindField},
	"setter":               {lsp.SymbolKindProperty, lsp.CompletionItemKindField},
	"accessor":             {lsp.SymbolKindProperty, lsp.CompletionItemKindField},
	"JSX attribute":        {lsp.SymbolKindProperty, lsp.CompletionItemKindField},
	"const":                {lsp.SymbolKindConstant, lsp.CompletionItemKindVariable},
	"type parameter":       {lsp.SymbolKindTypeParameter, lsp.CompletionItemKindTypeParameter},
	"string":               {lsp.SymbolKindString, lsp.CompletionItemKindConstant},
	"keyword":              {lsp.SymbolKindVariable, lsp.CompletionItemKindKeyword},
	"primitive type":       {lsp.SymbolKindVariable, lsp.CompletionItemKindKeyword},
	"warning":              {lsp.SymbolKindVariable, lsp.CompletionItemKindText},
	"script":               {lsp.SymbolKindFile, lsp.CompletionItemKindFile},
	"directory":            {lsp.SymbolKindFile, lsp.CompletionItemKindFolder},
}

// symbolKind keeps to LSP's first kinds unless the editor has listed its own.
func symbolKind(kind string, anyKind bool) lsp.SymbolKind {
	if mapped, known := kinds[kind]; known && (anyKind || mapped.symbol <= lsp.SymbolKindArray) {
		return mapped.symbol
	}
	return lsp.SymbolKindVariable
}

func completionKind(kind string, anyKind bool) lsp.CompletionItemKind {
	mapped, known := kinds[kind]
	switch {
	case !known:
		return lsp.CompletionItemKindVariable
	case anyKind || mapped.completion <= lsp.CompletionItemKindReference:
		return mapped.completion
	case kind == "directory":
		return lsp.CompletionItemKindFile
	}
	return lsp.CompletionItemKindValue
}

func symbolTags(modifiers tsserver.Modifiers, declared bool) []lsp.SymbolTag {
	if declared && modifiers.Has("deprecated") {
		return []lsp.SymbolTag{lsp.SymbolTagDeprecated}
	}
	return nil
}
