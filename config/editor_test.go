package config

import "testing"

func TestPushRules(t *testing.T) {
	for name, c := range map[string]struct {
		pushes []string
		want   string
	}{
		"ours patch": {
			[]string{`{"tsferry":{"engine":"native"}}`, `{"tsferry":{"project_diagnostics":true}}`, `{"tsferry":[]}`, `{}`},
			`{"engine":"native","project_diagnostics":true}`,
		},
		"null unsets a key": {
			[]string{`{"tsferry":{"engine":"native","tsserver":{"locale":"de"},"project_diagnostics":true}}`, `{"tsferry":{"engine":null,"tsserver":null}}`},
			`{"project_diagnostics":true}`,
		},
		"a mended value leaves no fault": {
			[]string{`7`, `{"tsferry":{"engine":{"a":1},"tsserver":7}}`, `{"tsferry":{"engine":"native","tsserver":{"locale":"de"}}}`},
			`{"engine":"native","tsserver.locale":"de"}`,
		},
		"the later of ts-bridge's places wins": {
			[]string{`{"ts-bridge":{"tsserver":{"locale":"de"}}}`, `{"tsserver":{"locale":"fr"}}`},
			`{"tsserver.locale":"fr"}`,
		},
		"ts-bridge replaces preferences whole": {
			[]string{
				`{"ts_bridge":{"tsserver":{"locale":"de","preferences":{"quotePreference":"single"},"formatOptions":{"tabSize":3}}}}`,
				`{"tsserver":{"preferences":{"maximumHoverLength":9},"format_options":{}}}`,
			},
			`{"tsserver.locale":"de","tsserver.preferences.maximumHoverLength":9}`,
		},
		"typescript-language-server replaces all": {
			[]string{`{"diagnostics":{"ignoredCodes":[1]},"typescript":{"format":{"semicolons":"remove"}}}`, `{"completions":{"completeFunctionCalls":true}}`, `null`},
			`{"completion.function_calls":true}`,
		},
		"vtsls merges": {
			[]string{`{"typescript":{"format":{"semicolons":"remove"}}}`, `{"typescript":{"suggest":{"paths":false}}}`, `{"typescript":{"format":{"tabSize":3}}}`},
			`{"typescript.tsserver.format_options.semicolons":"remove","typescript.completion.paths":false,"typescript.tsserver.format_options.tabSize":3}`,
		},
		"pickls replaces all, unless the push is empty": {
			[]string{`{"symbols":{"source":"universal-ctags"}}`, `{"languages":{"sh":{"root_markers":["a"]}}}`, `{}`},
			`{"languages.sh.root_markers":["a"]}`,
		},
	} {
		t.Run(name, func(t *testing.T) { newPlace(t).expect(pushes(c.pushes...), c.want) })
	}
}

func TestPulls(t *testing.T) {
	p := newPlace(t)
	editor := pushes(`{"tsferry":{"engine":"native","project_diagnostics":true}}`)
	editor.SetPulled("tsferry", []byte(`null`))
	editor.SetPulled("completions", []byte(`{"completeFunctionCalls":true}`))
	p.expect(editor, `{"engine":"native","project_diagnostics":true,"completion.function_calls":true}`)

	editor.SetPulled("tsferry", []byte(`{"engine":"native","project_diagnostics":true}`))
	editor.Push([]byte(`{"tsferry":{"engine":"tsserver"}}`))
	editor.SetPulled("tsferry", []byte(`{"engine":"native","project_diagnostics":true}`))
	editor.SetPulled("completions", []byte(`{}`))
	p.expect(editor, `{"engine":"tsserver","project_diagnostics":true}`)

	before := editor
	editor.SetPulled("tsferry", []byte(`{"engine":"auto"}`))
	p.expect(editor, `{}`)
	p.expect(before, `{"engine":"tsserver","project_diagnostics":true}`)
}
