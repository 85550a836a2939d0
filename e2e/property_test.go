package e2e

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	gocmp "github.com/google/go-cmp/cmp"

	"github.com/tsferry/tsferry/e2e/editor"
)

// seeded is reproducible; TSFERRY_TEST_SEED explores other sequences.
func seeded(t *testing.T) *rand.Rand {
	seed, _ := strconv.ParseUint(os.Getenv("TSFERRY_TEST_SEED"), 10, 64)
	t.Logf("TSFERRY_TEST_SEED=%d", seed)
	return rand.New(rand.NewPCG(seed, 1))
}

var awkwardPieces = []string{
	"", "", "\n", "\n", "\r\n", "\r", "\u2028", "\u2029", "😀", "é", "'", "/*", "*/", "{", "}", " ",
	"let a: string = 1;", "missing;", "export const n = 2;\n", "'😀\u2028';",
}

// randomBoundary is an offset that an editor could put its cursor at.
func randomBoundary(random *rand.Rand, content string) int {
	offset := random.IntN(len(content) + 1)
	for offset > 0 && offset < len(content) && (!utf8.RuneStart(content[offset]) || content[offset-1:offset+1] == "\r\n") {
		offset--
	}
	return offset
}

// editAtRandom sends up to three changes in one message, some with places that are out of range.
func editAtRandom(random *rand.Rand, e *editor.Editor, name string, pieces []string) {
	content := e.Text(name)
	var changes []editor.ContentChange
	for range 1 + random.IntN(3) {
		start := randomBoundary(random, content)
		end := start + randomBoundary(random, content[start:])
		if end-start > 12 && random.IntN(30) > 0 {
			end = start
		}
		span := e.Encoding().Range(content, start, end)
		switch {
		case end == len(content) && random.IntN(2) == 0:
			span.End.Line += 1 + random.IntN(9)
		case end == len(content) || content[end] == '\n' || content[end] == '\r':
			span.End.Character += random.IntN(2) * 500
		}
		piece := pieces[random.IntN(len(pieces))]
		changes, content = append(changes, editor.ContentChange{Range: &span, Text: piece}), content[:start]+piece+content[end:]
	}
	e.SendChanges(name, content, changes...)
}

// heldByTSServer has the real tsserver write out its copy of a document.
func heldByTSServer(t *testing.T, e *editor.Editor, name string) string {
	t.Helper()
	copied := e.Project.Path("~/held.txt")
	e.Call("typescriptTools/saveTo", struct {
		editor.Params
		TmpFile string `json:"tmpfile"`
	}{e.Doc(name), copied}, nil)
	held, err := os.ReadFile(copied)
	if err != nil {
		t.Fatal(err)
	}
	return string(held)
}

func summarize(diagnostics []editor.Diagnostic) (lines []string) {
	for _, d := range diagnostics {
		lines = append(lines, fmt.Sprint(d.Range, d.Code, d.Severity))
	}
	slices.Sort(lines)
	return lines
}

func TestEditsKeepEveryCopyEqual(t *testing.T) {
	for _, run := range []struct {
		typescript editor.TypeScript
		encoding   editor.Encoding
	}{{editor.TS60, editor.UTF16}, {editor.TS40, editor.UTF8}, {editor.TS7, editor.UTF32}} {
		t.Run(string(run.typescript), func(t *testing.T) {
			t.Parallel()
			p := editor.NewProject(t, run.typescript, map[string]string{"tsconfig.json": editor.TSConfig, "a.ts": "export const first = 1;\n"})
			options := editor.Options{Capabilities: fmt.Sprintf(`{"general": {"positionEncodings": [%q]}}`, run.encoding)}
			e, fresh := editor.Start(t, p, options), editor.Start(t, p, options)
			e.Open("a.ts")
			random := seeded(t)
			for round := range 6 {
				// Text with a lone CR is sent whole, so half the rounds go without one.
				pieces := awkwardPieces
				if round%2 == 0 {
					pieces = slices.DeleteFunc(slices.Clone(pieces), func(piece string) bool { return piece == "\r" })
					e.SetText("a.ts", strings.ReplaceAll(e.Text("a.ts"), "\r", ""))
				}
				for range 20 {
					editAtRandom(random, e, "a.ts", pieces)
					if run.typescript == editor.TS7 {
						e.Call("textDocument/foldingRange", e.Doc("a.ts"), nil)
					} else if diff := gocmp.Diff(e.Text("a.ts"), heldByTSServer(t, e, "a.ts")); diff != "" {
						t.Fatalf("tsserver's text differs (-editor +tsserver):\n%s", diff)
					}
				}
				fresh.OpenText("a.ts", "typescript", e.Text("a.ts"))
				want, err := fresh.Pull("a.ts")
				if err == nil {
					_, err = e.AwaitDiagnostics("a.ts", func(got []editor.Diagnostic) error {
						if diff := gocmp.Diff(summarize(want), summarize(got)); diff != "" {
							return fmt.Errorf("diagnostics of %q differ (-fresh +edited):\n%s", e.Text("a.ts"), diff)
						}
						return nil
					})
				}
				if err != nil {
					t.Fatal(err)
				}
				// Without the file's old text, the next open is parsed from nothing.
				fresh.SetText("a.ts", "")
				_, _ = fresh.Pull("a.ts")
				fresh.Close("a.ts")
			}
		})
	}
}

// TestKeptCompletionsAreNeverStale types words while other things change, and
// compares each list with that of a server which has to ask tsserver for it.
func TestKeptCompletionsAreNeverStale(t *testing.T) {
	t.Parallel()
	p := editor.NewProject(t, editor.TS60, map[string]string{
		"tsconfig.json": editor.TSConfig,
		"lib.ts":        "export const totalCount = 1, toText = 2;\n«more»",
		"crowd.ts":      exportsNamed("tot%03d", 200) + exportsNamed("totalCoin%03d", 200),
		"a.ts":          "export {};\ndeclare const maybe: { toText(): void; 'to do': 1 } | undefined, tone: 'to.a' | 'to.b';\n«line»\n«below»",
	})
	e, fresh := editor.Start(t, p, editor.Options{}), editor.Start(t, p, editor.Options{})
	both := func(do func(*editor.Editor)) { do(e); do(fresh) }
	both(func(e *editor.Editor) { e.Open("lib.ts", "a.ts") })
	random := seeded(t)
	for i, line := range [][2]string{
		{"", "totalCo"}, {"maybe.", "toTe"}, {"maybe?.", "tote"}, {"let v: ", "Parti"}, {"tone === '", "to.a"}, {"import { ", "toTex"}, {"void ", "tC"},
	} {
		both(func(e *editor.Editor) { e.Edit("line", line[0]) })
		for k, key := range line[1] {
			switch name := fmt.Sprintf("totalCost%d%d", i, k); random.IntN(5) {
			case 0:
				both(func(e *editor.Editor) { e.Type("more", "export const "+name+" = 1;\n") })
			case 1:
				both(func(e *editor.Editor) { e.Type("below", ";const "+name+"Here = 1;\n") })
			}
			both(func(e *editor.Editor) { e.Type("line", string(key)) })
			// A list is kept only for more letters, so the second asking is always tsserver's.
			offeredAt(t, fresh)
			if diff := gocmp.Diff(offeredAt(t, fresh), offeredAt(t, e)); diff != "" {
				t.Fatalf("after %q the lists differ (-fresh +kept):\n%s", line[0]+line[1][:k+1], diff)
			}
		}
	}
}

func offeredAt(t *testing.T, e *editor.Editor) (offers []string) {
	t.Helper()
	list, err := e.Complete(e.After("line"))
	if err != nil {
		t.Fatal(err)
	}
	for _, raw := range list.Items {
		item := editor.Decode(raw)
		offers = append(offers, fmt.Sprint(editor.Lookup(item, "label"), editor.Lookup(item, "textEdit"), cmp.Or(editor.Lookup(item, "filterText"), "")))
	}
	slices.Sort(offers)
	return offers
}
