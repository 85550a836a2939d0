package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"

	"github.com/tsferry/tsferry/e2e/editor"
)

const maxImports = 50

func exportsNamed(format string, count int) string {
	var exports strings.Builder
	for n := range count {
		fmt.Fprintf(&exports, "export declare const "+format+": number;\n", n)
	}
	return exports.String()
}

// crowdedProject has more matches for "quantity" than one answer holds. Those that sort
// first cannot be imported, since package.json does not list their package.
func crowdedProject(t *testing.T, typescript editor.TypeScript) *editor.Project {
	return editor.NewProject(t, typescript, map[string]string{
		"tsconfig.json":                      editor.TSConfig,
		"package.json":                       `{"dependencies": {}}`,
		"node_modules/unlisted/package.json": `{"name": "unlisted", "version": "1.0.0"}`,
		"node_modules/unlisted/index.d.ts":   exportsNamed("quaa%03d", 300),
		"other.ts":                           "import 'unlisted';\n",
		"lib.ts": exportsNamed("quality%03d", 300) + exportsNamed("quantum%03d", 200) + exportsNamed("totalQuantity%02d", 20) +
			"export const quantity = 1, quan = 2, quäntchen = 3;\n",
		"a.ts": "export const quaint = 1, $quote = 2, my_quantity = 3, unequal = 4;\n«line»\n",
	})
}

// The list without limits is tsserver's own, since nothing then narrows its search.
func TestShortenedCompletionsLackOnlySurplusImports(t *testing.T) {
	for _, typescript := range []editor.TypeScript{editor.TS59, editor.TS60} {
		t.Run(string(typescript), func(t *testing.T) {
			t.Parallel()
			p := crowdedProject(t, typescript)
			e := editor.Start(t, p, editor.Options{InitOptions: `{"completion": {"max_items": 5000}}`})
			unlimited := editor.Start(t, p, editor.Options{InitOptions: `{"completion": {"max_items": 0}}`})
			e.Open("a.ts")
			unlimited.Open("a.ts")
			for _, word := range []string{"q", "qu", "qua", "quan", "quant", "quanti", "quant", "qua", "qual", "qual29", "Q", "QT", "$", "$q", "quä"} {
				e.Edit("line", word)
				unlimited.Edit("line", word)
				got, whole := labelsAt(t, e), labelsAt(t, unlimited)
				if diff := gocmp.Diff(whole.inScope, got.inScope); diff != "" {
					t.Errorf("after %q the names in scope differ (-unlimited +got):\n%s", word, diff)
				}
				if want := min(len(whole.imports), maxImports); len(got.imports) != want {
					t.Errorf("after %q there are %d auto-imports, want %d", word, len(got.imports), want)
				}
				for _, name := range got.imports {
					if !slices.Contains(whole.imports, name) {
						t.Errorf("after %q only the shortened list has %s", word, name)
					}
				}
				if word == "quan" && !slices.Contains(got.imports, word) || word == "quanti" && !slices.Contains(got.imports, "quantity") {
					t.Errorf("after %q the best auto-import is not among %v", word, got.imports)
				}
			}
		})
	}
}

func TestTypeScript7HasTheSameBoundOnImports(t *testing.T) {
	t.Parallel()
	e := editor.Start(t, crowdedProject(t, editor.TS7), editor.Options{InitOptions: `{"completion": {"max_items": 5000}}`})
	e.Open("a.ts")
	for _, word := range []string{"q", "qua", "quan"} {
		e.Edit("line", word)
		got := labelsAt(t, e)
		if len(got.imports) != maxImports || !slices.Contains(got.inScope, "my_quantity") {
			t.Errorf("after %q there are %d auto-imports, want %d, beside %v", word, len(got.imports), maxImports, got.inScope)
		}
		if word == "quan" && !slices.Contains(got.imports, word) {
			t.Errorf("the exact match is not among %v", got.imports)
		}
	}
}

type labels struct{ inScope, imports []string }

func labelsAt(t *testing.T, e *editor.Editor) (found labels) {
	t.Helper()
	list, err := e.Complete(e.After("line"))
	if err != nil {
		t.Fatal(err)
	}
	for _, raw := range list.Items {
		item := editor.Decode(raw)
		if label := fmt.Sprint(editor.Lookup(item, "label")); editor.Lookup(item, "labelDetails.description") != nil {
			found.imports = append(found.imports, label)
		} else {
			found.inScope = append(found.inScope, label)
		}
	}
	slices.Sort(found.inScope)
	return found
}
