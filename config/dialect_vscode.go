package config

import "slices"

var vsCode = dialect{
	name: "vtsls and VS Code",
	rules: slices.Concat([]rule{
		preference("preferences.quoteStyle", "quotePreference"),
		preference("preferences.importModuleSpecifier", "importModuleSpecifierPreference"),
		preference("preferences.importModuleSpecifierEnding", "importModuleSpecifierEnding"),
		preference("preferences.jsxAttributeCompletionStyle", "jsxAttributeCompletionStyle"),
		preference("preferences.preferTypeOnlyAutoImports", "preferTypeOnlyAutoImports"),
		preference("preferences.autoImportFileExcludePatterns", "autoImportFileExcludePatterns"),
		preference("preferences.autoImportSpecifierExcludeRegexes", "autoImportSpecifierExcludeRegexes"),
		preference("preferences.useAliasesForRenames", "providePrefixAndSuffixTextForRename"),
		preference("preferences.organizeImports.caseSensitivity", "organizeImportsIgnoreCase").converted(
			"`caseInsensitive` is true, `caseSensitive` false",
			choose(map[string]any{"auto": "auto", "caseInsensitive": true, "caseSensitive": false})),
		preference("preferences.organizeImports.typeOrder", "organizeImportsTypeOrder").converted(
			"`auto` follows the file", replace("auto", "")),
		preference("preferences.organizeImports.unicodeCollation", "organizeImportsCollation"),
		preference("preferences.organizeImports.locale", "organizeImportsLocale"),
		preference("preferences.organizeImports.numericCollation", "organizeImportsNumericCollation"),
		preference("preferences.organizeImports.accentCollation", "organizeImportsAccentCollation"),
		preference("preferences.organizeImports.caseFirst", "organizeImportsCaseFirst").converted(
			"`default` is false", replace("default", false)),
		preference("suggest.autoImports", "includeCompletionsForModuleExports"),
		preference("suggest.jsdoc.generateReturns", "generateReturnInDocTemplate"),
		preference("suggest.includeAutomaticOptionalChainCompletions", "includeAutomaticOptionalChainCompletions"),
		preference("suggest.includeCompletionsForImportStatements", "includeCompletionsForImportStatements"),
		preference("suggest.classMemberSnippets.enabled", "includeCompletionsWithClassMemberSnippets"),
		preference("suggest.objectLiteralMethodSnippets.enabled", "includeCompletionsWithObjectLiteralMethodSnippets"),
		preference("inlayHints.parameterNames.enabled", "includeInlayParameterNameHints"),
		preference("inlayHints.parameterNames.suppressWhenArgumentMatchesName", "includeInlayParameterNameHintsWhenArgumentMatchesName").converted("negated", negate),
		preference("inlayHints.parameterTypes.enabled", "includeInlayFunctionParameterTypeHints"),
		preference("inlayHints.variableTypes.enabled", "includeInlayVariableTypeHints"),
		preference("inlayHints.variableTypes.suppressWhenTypeMatchesName", "includeInlayVariableTypeHintsWhenTypeMatchesName").converted("negated", negate),
		preference("inlayHints.propertyDeclarationTypes.enabled", "includeInlayPropertyDeclarationTypeHints"),
		preference("inlayHints.functionLikeReturnTypes.enabled", "includeInlayFunctionLikeReturnTypeHints"),
		preference("inlayHints.enumMemberValues.enabled", "includeInlayEnumMemberValueHints"),
		{from: "<lang>.preferences.includePackageJsonAutoImports", to: "tsserver.preferences.includePackageJsonAutoImports"},
		{from: "<lang>.workspaceSymbols.excludeLibrarySymbols", to: "tsserver.preferences.excludeLibrarySymbolsInNavTo"},
		{from: "js/ts.hover.maximumLength", to: "tsserver.preferences.maximumHoverLength"},
		{from: "<lang>.unstable", to: "<lang>.tsserver.preferences", weight: -2},
		{from: "vtsls.<lang>.format", to: "<lang>.tsserver.format_options"},

		{from: "<lang>.validate.enable", to: "<lang>.diagnostics.enable"},
		{from: "<lang>.validate.enabled", to: "<lang>.diagnostics.enable"},
		{from: "<lang>.suggestionActions.enabled", to: "<lang>.diagnostics.suggestions"},
		{from: "<lang>.reportStyleChecksAsWarnings", to: "diagnostics.style_checks_as_warnings"},
		{from: "<lang>.format.enable", to: "<lang>.formatting"},
		{from: "<lang>.format.enabled", to: "<lang>.formatting"},
		{from: "<lang>.suggest.enabled", to: "<lang>.completion.enable"},
		{from: "<lang>.suggest.paths", to: "<lang>.completion.paths"},
		{from: "<lang>.suggest.completeJSDocs", to: "<lang>.completion.jsdoc"},
		{from: "<lang>.suggest.names", to: "<lang>.completion.names"},
		{from: "<lang>.suggest.completeFunctionCalls", to: "<lang>.completion.function_calls"},
		{from: "<lang>.preferences.renameMatchingJsxTags", to: "<lang>.rename_matching_jsx_tags"},
		{from: "<lang>.preferGoToSourceDefinition", to: "<lang>.prefer_source_definition"},
		{from: "<lang>.implementationsCodeLens.showOnInterfaceMethods", to: "<lang>.code_lens.interface_methods"},
		{from: "<lang>.implementationsCodeLens.showOnAllClassMethods", to: "<lang>.code_lens.all_class_methods"},
		{from: "<lang>.updateImportsOnFileMove.enabled", to: "<lang>.moves.update_imports"},
		{
			from: "<lang>.workspaceSymbols.scope", to: "workspace.symbol_scope", note: "`allOpenProjects` is `all_projects`",
			convert: choose(map[string]any{"allOpenProjects": ScopeAllProjects, "currentProject": ScopeCurrentProject}),
		},

		{from: "typescript.tsdk", to: "tsserver.path"},
		{from: "vtsls.typescript.globalTsdk", to: "tsserver.fallback_path"},
		{from: "typescript.tsserver.maxTsServerMemory", to: "tsserver.max_old_space_size"},
		{from: "typescript.tsserver.log", to: "tsserver.log_verbosity"},
		{from: "tsLogPath", to: "tsserver.log_directory"},
		syntaxServerRule("typescript.tsserver.useSyntaxServer"),
		{from: "typescript.tsserver.pluginPaths", to: "tsserver.plugin_probe_dirs"},
		{from: "typescript.tsserver.nodePath", to: "tsserver.node"},
		{from: "typescript.tsserver.watchOptions", to: "tsserver.watch_options", convert: replace("vscode", nil)},
		{from: "typescript.tsserver.enableTracing", to: "tsserver.enable_tracing"},
		{from: "typescript.tsserver.experimental.enableProjectDiagnostics", to: "project_diagnostics"},
		{from: "typescript.locale", to: "tsserver.locale", convert: replace("auto", nil)},
		{from: "typescript.npm", to: "tsserver.npm"},
		{from: "typescript.disableAutomaticTypeAcquisition", to: "tsserver.disable_automatic_type_acquisition"},
		{from: "vtsls.tsserver.globalPlugins", to: "plugins", convert: peerPlugins},
		{from: "vtsls.experimental.completion.entriesLimit", to: "completion.max_items"},
		{from: "vtsls.experimental.maxInlayHintLength", to: "inlay_hints.max_length"},
		{from: "vtsls.enableMoveToFileCodeAction", to: "code_actions.move_to_file_appended"},
	}, implicitProjectRules("js/ts.implicitProjectConfig")),
	unused: []string{"vtsls.autoUseWorkspaceTsdk", "vtsls.experimental.completion.enableServerSideFuzzyMatch"},
}

func (r rule) converted(note string, convert func(any) (any, error)) rule {
	r.note, r.convert = note, convert
	return r
}
