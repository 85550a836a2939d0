package config

var tsUtils = dialect{
	name: "nvim-lsp-ts-utils",
	rules: []rule{
		{from: "import_all_priorities.same_file", to: "imports.priorities.same_file"},
		{from: "import_all_priorities.local_files", to: "imports.priorities.local_files"},
		{from: "import_all_priorities.buffer_content", to: "imports.priorities.buffer_content"},
		{from: "import_all_priorities.buffers", to: "imports.priorities.buffers"},
		{from: "import_all_scan_buffers", to: "imports.scan_buffers"},
		{from: "import_all_select_source", to: "imports.select_source"},
		{from: "always_organize_imports", to: "imports.organize_after_adding"},
		{from: "filter_out_diagnostics_by_code", to: "diagnostics.ignored_codes"},
		{from: "filter_out_diagnostics_by_severity", to: "diagnostics.ignored_severities"},

		{from: "eslint_enable_diagnostics", to: "eslint.diagnostics"},
		{from: "eslint_enable_diagnostics", to: "eslint.enable", note: "when true", convert: when(true, true)},
		{from: "eslint_enable_code_actions", to: "eslint.code_actions"},
		{from: "eslint_enable_code_actions", to: "eslint.enable", note: "when true", convert: when(true, true)},
		{from: "eslint_enable_code_actions", to: "eslint.diagnostics", implied: true, note: "false when true", convert: when(true, false)},
		{from: "eslint_enable_disable_comments", to: "eslint.disable_comments"},
		{from: "eslint_bin", to: "eslint.bin"},
		{from: "eslint_opts.command", to: "eslint.bin", weight: 1},
		{from: "eslint_opts.extra_args", to: "eslint.args"},

		{from: "formatter", to: "formatter", common: true},
		{from: "enable_formatting", to: "formatter", implied: true, note: "`prettier` when true", convert: when(true, "prettier")},
		{from: "enable_formatting", to: "formatter", weight: 1, note: "`none` when false", convert: when(false, None)},
		{from: "formatter_opts.extra_args", to: "formatter_args"},

		{from: "update_imports_on_move", to: "moves.watch"},
		{from: "update_imports_on_move", to: "moves.confirm", implied: true, note: "false when true", convert: when(true, false)},
		{from: "require_confirmation_on_move", to: "moves.confirm"},
		{from: "watch_dir", to: "moves.watch_dir"},
	},
	unused: []string{"debug", "disable_commands", "enable_import_on_completion", "import_all_timeout"},
}
