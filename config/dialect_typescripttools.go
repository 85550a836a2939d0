package config

var typescriptTools = dialect{
	name: "typescript-tools.nvim",
	rules: []rule{
		{from: "tsserver_path", to: "tsserver.path"},
		{from: "tsserver_plugins", to: "tsserver.global_plugins"},
		{from: "tsserver_max_memory", to: "tsserver.max_old_space_size", note: "`auto` is 0", convert: replace("auto", 0.0)},
		{from: "tsserver_locale", to: "tsserver.locale"},
		{from: "tsserver_logs", to: "tsserver.log_verbosity"},
		{from: "tsserver_file_preferences", to: "tsserver.preferences", weight: -1},
		{from: "tsserver_format_options", to: "tsserver.format_options", weight: -1},
		{from: "expose_as_code_action", to: "expose_as_code_action"},
		{from: "complete_function_calls", to: "completion.function_calls"},
		{from: "include_completions_with_insert_text", to: "tsserver.preferences.includeCompletionsWithInsertText"},
		{
			from: "code_lens", to: "code_lens.references", note: "true for `all` and `references_only`",
			convert: choose(map[string]any{"off": false, "all": true, "references_only": true, "implementations_only": false}),
		},
		{
			from: "code_lens", to: "code_lens.implementations", note: "true for `all` and `implementations_only`",
			convert: choose(map[string]any{"off": false, "all": true, "references_only": false, "implementations_only": true}),
		},
		{from: "disable_member_code_lens", to: "code_lens.members", note: "negated", convert: negate},
		{from: "jsx_close_tag.enable", to: "jsx_close_tag.enable"},
		{from: "jsx_close_tag.filetypes", to: "jsx_close_tag.filetypes"},
	},
}
