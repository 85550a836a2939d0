package config

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func (p place) trust() []string {
	p.Helper()
	granted, problems, err := Trust(p.root, p.env)
	if err != nil || len(problems) > 0 {
		p.Fatal(err, problems)
	}
	return granted
}

func TestTrustIsTiedToContent(t *testing.T) {
	p := newPlace(t)
	const content = "project_diagnostics: true\neslint: {enable: true}\nformatter: prettier\n"
	const harmless, all = `{"project_diagnostics":true}`, `{"project_diagnostics":true,"eslint.enable":true,"formatter":"prettier"}`
	p.project(content)
	p.expect(Editor{}, harmless, "eslint.enable, formatter. Read the file, then run: tsferry trust "+p.root)

	if granted := p.trust(); !slices.Equal(granted, []string{"eslint.enable: true", `formatter: "prettier"`}) {
		t.Errorf("granted = %q", granted)
	}
	p.expect(Editor{}, all)

	linked, copied := p, p
	linked.root, copied.root = filepath.Join(t.TempDir(), "link"), filepath.Join(t.TempDir(), "it's here")
	if err := os.Symlink(p.root, linked.root); err != nil {
		t.Fatal(err)
	}
	linked.expect(Editor{}, all)
	copied.project(content)
	copied.expect(Editor{}, harmless, `/it'\''s here'`)

	p.project(content + "# changed\n")
	p.expect(Editor{}, harmless, "tsferry trust")
	p.trust()
	if revoked, err := Revoke(p.root, p.env); !revoked || err != nil {
		t.Fatal(revoked, err)
	}
	p.expect(Editor{}, harmless, "tsferry trust")
}

func TestNoSpellingAvoidsTrust(t *testing.T) {
	for _, content := range []string{
		"tsserver: {path: x, fallback_path: x, node: x, npm: x}",
		"tsserver.node: none",
		"tsferry: {ts-bridge: {tsserver.extra_args: [x]}}",
		"plugin: {tsserver: {global_plugins: [x], plugin_probe_dirs: [x]}}",
		"plugins: [{name: x}]",
		"x-a: &a {enable: true, bin: x, args: []}\neslint: {<<: *a}",
		"formatter_args: [--plugin, x]",
		"sources: [{method: formatting, program: x}]",
		"languages.sh.formatters: [{program: x}]",
		"symbols: {source: universal-ctags}",
		"ai: {inline_assistant_include_workspace_files: true, ollama: {api_address: 'http://127.0.0.1:1'}, openai: {api_key_cmd: [x]}}",
		"tsserver: {disable_automatic_type_acquisition: false}",
	} {
		t.Run(content, func(t *testing.T) {
			p := newPlace(t)
			p.user("tsserver: {disable_automatic_type_acquisition: true}")
			p.project(content)
			p.expect(Editor{}, `{"tsserver.disable_automatic_type_acquisition":true}`, "tsferry trust")
		})
	}
}

func TestSwitchingOffNeedsNoTrust(t *testing.T) {
	p := newPlace(t)
	p.user("eslint: {enable: true}\nformatter: biome")
	p.project("eslint: {enable: false}\nformatter: none")
	p.expect(Editor{}, `{}`)
}

func TestAnUnreadableTrustListIsKept(t *testing.T) {
	for content, cause := range map[string]string{`{"version":2,"projects":[]}`: "upgrade tsferry", `{"vers`: "is damaged"} {
		p := newPlace(t)
		p.project("formatter: prettier")
		p.write(trustFile(p.env), content)
		p.expect(Editor{}, `{}`, cause)
		_, _, err := Trust(p.root, p.env)
		if kept, _ := os.ReadFile(trustFile(p.env)); err == nil || !strings.Contains(err.Error(), cause) || string(kept) != content {
			t.Errorf("Trust: %v, leaving %s", err, kept)
		}
	}
}

func TestUnknownOptionsWaitForTrust(t *testing.T) {
	p := newPlace(t)
	p.project("tsserver:\n  preferences: {quotePreference: single, runSomething: ./x}\n  watch_options: {watchFile: useFsEvents}\n")
	settings, problems := Load(Editor{}, p.root, p.env)
	if got := settings.TypeScript.Preferences; got["quotePreference"] != "single" || got["runSomething"] != nil || len(settings.Supervisor.WatchOptions) != 1 {
		t.Errorf("untrusted: %v, %v", got, settings.Supervisor.WatchOptions)
	}
	if len(problems) != 1 || !strings.Contains(problems[0].Message, `ignored: "tsserver.preferences.runSomething". Read`) {
		t.Errorf("problems = %v", problems)
	}
	p.trust()
	if settings, _ = Load(Editor{}, p.root, p.env); settings.TypeScript.Preferences["runSomething"] != "./x" {
		t.Error("trust did not let the option through")
	}
}
