package e2e

import (
	"errors"
	"fmt"
	"net"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

var editorsMark = regexp.MustCompile(`by_\d+_\d+`)

// onlyMarked fails unless an answer has the asker's current mark, and no other.
func onlyMarked(mark string, answer any, err error) error {
	found := editorsMark.FindAllString(string(editor.Encode(answer)), -1)
	if err = errors.Join(err, editor.Match(found, map[string]any{"$len": map[string]int{"$min": 1}, "$each": mark})); err != nil {
		return fmt.Errorf("the answer for %s: %w\n%.500s", mark, err, editor.Encode(answer))
	}
	return nil
}

func TestFiftyEditorsGetOnlyTheirOwnAnswers(t *testing.T) {
	const editors, rounds = 50, 2
	for _, ts := range bothEngines {
		t.Run(string(ts), func(t *testing.T) {
			p := daemonProject(t, ts)
			p.Write("tsconfig.json", strings.Replace(editor.TSConfig, `["es2020"]`, `["es5"]`, 1))
			p.Write("main.ts", "import * as lib from './lib';\nexport const «mine»mine = lib.«member»owner;\nexport const wrong: typeof mine = 1;\n")
			address := runDaemon(t, p.Command("daemon"))
			var all []*editor.Editor
			for i := range editors {
				options := sharedEditor
				if i%5 != 0 {
					options = editor.Options{Conn: dialDaemon(t, address)}
				}
				all = append(all, editor.Start(t, p, options))
			}
			for round := range rounds {
				var asking sync.WaitGroup
				for i, e := range all {
					mark := fmt.Sprintf("by_%d_%d", i, round)
					if round == 0 {
						e.Open("lib.ts", "main.ts")
					}
					e.SetText("lib.ts", fmt.Sprintf("export const owner = %q;\nexport function %[1]s() {}\n", mark))
					questions := []func() (any, error){
						func() (any, error) { return e.Request("textDocument/hover", e.At("mine")) },
						func() (any, error) { return e.Request("textDocument/completion", e.At("member")) },
						func() (any, error) { return e.Request("textDocument/documentSymbol", e.Doc("lib.ts")) },
						func() (any, error) { return e.Request("workspace/symbol", editor.JSON(`{"query": "by_"}`)) },
						func() (any, error) { return e.Pull("main.ts") },
					}
					for n := range 2 {
						asking.Go(func() {
							answer, err := questions[(i+2*round+n)%len(questions)]()
							if err := onlyMarked(mark, answer, err); err != nil {
								t.Error(err)
							}
						})
					}
				}
				asking.Wait()
			}
			for i, e := range all {
				_, err := e.AwaitDiagnostics("main.ts", func(found []editor.Diagnostic) error {
					return onlyMarked(fmt.Sprintf("by_%d_%d", i, rounds-1), found, nil)
				})
				must(t, err)
				for _, mark := range editorsMark.FindAllString(string(editor.Encode(e.Received("textDocument/publishDiagnostics"))), -1) {
					if !strings.HasPrefix(mark, fmt.Sprintf("by_%d_", i)) {
						t.Errorf("editor %d was sent a diagnostic %s", i, mark)
					}
				}
			}
			awaitDaemon(t, p, fmt.Sprintf(`{"editors": %d, "projects": [{"session_count": %[1]d}]}`, editors))
		})
	}
}

// stallable is a connection whose editor stops reading while the gate is held.
type stallable struct {
	net.Conn
	gate *sync.Mutex
}

func (s stallable) Read(p []byte) (int, error) {
	s.gate.Lock()
	s.gate.Unlock() //nolint:staticcheck // Passing the gate is the point.
	return s.Conn.Read(p)
}

func TestStalledAndDepartedEditorsHarmNoOther(t *testing.T) {
	p := daemonProject(t, editor.TS60)
	working := editor.Start(t, p, sharedEditor)
	working.Open("main.ts")
	var gate sync.Mutex
	stalled := editor.Start(t, p, editor.Options{Conn: stallable{dialDaemon(t, onlyDaemon(t, p).Addresses[0]), &gate}})
	stalled.Open("lib.ts")
	claimOwner(stalled, "stalled")
	stalled.Edit("libTail", "/** "+strings.Repeat("long ", 40_000)+"*/\nexport let «long»long;")
	mustHover(t, stalled, "long", "let long")

	// These answers are ten times what the socket holds.
	gate.Lock()
	release := sync.OnceFunc(gate.Unlock)
	defer release()
	var unread []*editor.Pending
	for range 12 {
		unread = append(unread, stalled.Send("textDocument/hover", stalled.At("long")))
		mustHover(t, working, "mine", `"disk"`)
	}
	working.Edit("tail", "missing;")
	working.AwaitErrors("main.ts", 2304)

	departed := editor.Start(t, p, sharedEditor)
	departed.Open("lib.ts")
	claimOwner(departed, "departed")
	departed.OpenText("ghost.ts", "typescript", "declare const missing: 1;")
	mustHover(t, departed, "owner", "departed")
	departed.Send("textDocument/hover", departed.At("owner"))
	departed.Kill()
	awaitDaemon(t, p, `{"editors": 2}`)
	mustHover(t, working, "mine", `"disk"`)
	working.Edit("tail", "missing; missing;")
	working.AwaitErrors("main.ts", 2304, 2304)

	release()
	for _, pending := range unread {
		_, err := pending.Wait()
		must(t, err)
	}
	mustHover(t, stalled, "owner", "stalled")
}
