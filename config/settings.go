// Package config turns defaults, config files and whatever an editor sends,
// in any supported dialect, into one immutable [Settings]. It never runs a
// program, never reads the process's own environment or directory, and never
// fails: a bad value costs its own key and becomes a [Problem].
//
// The `key` tag of a field is its dotted name in the tsferry section, and its
// comment is its entry in docs/settings.md. Other tags: `enum`, `match` and
// `min` limit the value, `path` makes a relative path absolute, `args` marks a
// command line, `trust` marks what an untrusted project may not set (or
// unset), and `secret` keeps a value out of reports.
package config

import "time"

// Settings says what tsferry should do. It is shared between goroutines, so
// nothing reachable from it may be changed after [Load].
type Settings struct {
	TSServer   TSServer
	Supervisor Supervisor

	Diagnostics     Diagnostics
	Completion      Completion
	Hover           Hover
	InlayHints      InlayHints
	CodeActions     CodeActions
	Imports         Imports
	Moves           Moves
	JSXCloseTag     JSXCloseTag
	Workspace       Workspace
	ImplicitProject ImplicitProject

	// Use [Settings.For] to pick one of these.
	TypeScript Language `prefix:"typescript"`
	JavaScript Language `prefix:"javascript"`

	Tools Tools
}

// Values of [TSServer.Engine].
const (
	EngineAuto     = "auto"
	EngineTSServer = "tsserver"
	EngineNative   = "native"
)

// TSServer holds the launch options. A change to any of them restarts
// TypeScript and replays the open documents.
type TSServer struct {
	// Which TypeScript serves the project: `tsserver` (up to 6), `native` (7),
	// or whichever the project has.
	Engine string `key:"engine" enum:"auto,tsserver,native"`
	// Run a second, light tsserver that answers outline, folding and
	// formatting while the project loads. `false` runs one process.
	SeparateSyntaxServer bool `key:"separate_diagnostic_server"`
	// The TypeScript to use: its package folder, its `lib` folder or
	// `tsserver.js`.
	Path string `key:"tsserver.path" path:"file" trust:"set"`
	// The TypeScript to use when the workspace has none.
	FallbackPath string `key:"tsserver.fallback_path" path:"file" trust:"set"`
	// The Node executable. Unset: `node` on PATH.
	Node string `key:"tsserver.node" path:"program" trust:"set"`
	// Node's heap limit in MB. 0 leaves Node's own.
	MaxMemoryMB int `key:"tsserver.max_old_space_size"`
	// The language of TypeScript's messages, such as `de` or `zh-CN`.
	Locale string `key:"tsserver.locale" match:"^([A-Za-z]+([-_][A-Za-z]+)?)?$" want:"a language such as de or zh-CN"`
	// The editor's name as told to tsserver. Yarn's SDK spells archive paths
	// by it.
	HostInfo string `key:"tsserver.host_info"`
	// Where tsserver writes its logs and traces.
	LogDirectory string `key:"tsserver.log_directory" path:"file" trust:"set"`
	// How much tsserver writes to its log.
	LogVerbosity string `key:"tsserver.log_verbosity" enum:"off,terse,normal,requestTime,verbose"`
	// Have tsserver write a performance trace into the log directory.
	EnableTracing bool `key:"tsserver.enable_tracing"`
	// tsserver plugins, with where to find them and the languages they add.
	Plugins []Plugin `key:"plugins" trust:"set"`
	// Names of further tsserver plugins.
	GlobalPlugins []string `key:"tsserver.global_plugins" trust:"set"`
	// Further folders whose `node_modules` is searched for plugins.
	PluginProbeDirs []string `key:"tsserver.plugin_probe_dirs" path:"file" trust:"set"`
	// Further arguments for tsserver.
	ExtraArgs []string `key:"tsserver.extra_args" args:"true" trust:"set"`
	// Stop TypeScript from downloading `@types` packages for JavaScript
	// projects.
	DisableAutomaticTypeAcquisition bool `key:"tsserver.disable_automatic_type_acquisition" trust:"unset"`
	// The npm executable that downloads `@types` packages.
	NPM string `key:"tsserver.npm" path:"program" trust:"set"`
	// Leave file watching to the editor (TypeScript 5.4.4 or later).
	UseClientFileWatcher bool `key:"tsserver.use_client_file_watcher"`
}

// Plugin is one tsserver plugin.
type Plugin struct {
	// The package name.
	Name string `key:"name" required:"true"`
	// The plugin's folder, or a folder whose `node_modules` holds it.
	Location string `key:"location" path:"file"`
	// Language ids that the plugin adds, such as `vue`.
	Languages []string `key:"languages"`
	// Whose settings those languages use: `javascript`, else `typescript`.
	ConfigNamespace string `key:"config_namespace"`
}

// Supervisor holds what tsferry does with a running tsserver.
type Supervisor struct {
	// How long a busy tsserver may stay silent before it counts as hung and
	// is restarted. 0 is no limit.
	RequestTimeout time.Duration `key:"tsserver.request_timeout"`
	// How long tsserver may owe an answer while using no CPU before it is
	// restarted. 0 is no limit.
	FreezeTimeout time.Duration `key:"tsserver.freeze_timeout"`
	// How long a companion process, started for work beside the main one,
	// stays after its last use.
	CompanionIdle time.Duration `key:"tsserver.companion_idle"`
	// Show the traffic with tsserver in the editor's log.
	Trace string `key:"tsserver.trace" enum:"off,messages,verbose"`
	// tsserver's `watchOptions`, passed unchanged.
	WatchOptions map[string]any `key:"tsserver.watch_options"`
}

// Values of [Diagnostics.PublishOn].
const (
	PublishOnChange      = "change"
	PublishOnSave        = "save"
	PublishOnInsertLeave = "insert_leave"
)

// Severity is an LSP diagnostic severity, from 1 (error) to 4 (hint).
type Severity int

// Diagnostics holds when TypeScript's diagnostics are computed and which show.
type Diagnostics struct {
	// When to check. LSP has no modes, so `insert_leave` means after a pause
	// in typing and on save.
	PublishOn string `key:"publish_diagnostic_on" enum:"change,save,insert_leave"`
	// Also check files that are not open, in the background.
	Project bool `key:"project_diagnostics"`
	// The `source` of TypeScript's diagnostics.
	Source string `key:"diagnostics.source" match:"." want:"a name"`
	// Codes to hide.
	IgnoredCodes []int `key:"diagnostics.ignored_codes"`
	// Severities to hide: `error`, `warning`, `information`, `hint` or 1 to 4.
	IgnoredSeverities []Severity `key:"diagnostics.ignored_severities"`
	// Clear a file's diagnostics at each edit, until the new ones arrive.
	EagerClear bool `key:"diagnostics.eager_clear"`
	// Show errors about unused and unreachable code as warnings.
	StyleChecksAsWarnings bool `key:"diagnostics.style_checks_as_warnings"`
}

// Completion holds how completion lists are cut and shaped.
type Completion struct {
	// The most items in one list, of which auto-imports take at most 50.
	// 0 lifts both limits.
	MaxItems int `key:"completion.max_items"`
	// Leave `filterText` out of the items.
	DisableFilterText bool `key:"completion.disable_filter_text"`
}

// Hover holds the extensions to hover.
type Hover struct {
	// Take `verbosityLevel` and answer with `canIncreaseVerbosityLevel`
	// (TypeScript 5.9 or later).
	Verbosity bool `key:"hover.verbosity"`
}

// InlayHints holds the switches over all hints. Which hints show is in
// [Language.Preferences].
type InlayHints struct {
	// `false` turns every hint off.
	Enable bool `key:"enable_inlay_hints"`
	// Cut longer hints to this many characters. 0 is no limit.
	MaxLength int `key:"inlay_hints.max_length"`
}

// CodeActions holds which extra actions are offered.
type CodeActions struct {
	// The editor asks for the target of "Move to file" and adds it to the
	// argument of `_typescript.applyRefactoring`.
	InteractiveMoveToFile bool `key:"code_actions.move_to_file"`
	// The editor asks for the target of "Move to file" and appends it to the
	// arguments of `_typescript.moveToFileRefactoring`.
	AppendsMoveTarget bool `key:"code_actions.move_to_file_appended"`
	// How the rename after an extraction starts: by the `request`
	// `_typescript.rename`, or by the editor's `command` `editor.action.rename`.
	// `auto` takes the command only if the editor declares it.
	Rename string `key:"code_actions.rename" enum:"auto,request,command,off"`
	// Source actions to offer always, as quick fixes. `all` stands for all
	// five.
	Expose []string `key:"expose_as_code_action" enum:"all,fix_all,add_missing_imports,remove_unused,remove_unused_imports,organize_imports"`
}

// Imports holds how "add missing imports" picks among modules: the weights
// that apply are summed, and the highest sum wins.
type Imports struct {
	// Weight of extending an import that the file already has.
	SameFile int `key:"imports.priorities.same_file"`
	// Weight of a module inside the project.
	LocalFiles int `key:"imports.priorities.local_files"`
	// Weight of another open file importing that name from that module.
	BufferContent int `key:"imports.priorities.buffer_content"`
	// Weight of an open file's base name occurring in the specifier.
	Buffers int `key:"imports.priorities.buffers"`
	// The most open files to look at for those weights.
	ScanBuffers int `key:"imports.scan_buffers"`
	// Ask which module to use when there are several.
	SelectSource bool `key:"imports.select_source"`
	// Organize the imports after adding the missing ones.
	OrganizeAfterAdding bool `key:"imports.organize_after_adding"`
}

// Moves holds the watching for files moved outside the editor. The reaction to
// a move that the editor reports is [Language.UpdateImportsOnMove].
type Moves struct {
	// Notice a file or folder moved on disk, and update the imports of it.
	Watch bool `key:"moves.watch"`
	// Ask before updating imports after a move on disk.
	Confirm bool `key:"moves.confirm"`
	// The folder to watch. Unset: the root, without what Git ignores.
	WatchDir string `key:"moves.watch_dir" path:"file"`
}

// JSXCloseTag holds the closing of JSX tags while typing.
type JSXCloseTag struct {
	// Insert the closing tag through on-type formatting when `>` is typed.
	Enable bool `key:"jsx_close_tag.enable"`
	// The language ids in which to do so.
	Languages []string `key:"jsx_close_tag.filetypes"`
}

// Values of [Workspace.SymbolScope].
const (
	ScopeAllProjects    = "all_projects"
	ScopeCurrentProject = "current_project"
)

// Workspace holds the reach of answers that span projects.
type Workspace struct {
	// The most projects loaded for one answer that spans packages. Past it
	// the editor is told that the answer is partial.
	MaxProjects int `key:"workspace.max_projects" min:"1"`
	// Where workspace symbols are searched.
	SymbolScope string `key:"workspace.symbol_scope" enum:"all_projects,current_project"`
}

// ImplicitProject holds the compiler options of files outside any project.
type ImplicitProject struct {
	// As in tsconfig.json.
	CheckJS bool `key:"implicit_project.check_js"`
	// As in tsconfig.json.
	ExperimentalDecorators bool `key:"implicit_project.experimental_decorators"`
	// As in tsconfig.json.
	Strict bool `key:"implicit_project.strict"`
	// As in tsconfig.json.
	StrictNullChecks bool `key:"implicit_project.strict_null_checks"`
	// As in tsconfig.json.
	StrictFunctionTypes bool `key:"implicit_project.strict_function_types"`
	// As in tsconfig.json.
	Module string `key:"implicit_project.module" enum:"None,CommonJS,AMD,UMD,System,ES6,ES2015,ES2020,ES2022,ESNext,Node16,Node18,Node20,NodeNext,Preserve"`
	// As in tsconfig.json. A TypeScript that is too old for it uses `ESNext`.
	Target string `key:"implicit_project.target" match:"^(?i)es([356]|20[0-9][0-9]|next)$" want:"a target such as ES2022"`
}

// Default returns the settings in effect when nothing is configured.
func Default() *Settings {
	s := defaults()
	s.resolve("")
	return s
}

// defaults returns the settings that the layers are applied to.
func defaults() *Settings {
	return &Settings{
		TSServer: TSServer{Engine: EngineAuto, SeparateSyntaxServer: true, LogVerbosity: "off"},
		Supervisor: Supervisor{
			RequestTimeout: 300 * time.Second,
			FreezeTimeout:  10 * time.Second,
			CompanionIdle:  5 * time.Minute,
			Trace:          "off",
		},
		Diagnostics: Diagnostics{PublishOn: PublishOnChange, Source: "typescript"},
		Completion:  Completion{MaxItems: 200},
		InlayHints:  InlayHints{Enable: true},
		CodeActions: CodeActions{Rename: "auto"},
		Imports:     Imports{SameFile: 1, LocalFiles: 2, BufferContent: 3, Buffers: 4, ScanBuffers: 100},
		Moves:       Moves{Confirm: true},
		JSXCloseTag: JSXCloseTag{Languages: []string{"javascriptreact", "typescriptreact"}},
		Workspace:   Workspace{MaxProjects: 50, SymbolScope: ScopeAllProjects},
		ImplicitProject: ImplicitProject{
			Strict: true, StrictNullChecks: true, StrictFunctionTypes: true,
			Module: "ESNext", Target: "ES2024",
		},
		TypeScript: defaultLanguage(),
		JavaScript: defaultLanguage(),
		Tools:      defaultTools(),
	}
}

// resolve fills in what follows from the values that the layers have set.
func (s *Settings) resolve(root string) {
	hints := hintsAsConfigured
	switch {
	case !s.InlayHints.Enable:
		hints = hintsOff
	case !s.TypeScript.choosesHints() && !s.JavaScript.choosesHints():
		hints = hintsDefault
	}
	s.TypeScript.resolve(root, hints)
	s.JavaScript.resolve(root, hints)

	for _, action := range s.CodeActions.Expose {
		if action == "all" {
			s.CodeActions.Expose = []string{"fix_all", "add_missing_imports", "remove_unused", "remove_unused_imports", "organize_imports"}
		}
	}
}
