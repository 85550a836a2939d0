package config

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
)

// place is a project root and a home of its own.
type place struct {
	*testing.T
	root string
	env  []string
}

func newPlace(t *testing.T) place {
	return place{t, t.TempDir(), []string{"HOME=" + t.TempDir()}}
}

func (p place) write(path, content string) {
	p.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		p.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		p.Fatal(err)
	}
}

func (p place) user(content string)    { p.write(UserFile(p.env), content) }
func (p place) project(content string) { p.write(projectFile(p.root), content) }

// expect checks that exactly the keys of want differ from the defaults, and
// that there is one problem for each fragment.
func (p place) expect(editor Editor, want string, problems ...string) {
	p.Helper()
	settings, got := Load(editor, p.root, p.env)
	var wanted map[string]any
	if err := json.Unmarshal([]byte(strings.ReplaceAll(want, "$ROOT", p.root)), &wanted); err != nil {
		p.Fatal(err)
	}
	if diff := cmp.Diff(wanted, changes(p.T, settings)); diff != "" {
		p.Errorf("settings (-want +got):\n%s", diff)
	}
	if len(got) != len(problems) {
		p.Errorf("problems = %q, want %q", got, problems)
	}
	for _, fragment := range problems {
		if !slices.ContainsFunc(got, func(p Problem) bool { return strings.Contains(p.Message, fragment) }) {
			p.Errorf("problems = %q, want one with %q", got, fragment)
		}
	}
}

func flat(t *testing.T, s *Settings) leaves {
	t.Helper()
	raw, err := json.Marshal(s)
	if err != nil {
		t.Fatal(err)
	}
	return new(Editor).read("", raw)
}

// changes lists what differs from the defaults, once where both languages agree.
func changes(t *testing.T, s *Settings) map[string]any {
	t.Helper()
	before, changed := flat(t, Default()), map[string]any{}
	for path, leaf := range flat(t, s) {
		if !reflect.DeepEqual(before[path].value, leaf.value) {
			changed[path] = leaf.value
		}
	}
	for path, value := range changed {
		if key, ok := strings.CutPrefix(path, "typescript."); ok && reflect.DeepEqual(changed["javascript."+key], value) {
			delete(changed, path)
			delete(changed, "javascript."+key)
			changed[key] = value
		}
	}
	return changed
}

func options(raw string) (e Editor) {
	e.SetInitializationOptions([]byte(raw))
	return e
}

func pushes(raws ...string) (e Editor) {
	for _, raw := range raws {
		e.Push([]byte(raw))
	}
	return e
}

func TestLaterSourceWinsKeyByKey(t *testing.T) {
	p := newPlace(t)
	p.user("completion: {max_items: 1}\nworkspace.max_projects: 1\ninlay_hints: {max_length: 1}\nimports: {scan_buffers: 1}\ntsserver:\n  preferences: {quotePreference: single}")
	p.project("completion: {max_items: 2}\nworkspace: {max_projects: 2}\ninlay_hints: {max_length: 2}")
	editor := options(`{"completion.max_items":3,"tsferry":{"workspace":{"max_projects":3}},"preferences":{"maximumHoverLength":9}}`)
	editor.Push([]byte(`{"vtsls":{"experimental":{"completion":{"entriesLimit":4}}}}`))
	p.expect(editor, `{"completion.max_items":4,"workspace.max_projects":3,"inlay_hints.max_length":2,"imports.scan_buffers":1,
		"tsserver.preferences.quotePreference":"single","tsserver.preferences.maximumHoverLength":9}`)
}

func TestOrderWithinOneSource(t *testing.T) {
	for raw, want := range map[string]string{
		`{"maxTsServerMemory":1,"tsserver":{"max_old_space_size":2}}`:                                        `{"tsserver.max_old_space_size":2}`,
		`{"tsserver":{"locale":"de"},"plugin":{"tsBridge":{"tsserver":{"locale":"fr"}}},"locale":"it"}`:      `{"tsserver.locale":"fr"}`,
		`{"tsferry.tsserver.locale":"de","plugin":{"ts-bridge":{"tsserver":{"locale":"fr"}}}}`:               `{"tsserver.locale":"de"}`,
		`{"tsferry":{"code_lens.references":true,"javascript":{"code_lens":{"references":false}}}}`:          `{"typescript.code_lens.references":true}`,
		`{"typescript":{"unstable":{"quotePreference":"double"},"preferences":{"quoteStyle":"single"}}}`:     `{"typescript.tsserver.preferences.quotePreference":"single"}`,
		`{"js/ts":{"preferences":{"quoteStyle":"double"}},"typescript":{"preferences.quoteStyle":"single"}}`: `{"tsserver.preferences.quotePreference":"double"}`,
	} {
		t.Run(raw, func(t *testing.T) { newPlace(t).expect(options(raw), want) })
	}
}

func TestAFaultCostsOneKey(t *testing.T) {
	for raw, problem := range map[string]string{
		`"enable_inlay_hints":"no"`:                              `"tsferry.enable_inlay_hints" must be true or false, not a string`,
		`"engine":"fast"`:                                        `must be one of auto, tsserver, native, not "fast"`,
		`"engine":{"a":1,"b":2}`:                                 `"tsferry.engine" must be one of auto, tsserver, native, not an object`,
		`"engine":[]`:                                            `not a list`,
		`"tsserver":7`:                                           `"tsferry.tsserver" must be an object, not a number`,
		`"tsserver":{"max_old_space_size":1.5}`:                  `must be a whole number`,
		`"tsserver":{"max_old_space_size":-1}`:                   `must be a whole number from 0`,
		`"tsserver":{"locale":"--globalPlugins"}`:                `must be a language such as`,
		`"tsserver":{"request_timeout":"soon"}`:                  `must be seconds or a duration`,
		`"tsserver":{"global_plugins":["a",1]}`:                  `has an item that must be a string`,
		`"tsserver":{"preferences":"x"}`:                         `must be an object`,
		`"tsserver":{"preferences":{"quotePreference":true}}`:    `must be one of "auto", "single", "double"`,
		`"tsserver.preferences.autoImportFileExcludePatterns":1`: `must be a list`,
		`"tsserver":{"format_options":{"tabSize":"2"}}`:          `must be a whole number`,
		`"tsserver":{"maxOldSpaceSize":1}`:                       `did you mean "tsserver.max_old_space_size"?`,
		`"global_plugins":["a"]`:                                 `did you mean "tsserver.global_plugins"?`,
		`"typescript":{"preferences":{"quoteStyle":"single"}}`:   `it is vtsls and VS Code's name for "typescript.tsserver.preferences.quotePreference"`,
		`"colour":1`:                       `"tsferry.colour" is not a setting. It is ignored.`,
		`"languages":{"sh":{"linter":[]}}`: `a language has the lists`,
	} {
		t.Run(raw, func(t *testing.T) {
			newPlace(t).expect(pushes(`{"tsferry":{"project_diagnostics":true,`+raw+`}}`), `{"project_diagnostics":true}`, problem)
		})
	}
}

func TestABadItemCostsOnlyItself(t *testing.T) {
	newPlace(t).expect(options(`{"plugins":[{"location":"x"},{"name":"b","colour":1}]}`),
		`{"plugins":[{"name":"b"}]}`,
		`"plugins[0]" needs "name"`, `"plugins[1].colour" is not a setting`)
	for linter, problem := range map[string]string{
		`{"program":"x"}`: `needs "pattern" and "line_match"`,
		`{"program":"x","pattern":"(","line_match":1}`:               `has a bad "pattern"`,
		`{"program":"x","pattern":"(a)","line_match":2}`:             `names group 2, but its "pattern" has 1`,
		`{"program":"x","pattern":"(a)","line_match":1,"args":"-v"}`: `has a key "args" that must be a list`,
	} {
		newPlace(t).expect(options(`{"languages":{"sh":{"linters":[`+linter+`]}}}`), `{"languages.sh.linters":[]}`, problem)
	}
}

func TestQuietInput(t *testing.T) {
	for _, raw := range []string{
		``, `null`, `{}`, `[]`, `{"tsferry":null}`, `{"tsferry":[]}`, `{"tsferry":{"engine":null,"tsserver":{"preferences":[]}}}`,
		`{"python":{"analysis":{"x_y":1}},"eslint":{"enable":true},"plugins":{"pylint":{"enabled":true}},"plugin":{"other":1},"locale":7}`,
		`{"typescript":{"tsdk":null,"surveys":{"enabled":true},"locale":"auto","tsserver":{"watchOptions":"vscode"}},"vtsls":{"autoUseWorkspaceTsdk":true}}`,
		`{"debug":true,"import_all_timeout":5000,"diagnostics":{"globals":["vim"]}}`,
	} {
		t.Run(raw, func(t *testing.T) { newPlace(t).expect(pushes(raw), `{}`) })
	}
}

func TestMisplacedKeys(t *testing.T) {
	p := newPlace(t)
	p.expect(pushes(`{"project_diagnostics":true}`), `{}`, `"project_diagnostics" belongs under "tsferry"`)
	p.expect(options(`{"tsserver":{"logverbosity":"verbose"}}`), `{}`, `did you mean "tsserver.log_verbosity"?`)
	p.expect(options(`"fast"`), `{}`, `initializationOptions: the whole value must be an object`)

	helix := options(`{"project_diagnostics":true}`)
	helix.Push([]byte(`{"project_diagnostics":true}`))
	p.expect(helix, `{"project_diagnostics":true}`)
}

func TestProblemsAreBounded(t *testing.T) {
	var keys []string
	for i := range 100 {
		keys = append(keys, fmt.Sprintf(`"k%d":1`, i))
	}
	_, problems := Load(options(`{"tsferry":{`+strings.Join(keys, ",")+`}}`), "", nil)
	if len(problems) != maxProblems+1 || !strings.Contains(problems[maxProblems].Message, "80 more") {
		t.Errorf("problems = %q", problems)
	}
}

func TestPaths(t *testing.T) {
	p := newPlace(t)
	p.expect(options(`{"tsserver":{"path":"lib/ts","fallback_path":"~/ts","node":"node22","npm":"./npm","plugin_probe_dirs":["${workspaceFolder}/p","/abs"],
		"preferences":{"autoImportFileExcludePatterns":["./gen","*/x","lodash","/abs"]}}}`),
		`{"tsserver.path":"$ROOT/lib/ts","tsserver.fallback_path":"`+homeDir(p.env)+`/ts","tsserver.node":"node22","tsserver.npm":"$ROOT/npm",
		"tsserver.plugin_probe_dirs":["$ROOT/p","/abs"],
		"tsserver.preferences.autoImportFileExcludePatterns":["$ROOT/gen","/*/x","/**/lodash","/abs"]}`)

	want := []string{"/c/tsferry/config.yaml", "/r/.tsferry.yaml", "/h/.local/state/tsferry/trust.json"}
	if got := Files("/r", []string{"HOME=/h", "XDG_CONFIG_HOME=/c", "XDG_STATE_HOME=relative"}); !slices.Equal(got, want) {
		t.Errorf("Files = %q, want %q", got, want)
	}
	if got := Files("", nil); len(got) != 0 {
		t.Errorf("Files without root or home = %q", got)
	}
}

func TestDurations(t *testing.T) {
	s, _ := Load(options(`{"tsserver":{"request_timeout":0.25,"companion_idle":"1h"}}`), "", nil)
	if got := s.Supervisor; got.RequestTimeout != 250*time.Millisecond || got.CompanionIdle != time.Hour || got.FreezeTimeout != 10*time.Second {
		t.Errorf("Supervisor = %+v", got)
	}
}

func TestInlayHints(t *testing.T) {
	for raw, want := range map[string]string{
		`{}`: "literals true true",
		`{"typescript.inlayHints.parameterNames.suppressWhenArgumentMatchesName":false}`:    "literals true true",
		`{"typescript.inlayHints.variableTypes.enabled":true}`:                              "none true false",
		`{"preferences":{"includeInlayParameterNameHints":"all"}}`:                          "all false false",
		`{"enable_inlay_hints":false,"preferences":{"includeInlayVariableTypeHints":true}}`: "none false false",
	} {
		s, _ := Load(options(raw), "", nil)
		ts, js := s.For("typescriptreact").Preferences, s.For("javascript").Preferences
		if got := fmt.Sprintln(ts["includeInlayParameterNameHints"], ts["includeInlayVariableTypeHints"], js["includeInlayVariableTypeHints"]); got != want+"\n" {
			t.Errorf("%s gives %s, want %s", raw, got, want)
		}
	}
}

func TestPluginLanguagesFollowTheirNamespace(t *testing.T) {
	s, _ := Load(options(`{"plugins":[{"name":"p","languages":["svelte"],"configNamespace":"javascript"},{"name":"q","languages":["vue"]}]}`), "", nil)
	if s.For("svelte") != &s.JavaScript || s.For("vue") != &s.TypeScript || s.For("javascript.jsx") != &s.JavaScript {
		t.Error("a language got the other language's settings")
	}
}

func TestInferredOptionsSuitTheVersion(t *testing.T) {
	for version, want := range map[[2]int]string{
		{4, 0}: "ESNext Node preserve <nil>",
		{5, 3}: "ESNext Node react-jsx true",
		{6, 0}: "ES2024 Bundler react-jsx true",
	} {
		o := Default().InferredOptions(version[0], version[1])
		if got := fmt.Sprintln(o["target"], o["moduleResolution"], o["jsx"], o["allowImportingTsExtensions"]); got != want+"\n" {
			t.Errorf("TypeScript %v gets %s, want %s", version, got, want)
		}
	}
}

func TestFileEncodings(t *testing.T) {
	const clean = "# é\ndiagnostics:\n  source: tsé\nai:\n  system_prompt: |\n    a\n    b\n"
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	little, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(crlf)
	big, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(clean)
	for _, content := range []string{clean, crlf, "\uFEFF" + crlf, little, big, "# caf\xe9\n" + clean, "---\n" + clean + "---\n"} {
		p := newPlace(t)
		p.user(content)
		p.expect(Editor{}, `{"diagnostics.source":"tsé","ai.system_prompt":"a\nb\n"}`)
	}
}

func TestBrokenFilesNameTheLine(t *testing.T) {
	for content, problem := range map[string]string{
		"engine: auto\ntsserver:\n\tlocale: de\n":      "config.yaml:3: found character that cannot start any token (YAML is indented with spaces",
		"# caf\xe9\ndiagnostics:\n  source: caf\xe9\n": "config.yaml:3: the text is not UTF-8",
		"engine: a: b\n":                   "config.yaml:1: mapping values",
		"engine: auto\n\nengine: native\n": `config.yaml:3: mapping key "engine" already defined at line 1`,
		"\ntsserver:\n  locale: [de]\n":    `config.yaml:3: "tsserver.locale" must be a string`,
		"- engine\n":                       "config.yaml: the whole value must be an object",
		"completion:\n  max_items: .inf\n": "config.yaml:2:",
		strings.Repeat("#", maxFileSize+1): "larger than 1 MiB",
	} {
		p := newPlace(t)
		p.user(content)
		p.expect(options(`{"engine":"native"}`), `{"engine":"native"}`, problem)
	}
	p := newPlace(t)
	p.write(filepath.Join(projectFile(p.root), "x"), "")
	p.expect(Editor{}, `{}`, "not a regular file")
}

const everything = `{"engine":"native","tsserver":{"path":"/ts","request_timeout":1.5,"watch_options":{"watchFile":"useFsEvents"}},
	"plugins":[{"name":"p","languages":["vue"]}],"diagnostics":{"ignored_codes":[1],"ignored_severities":["hint"]},
	"javascript":{"code_lens":{"references":true}},
	"sources":[{"name":"s","method":"formatting","program":"fmt","root_markers":[]}],
	"languages":{"a.b":{"linters":[{"program":"l","pattern":"(1)","line_match":1,"description_match":-1}]}},
	"ai":{"inline_assistants":[{"provider":"ollama","model":"m"}]}}`

func TestMarshalledSettingsLoadAgain(t *testing.T) {
	first, problems := Load(options(everything), "/r", nil)
	raw, err := json.Marshal(first)
	second, more := Load(options(`{"tsferry":`+string(raw)+`}`), "/r", nil)
	if err != nil || len(problems)+len(more) > 0 {
		t.Fatal(err, problems, more)
	}
	if diff := cmp.Diff(first, second); diff != "" {
		t.Error(diff)
	}
}

func TestSecretsStayOutOfReports(t *testing.T) {
	s, problems := Load(options(`{"ai":{"openai":{"api_key_cmd":["echo","SECRET"],"api_address":"https://u:SECRET@h/v1?key=SECRET"},
		"ollama":{"api_address":"SECRET"}},"sources":[{"method":"formatting","program":"f","args":["--token","SECRET","--api-key=SECRET","kept"]}]}`), "", nil)
	raw, err := json.Marshal(s)
	if report := fmt.Sprint(string(raw), problems); err != nil || strings.Contains(report, "SECRET") || !strings.Contains(report, "https://h/v1") || !strings.Contains(report, "kept") {
		t.Error(report, err)
	}
}

func FuzzSettings(f *testing.F) {
	f.Add(everything, `{"tsferry":{"tsserver.preferences":[]}}`)
	f.Add(`{"code_lens":"all","typescript":{"format":{"semicolons":"remove"}}}`, "a: &a {b: [1]}\nlanguages:\n  sh: *a\n")
	f.Add(`{"ts-bridge":{"plugin":{"":{".":null}}}}`, `{"vtsls.tsserver.globalPlugins":[{"name":"x"},[]]}`)
	f.Fuzz(func(t *testing.T, first, second string) {
		editor := options(first)
		editor.Push([]byte(first))
		editor.SetPulled("typescript", []byte(second))
		editor.Push([]byte(second))
		settings, problems := Load(editor, "/r", nil)
		again, sameProblems := Load(editor, "/r", nil)
		if !reflect.DeepEqual(settings, again) || !slices.Equal(problems, sameProblems) {
			t.Error("two loads differ")
		}
		flat(t, settings)

		file, err := parseYAML("f.yaml", []byte(second))
		if err != nil {
			return
		}
		file.untrusted = true
		l := &loader{root: "/r", settings: defaults()}
		l.apply(file)
		l.settings.resolve("/r")
		for key, value := range changes(t, l.settings) {
			if fields, _, ok := lookUp(schema(), key); ok && needsTrust(fields[0], "", value) {
				t.Errorf("an untrusted file set %s to %v", key, value)
			}
		}
	})
}
