package e2e

import (
	"errors"
	"fmt"
	"strings"
	"syscall"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

func TestLimitsRefuseAndTheSessionLives(t *testing.T) {
	e := editor.Start(t, faultProject(t, editor.TS60), editor.Options{})
	e.Open("a.ts", "b.ts")
	mustHover(t, e, "saved", "const saved")
	awaitReply := func(pattern string) {
		t.Helper()
		_, err := e.Await(editor.StrayReply, editor.JSON(pattern))
		must(t, err)
	}

	huge := strings.Repeat("x", 64<<20)
	e.Raw(editor.Frame(`{"jsonrpc":"2.0","id":"huge","method":"textDocument/hover","params":"` + huge + `"}`))
	awaitReply(`{"id": "huge", "error": {"code": -32600, "message": "~64 MiB"}}`)

	e.Raw(editor.Frame(fmt.Sprintf(`{"jsonrpc":"2.0","method":"textDocument/didChange","params":{"textDocument":{"uri":%q,"version":2},"contentChanges":[{"text":"%s"}]}}`, e.URI("b.ts"), huge)))
	_, err := e.Hover(e.At("other"))
	mustFail(t, err, "out of step", "64 MiB")

	e.Raw(editor.Frame(`{"jsonrpc":"2.0","id":"deep","method":"textDocument/hover","params":` + strings.Repeat("[", 20000) + strings.Repeat("]", 20000) + `}`))
	awaitReply(`{"id": "deep", "error": {"code": -32700, "message": "~depth"}}`)

	pid := signalSemantic(t, e, syscall.SIGSTOP)
	var pending []*editor.Pending
	for range 4096 {
		pending = append(pending, e.Send("textDocument/hover", e.At("saved")))
	}
	_, err = e.Hover(e.At("saved"))
	mustFail(t, err, "4096 pending requests")
	for _, request := range pending {
		request.Cancel()
	}
	must(t, syscall.Kill(pid, syscall.SIGCONT))
	mustHover(t, e, "saved", "const saved")
}

func TestTokensOfAHugeFileComeByRange(t *testing.T) {
	e := editor.Start(t, faultProject(t, editor.TS60), editor.Options{})
	e.OpenText("huge.ts", "typescript", "«start:export const first = 1;»\n/*"+strings.Repeat(" padding\n", 250_000)+"*/")
	_, err := e.Request("textDocument/semanticTokens/full", e.Doc("huge.ts"))
	mustFail(t, err, "only by range")
	tokens, err := e.Request("textDocument/semanticTokens/range", e.In("start"))
	must(t, errors.Join(err, editor.Match(tokens, editor.JSON(`{"data": [0, 13, 5, 7, 9]}`))))
}

func TestNothingWaitsOnASilentEditor(t *testing.T) {
	silence := func(editor.JSON) (any, error) { return nil, editor.ErrNoReply }
	refusal := func(editor.JSON) (any, error) { return nil, &editor.Error{Code: -32601, Message: "no"} }
	for name, answer := range map[string]editor.Handler{"silent": silence, "refusing": refusal} {
		t.Run(name, func(t *testing.T) {
			e := editor.Start(t, faultProject(t, editor.TS60), editor.Options{Handlers: map[string]editor.Handler{
				"workspace/configuration": answer, "client/registerCapability": answer, "window/workDoneProgress/create": answer,
			}})
			e.Open("b.ts")
			e.AwaitErrors("b.ts", 2322)
			must(t, editor.Match(e.Received("$/progress"), editor.JSON(`{"$none": ["$any"]}`)))
		})
	}
}

func TestLifecycle(t *testing.T) {
	p := faultProject(t, editor.TS60)
	e := editor.Start(t, p, editor.Options{NoHandshake: true, InitOptions: `{"tsferry": {"completion": {"max_items": "many"}}}`})
	_, err := e.Hover(e.At("saved"))
	mustFail(t, err, "initialize must come first")
	e.Call("initialize", e.InitializeParams(), nil)
	for _, method := range []string{"workspace/configuration", "client/registerCapability", "window/workDoneProgress/create", "$/typescriptVersion"} {
		if len(e.Received(method)) > 0 {
			t.Errorf("%s came before initialized", method)
		}
	}
	if !strings.Contains(e.Shown(), "completion.max_items") {
		t.Errorf("the bad setting is not named in %q", e.Shown())
	}
	e.Call("shutdown", nil, nil)
	_, err = e.Hover(e.At("saved"))
	mustFail(t, err, "shut down")
	e.Notify("exit", nil)
	if code := e.AwaitExit(); code != 0 {
		t.Errorf("exit after shutdown gave status %d", code)
	}

	abrupt := editor.Start(t, p, editor.Options{NoHandshake: true})
	abrupt.Notify("exit", nil)
	if code := abrupt.AwaitExit(); code != 1 {
		t.Errorf("exit without shutdown gave status %d", code)
	}
}
