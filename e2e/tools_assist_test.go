package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strings"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

// modelCall is a request to the loopback model, which waits for its reply.
type modelCall struct {
	path, authorization string
	body                any
	reply               chan<- modelAnswer
}

type modelAnswer struct {
	status int
	body   string
}

func startModel(t *testing.T) (address string, calls <-chan modelCall) {
	arrived := make(chan modelCall, 8)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		reply := make(chan modelAnswer, 1)
		arrived <- modelCall{r.URL.Path, r.Header.Get("Authorization"), editor.Decode(json.RawMessage(body)), reply}
		select {
		case answer := <-reply:
			w.Header().Set("Location", "/elsewhere")
			w.WriteHeader(answer.status)
			_, _ = io.WriteString(w, answer.body)
		case <-r.Context().Done():
		}
	}))
	t.Cleanup(server.Close)
	return server.URL, arrived
}

func TestToolsInlineAssist(t *testing.T) {
	t.Parallel()
	const key, openAI, ollama = "sk-not-for-logs", 0, 1
	address, calls := startModel(t)
	p := editor.NewProject(t, editor.NoTypeScript, map[string]string{
		"a&b.py": "tracked = '<1>'\n", "package.json": "{}", "~/key": key + "\n", "~/private": "PRIVATE",
	})
	p.Symlink(p.Path("~/private"), "link.py")
	git := exec.Command("sh", "-c", "git init -q && git add -A")
	git.Dir, git.Env = p.Root, p.Env
	if out, err := git.CombinedOutput(); err != nil {
		t.Fatal(err, string(out))
	}
	e := editor.Start(t, p, editor.Options{Args: []string{"--log-level", "4"}, InitOptions: fmt.Sprintf(`{"ai":{
		"inline_assistants":[{"provider":"openai","model":"big"},{"provider":"ollama","model":"small"}],
		"system_prompt":"Be brief.","inline_assistant_include_workspace_files":true,
		"openai":{"api_address":"%[1]s/v1/chat/completions","api_key_cmd":["cat",%[2]q]},
		"ollama":{"api_address":"%[1]s/api/generate"}}}`, address, p.Path("~/key"))})

	// pick runs an action on a fresh text, and lets the test act while the model thinks.
	pick := func(assistant int, thinking func(modelCall) modelAnswer) error {
		t.Helper()
		e.SetText("new.py", "«top»# top\n«code:a < \"b\" & {{c}}»\n")
		actions := toolActions(t, e, "code")
		if len(actions) != 2 {
			t.Fatalf("actions = %s", actions)
		}
		if _, err := e.Request("codeAction/resolve", actions[assistant]); err != nil || len(calls) > 0 {
			t.Fatalf("listing and resolving: %v, with %d calls to the model", err, len(calls))
		}
		done := make(chan error, 1)
		go func() { done <- e.ApplyAction(actions[assistant]) }()
		select {
		case call := <-calls:
			call.reply <- thinking(call)
		case err := <-done:
			t.Fatalf("the model was not called: %v", err)
		}
		return <-done
	}
	expect := func(value any, pattern string) {
		t.Helper()
		if err := editor.Match(value, editor.Decode(json.RawMessage(pattern))); err != nil {
			t.Error(err)
		}
	}

	e.OpenText("new.py", "python", "«cursor»x")
	if actions := toolActions(t, e, "cursor"); len(actions) != 0 {
		t.Errorf("offered without a selection: %s", actions)
	}

	err := pick(openAI, func(call modelCall) modelAnswer {
		expect([]any{call.path, call.authorization, call.body}, `["/v1/chat/completions", "Bearer `+key+`", {"model": "big", "messages": [
			{"role": "system", "content": "Be brief."},
			{"role": "user", "content": {"$and": ["~python", "~a < \"b\" & {{c}}", "~a&b.py\ntracked = '<1>'", {"$not": "~PRIVATE"}, {"$not": "~package.json"}]}}]}]`)
		return modelAnswer{200, `{"id":"chatcmpl-1","object":"chat.completion","choices":[{"index":0,"message":{"role":"assistant","content":"better()","refusal":null},"finish_reason":"stop"}]}`}
	})
	expect([]any{fmt.Sprint(err), e.Text("new.py")}, `["<nil>", "# top\nbetter()\n"]`)

	const generated = `{"model":"small","response":"` + "```python\\nlocal()\\n```" + `","done":true,"done_reason":"stop"}`
	typeAt := func(marker string) func(modelCall) modelAnswer {
		return func(call modelCall) modelAnswer {
			expect([]any{call.path, call.authorization, call.body}, `["/api/generate", "", {"model": "small", "system": "Be brief.", "prompt": "~a <", "stream": false}]`)
			e.Edit(marker, "typed\n")
			e.Call("tsferry/sources", struct{}{}, new(any)) // The edit has arrived once this is answered.
			return modelAnswer{200, generated}
		}
	}
	err = pick(ollama, typeAt("top"))
	expect([]any{fmt.Sprint(err), e.Text("new.py")}, `["<nil>", "typed\n# top\nlocal()\n"]`)
	err = pick(ollama, typeAt("code"))
	expect([]any{fmt.Sprint(err), e.Text("new.py")}, `["~was edited", "# top\ntyped\n\n"]`)

	for _, c := range []struct {
		assistant int
		answer    modelAnswer
		cause     string
	}{
		{openAI, modelAnswer{401, `{"error":{"message":"Incorrect API key provided: ` + key + `","type":"invalid_request_error","param":null,"code":"invalid_api_key"}}`}, "401 Unauthorized: Incorrect API key provided: (hidden)"},
		{openAI, modelAnswer{200, `{"choices":[{"message":{"content":"cut"},"finish_reason":"length"}]}`}, "only in part"},
		{openAI, modelAnswer{200, `{"choices":[{"message":{"content":null,"refusal":"No."}}]}`}, "refusal: No."},
		{openAI, modelAnswer{307, ``}, "307"},
		{ollama, modelAnswer{404, `{"error":"model 'small' not found"}`}, "model 'small' not found"},
		{ollama, modelAnswer{200, `{"response":"","done":true}`}, "answer is empty"},
		{ollama, modelAnswer{200, `<html>`}, "other than the API's JSON"},
	} {
		err := pick(c.assistant, func(modelCall) modelAnswer { return c.answer })
		expect([]any{fmt.Sprint(err), e.Text("new.py")}, fmt.Sprintf(`[%q, "~a < "]`, "~"+c.cause))
	}
	if strings.Contains(e.Stderr()+e.Shown(), key) {
		t.Error("the key reached the log")
	}
}
