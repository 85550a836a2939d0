package style

import (
	"io"
	"strings"
	"testing"

	"github.com/tsferry/tsferry/internal/proc"
)

func TestExcerptUnderlinesByScreenCells(t *testing.T) {
	source := "first\r\n\t日本 \x1b[2J name = 1\r\nlast"
	start := strings.Index(source, "name")
	got := Palette{}.Excerpt(source, 10, start, len(source), Palette{}.Red)
	if want := "  10 |     日本 \ufffd[2J name = 1\n     |               ~~~~~~~~\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}

	long := strings.Repeat("a", 5000) + "X" + strings.Repeat("b", 5000)
	lines := strings.Split(Palette{}.Excerpt(long, 1, 5000, 5001, Palette{}.Red), "\n")
	code, underline := []rune(lines[0]), []rune(lines[1])
	if len(code) > 200 || code[len(underline)-1] != 'X' {
		t.Errorf("a long line gives\n%s\n%s", lines[0], lines[1])
	}
}

func TestColourVariables(t *testing.T) {
	for env, want := range map[string]bool{"": false, "FORCE_COLOR=1": true, "FORCE_COLOR=0": false, "FORCE_COLOR=1 NO_COLOR=1": false} {
		if got := For(io.Discard, proc.Env(strings.Fields(env))).on; got != want {
			t.Errorf("colour with %q: %t", env, got)
		}
	}
}
