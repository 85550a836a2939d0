package tools

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tsferry/tsferry/config"
)

func TestCheckSaysWhatCannotRun(t *testing.T) {
	root := t.TempDir()
	bin := filepath.Join(root, "node_modules", ".bin")
	if err := os.MkdirAll(bin, 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(bin, "eslint"), []byte("#!/bin/sh\necho half installed >&2; exit 2"), 0o700); err != nil {
		t.Fatal(err)
	}
	var editor config.Editor
	editor.SetInitializationOptions([]byte(`{"eslint":{"enable":true},"symbols":{"source":"universal-ctags"},
		"sources":[{"method":"formatting","program":"cat"},{"method":"formatting","program":"no-such-tool"}],
		"ai":{"inline_assistants":[{"provider":"openai","model":"m"}],"openai":{"api_address":"http://127.0.0.1:1","api_key_cmd":["no-such-tool"]}}}`))
	env := []string{"PATH=" + os.Getenv("PATH")}
	settings, _ := config.Load(editor, root, env)

	want := map[string]string{
		"eslint": "half installed", "cat": "", "no-such-tool": "nor on PATH", "universal-ctags": "",
		"inline assist (OpenAI - m)": "api_key_cmd",
	}
	statuses := Check(t.Context(), settings, root, env)
	if len(statuses) != len(want) {
		t.Fatalf("statuses = %+v", statuses)
	}
	for _, s := range statuses {
		if problem, known := want[s.Name]; !known || !strings.Contains(s.Problem, problem) || problem == "" && s.Problem != "" {
			t.Errorf("%s: problem %q, want %q", s.Name, s.Problem, problem)
		}
	}
}
