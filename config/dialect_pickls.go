package config

// pickls's keys are ours too. These rules make them count at top level.
var pickls = dialect{
	name: "pickls",
	rules: []rule{
		{from: "languages", to: "languages", common: true},
		{from: "symbols.source", to: "symbols.source"},
		{from: "symbols.ctags_timeout_ms", to: "symbols.ctags_timeout_ms"},
		{from: "ai.inline_assistants", to: "ai.inline_assistants"},
		{from: "ai.system_prompt", to: "ai.system_prompt"},
		{from: "ai.inline_assistant_prompt_template", to: "ai.inline_assistant_prompt_template"},
		{from: "ai.inline_assistant_include_workspace_files", to: "ai.inline_assistant_include_workspace_files"},
		{from: "ai.openai.api_key_cmd", to: "ai.openai.api_key_cmd"},
		{from: "ai.openai.api_address", to: "ai.openai.api_address"},
		{from: "ai.ollama.api_address", to: "ai.ollama.api_address"},
	},
}
