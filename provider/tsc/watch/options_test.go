package watch

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

func TestParse(t *testing.T) {
	got, err := Parse([]string{"-b", "--ONSUCCESS", `node "my app.js" '' -e log('a b') C:\x && y`, "--onEmit=touch a=b", "--noclear",
		"--signalEmittedFiles", "--onEmitDebounceMs", "0", "--killTimeoutMs", "20", "--maxNodeMem", "512", "--compiler", "x/tsc", "--strict"})
	want := Options{
		hooks:    map[hook][]string{onSuccess: {"node", "my app.js", "", "-e", "log('a b')", `C:\x`, "&&", "y"}, onEmit: {"touch", "a=b"}},
		debounce: 300 * time.Millisecond, grace: 20 * time.Millisecond, noClear: true, signalEmitted: true,
		compiler: "x/tsc", maxMemoryMB: 512, compilerArgs: []string{"-b", "--strict", "--listEmittedFiles", "--watch"},
	}
	if diff := cmp.Diff(want, got, cmp.AllowUnexported(Options{})); err != nil || diff != "" {
		t.Error(err, diff)
	}
	for args, want := range map[string]string{"-w": "-w", "--noWatch -p x": "-p x", "-- --noEmit": "--noEmit --watch"} {
		if got, _ := Parse(strings.Fields(args)); strings.Join(got.compilerArgs, " ") != want {
			t.Errorf("%s gives tsc %q, want %q", args, got.compilerArgs, want)
		}
	}
	for args, want := range map[string]string{
		"--onSuccess": "--onSuccess needs a value", "--maxNodeMem lots": `--maxNodeMem: "lots" is not`, "--onFailure 'a": "a quote is not closed",
	} {
		if _, err := Parse(strings.Fields(args)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gives %v, want %q", args, err, want)
		}
	}
}
