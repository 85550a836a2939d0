package config

import (
	"maps"
	"slices"
)

var tsLanguageServer = dialect{
	name: "typescript-language-server",
	rules: slices.Concat([]rule{
		{from: "hostInfo", to: "tsserver.host_info"},
		{from: "locale", to: "tsserver.locale", common: true},
		{from: "npmLocation", to: "tsserver.npm"},
		{from: "maxTsServerMemory", to: "tsserver.max_old_space_size"},
		{from: "disableAutomaticTypingAcquisition", to: "tsserver.disable_automatic_type_acquisition"},
		{from: "completionDisableFilterText", to: "completion.disable_filter_text"},
		{from: "plugins", to: "plugins", convert: peerPlugins, common: true},
		{from: "preferences", to: "tsserver.preferences", weight: -1, common: true},
		{from: "supportsHoverVerbosity", to: "hover.verbosity"},
		{from: "supportsMoveToFileCodeAction", to: "code_actions.move_to_file"},
		{from: "tsserver.path", to: "tsserver.path"},
		{from: "tsserver.fallbackPath", to: "tsserver.fallback_path"},
		{from: "tsserver.logDirectory", to: "tsserver.log_directory"},
		{from: "tsserver.logVerbosity", to: "tsserver.log_verbosity"},
		{from: "tsserver.trace", to: "tsserver.trace"},
		syntaxServerRule("tsserver.useSyntaxServer"),
		{from: "tsserver.useClientFileWatcher", to: "tsserver.use_client_file_watcher"},
		{from: "completions.completeFunctionCalls", to: "completion.function_calls"},
		{from: "diagnostics.ignoredCodes", to: "diagnostics.ignored_codes"},
		{from: "diagnostics.eagerClear", to: "diagnostics.eager_clear"},
	}, sharedLanguageRules, implicitProjectRules("implicitProjectConfiguration"), inlayPreferenceRules()),
}

// sharedLanguageRules are spelled the same in VS Code.
var sharedLanguageRules = []rule{
	{from: "<lang>.format", to: "<lang>.tsserver.format_options"},
	{from: "<lang>.implementationsCodeLens.enabled", to: "<lang>.code_lens.implementations"},
	{from: "<lang>.referencesCodeLens.enabled", to: "<lang>.code_lens.references"},
	{from: "<lang>.referencesCodeLens.showOnAllFunctions", to: "<lang>.code_lens.all_functions"},
}

// syntaxServerRule gives `always` the pair too: a syntax process alone would
// pass partial answers off as whole.
func syntaxServerRule(from string) rule {
	return rule{
		from: from, to: "separate_diagnostic_server", note: "`never` is false",
		convert: choose(map[string]any{"auto": true, "always": true, "never": false}),
	}
}

func implicitProjectRules(section string) []rule {
	return []rule{
		{from: section + ".checkJs", to: "implicit_project.check_js"},
		{from: section + ".experimentalDecorators", to: "implicit_project.experimental_decorators"},
		{from: section + ".strict", to: "implicit_project.strict"},
		{from: section + ".strictNullChecks", to: "implicit_project.strict_null_checks"},
		{from: section + ".strictFunctionTypes", to: "implicit_project.strict_function_types"},
		{from: section + ".module", to: "implicit_project.module"},
		{from: section + ".target", to: "implicit_project.target"},
	}
}

func inlayPreferenceRules() []rule {
	var rules []rule
	for _, name := range append(slices.Sorted(maps.Keys(inlayHints)),
		"includeInlayParameterNameHintsWhenArgumentMatchesName", "includeInlayVariableTypeHintsWhenTypeMatchesName") {
		rules = append(rules, preference("inlayHints."+name, name))
	}
	return rules
}

// preference maps a key under either language to one of tsserver's preferences.
func preference(from, name string) rule {
	return rule{from: "<lang>." + from, to: "<lang>.tsserver.preferences." + name}
}

// peerPlugins keeps the members of each plugin that mean something here.
func peerPlugins(value any) (any, error) {
	items, ok := value.([]any)
	if !ok {
		return value, nil
	}
	plugins := slices.Clone(items)
	for i, item := range plugins {
		if p, ok := item.(map[string]any); ok {
			plugin := maps.Clone(p)
			if namespace, ok := plugin["configNamespace"]; ok {
				plugin["config_namespace"] = namespace
			}
			delete(plugin, "configNamespace")
			delete(plugin, "enableForWorkspaceTypeScriptVersions")
			plugins[i] = plugin
		}
	}
	return plugins, nil
}
