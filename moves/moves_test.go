package moves

import (
	"context"
	"errors"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/tsferry/tsferry/internal/text"
)

func TestImportDestination(t *testing.T) {
	list := []Move{{"/p/a.ts", "/p/x/b.ts"}, {"/p/lib/index.ts", "/p/main.ts"}, {"/p/dir", "/q"}, {"/p/dir/apart.ts", "/r/index.ts"}}
	for target, want := range map[string]string{
		"/p/a": "/p/x/b", "/p/a.js": "/p/x/b.js", "/p/lib": "/p/main", "/p/lib/index.js": "/p/main.js",
		"/p/dir/c.css": "/q/c.css", "/p/dir/apart": "/r", "/p/directory": "/p/directory",
	} {
		if got, moved := ImportDestination(target, list); got != want || moved != (want != target) {
			t.Errorf("%s goes to %s (%v), want %s", target, got, moved, want)
		}
	}
}

func TestEachMoveIsClaimedOnce(t *testing.T) {
	var m memory
	there, back := Move{"/a", "/b"}, Move{"/b", "/a"}
	m.announce([]Move{there}, false)
	for i, step := range []struct {
		move  Move
		fresh bool
	}{{there, false}, {Move{"/a/x.ts", "/b/x.ts"}, false}, {back, true}, {back, false}, {there, true}, {there, false}} {
		if fresh := len(m.claim([]Move{step.move})) == 1; fresh != step.fresh {
			t.Errorf("step %d: %v is fresh: %v", i, step.move, fresh)
		}
	}
}

func TestWatchReportsOnlyMoves(t *testing.T) {
	t.Chdir(t.TempDir())
	dir, err := os.Getwd()
	dir = text.RealPath(text.CleanPath(dir))
	create := func(name string) error { return os.WriteFile(name, nil, 0o644) }
	if err := errors.Join(err, os.Mkdir("lib", 0o755), create("lib/in.ts"), create("saved.ts"), create("deleted.ts"), create("a.ts")); err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	ready, reports, ended := make(chan Move), make(chan Move, 10), make(chan error, 1)
	go func() {
		ended <- watch(ctx, dir, func() { close(ready) }, func(list []Move) {
			for _, move := range list {
				reports <- Move{move.Old[len(dir)+1:], move.New[len(dir)+1:]}
			}
		})
	}()
	defer stop()
	next := func(from chan Move) Move {
		select {
		case move := <-from:
			return move
		case err := <-ended:
			t.Fatalf("the watch ended: %v", err)
			return Move{}
		}
	}
	expect := func(err error, want ...Move) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		for range want {
			if got := next(reports); !slices.Contains(want, got) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	}
	next(ready)
	expect(errors.Join(
		create("temporary"), os.Rename("temporary", "saved.ts"), os.Remove("deleted.ts"), create("created.ts"),
		os.Rename("a.ts", "b.ts"), os.Rename("lib", "shelf"),
	), Move{"a.ts", "b.ts"}, Move{"lib", "shelf"})
	expect(errors.Join(os.Rename("shelf/in.ts", "shelf/out.ts"), os.Rename("saved.ts", "shelf/saved.ts")),
		Move{"shelf/in.ts", "shelf/out.ts"}, Move{"saved.ts", "shelf/saved.ts"})
}
