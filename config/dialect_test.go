package config

import (
	"strings"
	"testing"
)

func TestEveryRuleLeadsToASetting(t *testing.T) {
	for from, rules := range dialectRules() {
		for _, r := range rules {
			if _, _, ok := lookUp(schema(), r.to); !ok && r.to != "" {
				t.Errorf("%s maps to %s, which is no setting", from, r.to)
			}
			if r.dialect != rules[0].dialect {
				t.Errorf("%s belongs to two dialects", from)
			}
		}
	}
}

func TestDialects(t *testing.T) {
	for name, c := range map[string]struct{ sent, want string }{
		"ts-bridge": {
			`{"ts-bridge":{"separate_diagnostic_server":false,"publish_diagnostic_on":"insert_leave","tsserver":{"locale":"zh-CN","max_old_space_size":4096,
			"log_directory":"logs","log_verbosity":"request_time","global_plugins":["a","b"],"extra_args":{},"formatOptions":{"semicolons":"insert"}}}}`,
			`{"separate_diagnostic_server":false,"publish_diagnostic_on":"insert_leave","tsserver.locale":"zh-CN","tsserver.max_old_space_size":4096,
			"tsserver.log_directory":"$ROOT/logs","tsserver.log_verbosity":"requestTime","tsserver.global_plugins":["a","b"],"tsserver.extra_args":[],
			"tsserver.format_options.semicolons":"insert"}`,
		},
		"ts-bridge logs into a directory": {`{"tsserver":{"log_directory":"/l"}}`, `{"tsserver.log_directory":"/l","tsserver.log_verbosity":"normal"}`},
		"typescript-language-server": {
			`{"hostInfo":"neovim","disableAutomaticTypingAcquisition":true,"supportsHoverVerbosity":true,"preferences":{"quotePreference":"single","newerOption":1},
			"tsserver":{"path":"ts","fallbackPath":"/f","logDirectory":"/l","useSyntaxServer":"never","trace":"messages"},
			"javascript":{"format":{"indentStyle":"Block"},"referencesCodeLens":{"enabled":true}},
			"diagnostics":{"ignoredCodes":[80001],"eagerClear":true},"implicitProjectConfiguration":{"checkJs":true,"module":"commonjs"}}`,
			`{"tsserver.host_info":"neovim","tsserver.disable_automatic_type_acquisition":true,"hover.verbosity":true,
			"tsserver.preferences.quotePreference":"single","tsserver.preferences.newerOption":1,
			"tsserver.path":"$ROOT/ts","tsserver.fallback_path":"/f","tsserver.log_directory":"/l","separate_diagnostic_server":false,"tsserver.trace":"messages",
			"javascript.tsserver.format_options.indentStyle":"Block","javascript.code_lens.references":true,
			"diagnostics.ignored_codes":[80001],"diagnostics.eager_clear":true,"implicit_project.check_js":true,"implicit_project.module":"CommonJS"}`,
		},
		"vtsls": {
			`{"typescript":{"tsdk":"node_modules/typescript/lib","format.enable":false,"suggestionActions":{"enabled":false},"workspaceSymbols":{"scope":"currentProject"},
			"preferences":{"useAliasesForRenames":false,"organizeImports":{"caseSensitivity":"caseInsensitive","caseFirst":"default"}},
			"inlayHints":{"variableTypes":{"suppressWhenTypeMatchesName":false}},"updateImportsOnFileMove":{"enabled":"prompt"},
			"tsserver":{"experimental":{"enableProjectDiagnostics":true},"watchOptions":{"excludeFiles":["a"]}}},"js/ts":{"hover":{"maximumLength":7}},
			"vtsls":{"javascript":{"format":{"tabSize":8}},"tsserver":{"globalPlugins":[{"name":"v","location":"v","languages":["vue"],"configNamespace":"typescript","enableForWorkspaceTypeScriptVersions":true}]}}}`,
			`{"tsserver.path":"$ROOT/node_modules/typescript/lib","typescript.formatting":false,"typescript.diagnostics.suggestions":false,
			"typescript.tsserver.preferences.disableSuggestions":true,"workspace.symbol_scope":"current_project",
			"typescript.tsserver.preferences.providePrefixAndSuffixTextForRename":false,"typescript.tsserver.preferences.organizeImportsIgnoreCase":true,
			"typescript.tsserver.preferences.includeInlayVariableTypeHintsWhenTypeMatchesName":true,"typescript.moves.update_imports":"prompt",
			"project_diagnostics":true,"tsserver.watch_options.excludeFiles":["a"],"tsserver.preferences.maximumHoverLength":7,"javascript.tsserver.format_options.tabSize":8,
			"plugins":[{"name":"v","location":"$ROOT/v","languages":["vue"],"config_namespace":"typescript"}]}`,
		},
		"typescript-tools": {
			`{"tsserver_max_memory":"auto","tsserver_plugins":["s"],"tsserver_file_preferences":{"quotePreference":"double"},"expose_as_code_action":"all",
			"code_lens":"references_only","disable_member_code_lens":true,"jsx_close_tag":{"enable":true}}`,
			`{"tsserver.global_plugins":["s"],"tsserver.preferences.quotePreference":"double","code_lens.references":true,"code_lens.members":false,"jsx_close_tag.enable":true,
			"expose_as_code_action":["fix_all","add_missing_imports","remove_unused","remove_unused_imports","organize_imports"]}`,
		},
		"nvim-lsp-ts-utils": {
			`{"import_all_priorities":{"buffers":0},"filter_out_diagnostics_by_severity":["hint",3],"eslint_enable_code_actions":true,"eslint_bin":"eslint_d",
			"enable_formatting":true,"update_imports_on_move":true,"watch_dir":"src"}`,
			`{"imports.priorities.buffers":0,"diagnostics.ignored_severities":[4,3],"eslint.enable":true,"eslint.diagnostics":false,"eslint.bin":"eslint_d",
			"formatter":"prettier","moves.watch":true,"moves.confirm":false,"moves.watch_dir":"$ROOT/src"}`,
		},
		"nvim-lsp-ts-utils with formatting off": {`{"enable_formatting":false,"formatter":"prettierd"}`, `{}`},
		"nvim-lsp-ts-utils with formatting on":  {`{"enable_formatting":true,"formatter":"prettierd"}`, `{"formatter":"prettierd"}`},
	} {
		t.Run(name, func(t *testing.T) {
			newPlace(t).expect(options(c.sent), c.want)
			newPlace(t).expect(pushes(c.sent), c.want)
		})
	}
}

func TestPicklsFile(t *testing.T) {
	p := newPlace(t)
	p.user(`
x-shared: &shared
  root_markers: [.git]
languages:
  c: &c
    <<: *shared
    formatters:
      - program: clang-format
        args: [--width, 80]
        root_markers: []
  typescript.tsx: *c
symbols: {source: universal-ctags}
`)
	s, problems := Load(Editor{}, p.root, p.env)
	language := s.Tools.Languages["typescript.tsx"]
	if len(problems) > 0 || len(language.Formatters) != 1 || language.RootMarkers[0] != ".git" || s.Tools.Symbols != "universal-ctags" {
		t.Fatalf("%+v, %q", s.Tools, problems)
	}
	if tool := language.Formatters[0]; !tool.UseStdin || tool.Args[1] != "80" || tool.RootMarkers == nil {
		t.Errorf("formatter = %+v", tool)
	}
}

func TestParseSources(t *testing.T) {
	sources, err := ParseSources([]byte(`{"name":"pair","filetypes":["sh"],"sources":[{"name":"x","method":"formatting","program":"./a"},{"methods":["code_action"],"command":"b"}]}`), "/r", nil)
	if err != nil || len(sources) != 2 || sources[0].Name != "pair" || sources[0].Program != "/r/a" || sources[1].Filetypes[0] != "sh" || sources[1].Program != "b" {
		t.Errorf("sources = %+v, %v", sources, err)
	}
	if _, err := ParseSources([]byte(`[{"method":"formatting","program":"a"},{"method":"hover","program":"b"}]`), "/r", nil); err == nil || !strings.Contains(err.Error(), "sources[1]") {
		t.Errorf("err = %v", err)
	}
}
