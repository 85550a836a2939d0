package config

import "time"

// Tools holds the linters, formatters and custom actions.
type Tools struct {
	ESLint ESLint

	// The formatter that replaces TypeScript's.
	Formatter string `key:"formatter" enum:"none,prettier,prettierd,prettier_d_slim,eslint,eslint_d,biome" trust:"set"`
	// Further arguments for that formatter.
	FormatterArgs []string `key:"formatter_args" args:"true" trust:"set"`
	// Command-line tools, each with its own file types and methods.
	Sources []Source `key:"sources" trust:"set"`
	// Linters and formatters by language id, in pickls's schema.
	Languages map[string]LanguageTools `key:"languages" trust:"set"`
	// How long one run of a tool may take.
	Timeout time.Duration `key:"tools.timeout" min:"1"`

	// `universal-ctags` adds workspace symbols for other languages.
	Symbols string `key:"symbols.source" enum:"none,universal-ctags" trust:"set"`
	// How long ctags may run for one query, in milliseconds.
	CtagsTimeoutMS int `key:"symbols.ctags_timeout_ms" min:"1"`

	AI AI
}

// None is the value of [Tools.Formatter] and [Tools.Symbols] that names no program.
const None = "none"

// ESLint holds the built-in ESLint source.
type ESLint struct {
	// Run ESLint on the unsaved text.
	Enable bool `key:"eslint.enable" trust:"set"`
	// The program: `eslint`, `eslint_d` or a path.
	Bin string `key:"eslint.bin" path:"program" match:"." want:"a name" trust:"set"`
	// Further arguments for it.
	Args []string `key:"eslint.args" args:"true" trust:"set"`
	// Show its diagnostics.
	Diagnostics bool `key:"eslint.diagnostics" trust:"set"`
	// Offer its fixes and suggestions.
	CodeActions bool `key:"eslint.code_actions" trust:"set"`
	// Offer to disable a rule for the line or the file.
	DisableComments bool `key:"eslint.disable_comments" trust:"set"`
}

// Values of [Source.Methods].
const (
	MethodDiagnostics = "diagnostics"
	MethodFormatting  = "formatting"
	MethodCodeAction  = "code_action"
)

// Source is a command-line tool with the documents and requests it serves.
type Source struct {
	// The name in titles, diagnostics and queries.
	Name string `key:"name"`
	// What it does. `method` is taken too.
	Methods []string `key:"methods" also:"method" enum:"diagnostics,formatting,code_action" required:"true"`
	// The language ids that it serves. Empty, or `_all`: every one.
	Filetypes []string `key:"filetypes"`
	// Language ids that it never serves.
	DisabledFiletypes []string `key:"disabled_filetypes"`
	Tool
}

// LanguageTools holds the tools of one language id.
type LanguageTools struct {
	// Tools that run on open and after each change.
	Linters []Linter `key:"linters"`
	// Tools that format, each taking the output of the one before.
	Formatters []Tool `key:"formatters"`
	// File names that mark the folder in which these tools run.
	RootMarkers []string `key:"root_markers"`
}

// Tool says how to run a program and, for a linter, how to read its output.
type Tool struct {
	// The program: a path, or a name in `node_modules/.bin` or on PATH.
	Program string `key:"program" also:"command" path:"program" required:"true"`
	// Its arguments, with `$filename`, `$tmpfilename` and `$root(marker)`
	// expanded.
	Args []string `key:"args" args:"true"`
	// Replaces the language's markers. `[]` runs it in the file's folder.
	RootMarkers []string `key:"root_markers"`
	// Send the text on stdin.
	UseStdin bool `key:"use_stdin"`
	// Formatters: anything on stderr is a failure.
	StderrIndicatesError bool `key:"stderr_indicates_error"`
	// Formatters: the result is the file `$tmpfilename`, not stdout.
	FromTempFile bool `key:"from_temp_file"`
	// Linters: read stderr in place of stdout.
	UseStderr bool `key:"use_stderr"`
	// Linters, required: the regular expression tried on each line.
	Pattern string `key:"pattern"`
	// Linters, required: the number of the group that holds the line.
	LineMatch int `key:"line_match"`
	// The group with the file name. Matches for other files are dropped.
	FilenameMatch int `key:"filename_match"`
	// The group with the first column, from 1.
	StartColMatch int `key:"start_col_match"`
	// The group with the last column, inclusive.
	EndColMatch int `key:"end_col_match"`
	// The group with the message. -1 takes the line before the match.
	DescriptionMatch int `key:"description_match" min:"-1"`
	// The group with the severity.
	SeverityMatch int `key:"severity_match"`
}

// Values of [Assistant.Provider].
const (
	ProviderOpenAI = "openai"
	ProviderOllama = "ollama"
)

// AI holds inline assist, which is off while Assistants is empty.
type AI struct {
	// The models offered as code actions on a selection.
	Assistants []Assistant `key:"ai.inline_assistants" trust:"set"`
	// The system prompt. Unset: a built-in one that asks for code only.
	SystemPrompt string `key:"ai.system_prompt" trust:"set"`
	// The prompt, in Handlebars over `language_id`, `text`,
	// `include_workspace_files` and `files`. Unset: a built-in one.
	PromptTemplate string `key:"ai.inline_assistant_prompt_template" trust:"set"`
	// Send the files that Git tracks along with the selection.
	IncludeWorkspaceFiles bool `key:"ai.inline_assistant_include_workspace_files" trust:"set"`
	// How long to wait for a model's answer.
	Timeout time.Duration `key:"ai.timeout" min:"1"`
	// The chat completions endpoint of OpenAI or a compatible server.
	OpenAIAddress string `key:"ai.openai.api_address" match:"^https?://." want:"an http or https URL" trust:"set" secret:"url"`
	// A program and its arguments that print the key. Unset:
	// `$OPENAI_API_KEY`.
	OpenAIKeyCommand []string `key:"ai.openai.api_key_cmd" trust:"set" secret:"all"`
	// Ollama's generate endpoint.
	OllamaAddress string `key:"ai.ollama.api_address" match:"^https?://." want:"an http or https URL" trust:"set" secret:"url"`
}

// Assistant is one model.
type Assistant struct {
	// Which API it speaks.
	Provider string `key:"provider" enum:"openai,ollama" required:"true"`
	// The model's name at that provider.
	Model string `key:"model" required:"true"`
}

func defaultTools() Tools {
	return Tools{
		ESLint:         ESLint{Bin: "eslint", Diagnostics: true, CodeActions: true, DisableComments: true},
		Formatter:      None,
		Timeout:        30 * time.Second,
		Symbols:        None,
		CtagsTimeoutMS: 500,
		AI: AI{
			Timeout:       2 * time.Minute,
			OpenAIAddress: "https://api.openai.com/v1/chat/completions",
			OllamaAddress: "http://localhost:11434/api/generate",
		},
	}
}
