package doctor

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/testfiles"
)

func TestNamesIn(t *testing.T) {
	got := namesIn("/* a */ function f() { g('b', `c ${é.h}`, ...i); } // j")
	want := []name{
		{text: "f", offset: 17}, {text: "g", offset: 23, called: true},
		{text: "é", offset: 35}, {text: "h", offset: 38, member: true, owner: "é"}, {text: "i", offset: 46},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestChooseFile(t *testing.T) {
	best := []string{"src/index.ts", "src/a.ts", "src/deep/a.ts", "tool.ts", "tool.js", "src/a.test.ts"}
	for i, want := range best {
		tree := map[string]string{"tsconfig.json": `{"include": ["src"]}`, "src/empty.ts": "", ".hidden/main.ts": "x"}
		for _, name := range best[i:] {
			tree[name] = "x"
		}
		root := testfiles.Write(t, tree)
		if got := chooseFile(root); got != filepath.Join(root, want) {
			t.Errorf("chose %s, want %s", project.Relative(root, got), want)
		}
	}
}
