package config

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// Values of [Language.UpdateImportsOnMove].
const (
	UpdateAlways = "always"
	UpdatePrompt = "prompt"
	UpdateNever  = "never"
)

// Language holds what may differ between TypeScript and JavaScript.
type Language struct {
	// Show TypeScript's diagnostics.
	Validate bool `key:"diagnostics.enable"`
	// Show suggestions, such as unused names, as hints.
	Suggestions bool `key:"diagnostics.suggestions"`
	// Format with TypeScript's own formatter.
	Formatting bool `key:"formatting"`

	// Offer completions.
	Complete bool `key:"completion.enable"`
	// Complete paths in imports.
	CompletePaths bool `key:"completion.paths"`
	// Offer a JSDoc template after `/**`.
	CompleteJSDocs bool `key:"completion.jsdoc"`
	// In JavaScript, also offer names that merely occur in the file.
	CompleteNames bool `key:"completion.names"`
	// Complete a function with a snippet of its arguments.
	CompleteFunctionCalls bool `key:"completion.function_calls"`

	CodeLens CodeLens

	// Go to the source in place of a `.d.ts` file where there is one.
	PreferSourceDefinition bool `key:"prefer_source_definition"`
	// Renaming a JSX tag renames its matching tag, not the component.
	RenameMatchingJSXTags bool `key:"rename_matching_jsx_tags"`
	// Whether to update imports when the editor reports a move. With prompt, the question comes after the move.
	UpdateImportsOnMove string `key:"moves.update_imports" enum:"always,prompt,never"`

	// tsserver's preferences under their own names, laid over the defaults
	// below.
	Preferences map[string]any `key:"tsserver.preferences"`
	// tsserver's format options under their own names, laid over the
	// defaults below. A request's tab size and spaces win.
	Format map[string]any `key:"tsserver.format_options"`
}

// CodeLens holds which lenses show.
type CodeLens struct {
	// Show the number of references.
	References bool `key:"code_lens.references"`
	// Show the number of implementations.
	Implementations bool `key:"code_lens.implementations"`
	// Show lenses on members of classes, interfaces and enums too.
	OnMembers bool `key:"code_lens.members"`
	// Count references on every function, not only on exported ones.
	OnAllFunctions bool `key:"code_lens.all_functions"`
	// Count implementations on methods of interfaces.
	OnInterfaceMethods bool `key:"code_lens.interface_methods"`
	// Count implementations on every method of a class, not only on
	// abstract ones.
	OnAllClassMethods bool `key:"code_lens.all_class_methods"`
}

// For returns the settings for documents of that LSP language id.
func (s *Settings) For(languageID string) *Language {
	for _, plugin := range s.TSServer.Plugins {
		if plugin.ConfigNamespace != "" && slices.Contains(plugin.Languages, languageID) {
			languageID = plugin.ConfigNamespace
			break
		}
	}
	if strings.HasPrefix(languageID, "javascript") {
		return &s.JavaScript
	}
	return &s.TypeScript
}

func defaultLanguage() Language {
	return Language{
		Validate: true, Suggestions: true, Formatting: true,
		Complete: true, CompletePaths: true, CompleteJSDocs: true, CompleteNames: true,
		CodeLens:              CodeLens{OnMembers: true},
		RenameMatchingJSXTags: true,
		UpdateImportsOnMove:   UpdateAlways,
	}
}

// defaultPreferences names every preference that we set. tsserver merges what
// it is sent, so one that was left out would keep its earlier value.
var defaultPreferences = map[string]any{
	"allowIncompleteCompletions":                        true,
	"allowRenameOfImportPath":                           true,
	"allowTextChangesInNewFiles":                        true,
	"autoImportFileExcludePatterns":                     []any{},
	"autoImportSpecifierExcludeRegexes":                 []any{},
	"disableLineTextInReferences":                       true,
	"disableSuggestions":                                false,
	"displayPartsForJSDoc":                              true,
	"excludeLibrarySymbolsInNavTo":                      true,
	"generateReturnInDocTemplate":                       true,
	"importModuleSpecifierEnding":                       "auto",
	"importModuleSpecifierPreference":                   "shortest",
	"includeAutomaticOptionalChainCompletions":          true,
	"includeCompletionsForImportStatements":             true,
	"includeCompletionsForModuleExports":                true,
	"includeCompletionsWithClassMemberSnippets":         true,
	"includeCompletionsWithInsertText":                  true,
	"includeCompletionsWithObjectLiteralMethodSnippets": true,
	"includeCompletionsWithSnippetText":                 true,
	"includePackageJsonAutoImports":                     "auto",
	"interactiveInlayHints":                             true,
	"jsxAttributeCompletionStyle":                       "auto",
	"lazyConfiguredProjectsFromExternalProject":         false,
	"maximumHoverLength":                                500.0,
	"organizeImportsAccentCollation":                    true,
	"organizeImportsCaseFirst":                          false,
	"organizeImportsCollation":                          "ordinal",
	"organizeImportsIgnoreCase":                         "auto",
	"organizeImportsLocale":                             "en",
	"organizeImportsNumericCollation":                   false,
	"organizeImportsTypeOrder":                          "last",
	"preferTypeOnlyAutoImports":                         false,
	"providePrefixAndSuffixTextForRename":               true,
	"provideRefactorNotApplicableReason":                true,
	"quotePreference":                                   "auto",
	"useLabelDetailsInCompletionEntries":                true,

	"includeInlayParameterNameHintsWhenArgumentMatchesName": false,
	"includeInlayVariableTypeHintsWhenTypeMatchesName":      false,
}

// inlayHints gives each kind of hint its value when off and by default.
var inlayHints = map[string]struct{ off, on any }{
	"includeInlayParameterNameHints":           {"none", "literals"},
	"includeInlayFunctionParameterTypeHints":   {false, true},
	"includeInlayVariableTypeHints":            {false, true},
	"includeInlayPropertyDeclarationTypeHints": {false, true},
	"includeInlayFunctionLikeReturnTypeHints":  {false, true},
	"includeInlayEnumMemberValueHints":         {false, true},
}

// defaultFormat leaves out indentation and the line ending, which follow the
// request and the document unless configured.
var defaultFormat = map[string]any{
	"indentSwitchCase":                                            true,
	"insertSpaceAfterCommaDelimiter":                              true,
	"insertSpaceAfterConstructor":                                 false,
	"insertSpaceAfterFunctionKeywordForAnonymousFunctions":        true,
	"insertSpaceAfterKeywordsInControlFlowStatements":             true,
	"insertSpaceAfterOpeningAndBeforeClosingEmptyBraces":          true,
	"insertSpaceAfterOpeningAndBeforeClosingJsxExpressionBraces":  false,
	"insertSpaceAfterOpeningAndBeforeClosingNonemptyBraces":       true,
	"insertSpaceAfterOpeningAndBeforeClosingNonemptyBrackets":     false,
	"insertSpaceAfterOpeningAndBeforeClosingNonemptyParenthesis":  false,
	"insertSpaceAfterOpeningAndBeforeClosingTemplateStringBraces": false,
	"insertSpaceAfterSemicolonInForStatements":                    true,
	"insertSpaceAfterTypeAssertion":                               false,
	"insertSpaceBeforeAndAfterBinaryOperators":                    true,
	"insertSpaceBeforeFunctionParenthesis":                        false,
	"insertSpaceBeforeTypeAnnotation":                             false,
	"placeOpenBraceOnNewLineForControlBlocks":                     false,
	"placeOpenBraceOnNewLineForFunctions":                         false,
	"semicolons":                                                  "ignore",
}

type hintRule int

const (
	hintsDefault hintRule = iota
	hintsAsConfigured
	hintsOff
)

// choosesHints reports whether any one kind of hint is configured.
func (l *Language) choosesHints() bool {
	for name := range inlayHints {
		if _, set := l.Preferences[name]; set {
			return true
		}
	}
	return false
}

// resolve lays the configured preferences and format options over their defaults.
func (l *Language) resolve(root string, hints hintRule) {
	preferences := maps.Clone(defaultPreferences)
	maps.Copy(preferences, l.Preferences)
	for name, hint := range inlayHints {
		_, configured := preferences[name]
		switch {
		case hints == hintsDefault:
			preferences[name] = hint.on
		case hints == hintsOff || !configured:
			preferences[name] = hint.off
		}
	}
	if !l.Suggestions {
		preferences["disableSuggestions"] = true
	}
	l.Suggestions = preferences["disableSuggestions"] != true

	patterns, _ := preferences["autoImportFileExcludePatterns"].([]any)
	anchored := make([]any, 0, len(patterns))
	for _, pattern := range patterns {
		if pattern, ok := pattern.(string); ok {
			anchored = append(anchored, anchorPattern(root, pattern))
		}
	}
	preferences["autoImportFileExcludePatterns"] = anchored
	l.Preferences = preferences

	format := maps.Clone(defaultFormat)
	maps.Copy(format, l.Format)
	l.Format = format
}

// anchorPattern makes a glob absolute, the only kind that tsserver matches.
func anchorPattern(root, pattern string) string {
	slashed := filepath.ToSlash(pattern)
	switch {
	case filepath.IsAbs(pattern) || strings.HasPrefix(slashed, "/"):
		return slashed
	case strings.HasPrefix(slashed, "./") || strings.HasPrefix(slashed, "../"):
		return filepath.ToSlash(filepath.Join(root, pattern))
	case strings.HasPrefix(slashed, "*"):
		return filepath.VolumeName(root) + "/" + slashed
	}
	return filepath.VolumeName(root) + "/**/" + slashed
}
