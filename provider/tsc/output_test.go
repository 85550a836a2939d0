package tsc

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
)

func TestParserReadsDiagnostics(t *testing.T) {
	output := "error TS5023: Unknown option 'a.ts(1,2): error TS1: x'.\n" +
		"app/(auth) (1,2)/é.ts(3,14): error TS2322: Type '\"b.ts(5,6): error TS7: \"' is wrong.\r\n" +
		"  Types of 'c.ts(1,1): error TS1: ' differ.\r\n" +
		"    Deeper.\r\n" +
		"/p/listed.ts\n  Matched by default include pattern\n" +
		"\x1b[96m../a:1.ts\x1b[0m:\x1b[93m1\x1b[0m:\x1b[93m42\x1b[0m - \x1b[91merror\x1b[0m\x1b[90m TS2304: \x1b[0mPretty.\n\n" +
		"\x1b[7m1\x1b[0m // x.ts(1,1): error TS1: in an excerpt\n" +
		"b.ts(1,1): warning TS6133: No line ending."
	parser := Parser{Dir: "/p"}
	lines := &LineWriter{Line: func(raw string) { parser.Parse(raw) }}
	if _, err := io.Copy(lines, iotest.OneByteReader(strings.NewReader(output))); err != nil {
		t.Fatal(err)
	}
	lines.Flush()
	want := []Diagnostic{
		{5023, "", 0, 0, []string{"Unknown option 'a.ts(1,2): error TS1: x'."}, "error"},
		{2322, "/p/app/(auth) (1,2)/é.ts", 3, 14, []string{
			`Type '"b.ts(5,6): error TS7: "' is wrong.`, "  Types of 'c.ts(1,1): error TS1: ' differ.", "    Deeper."}, "error"},
		{2304, "/a:1.ts", 1, 42, []string{"Pretty."}, "error"},
		{6133, "/p/b.ts", 1, 1, []string{"No line ending."}, "warning"},
	}
	if diff := cmp.Diff(want, parser.Diagnostics); diff != "" {
		t.Error(diff)
	}
}

func TestParserFollowsBuilds(t *testing.T) {
	parser := Parser{Dir: "/p", Translated: true}
	for _, step := range []struct {
		raw    string
		kind   Kind
		failed bool
	}{
		{"\x1bc3:04:05\u202fPM - Starting compilation in watch mode...", BuildStarted, false},
		{"a.ts(1,1): error TS1: Found 0 errors. Watching for file changes.", Finding, false},
		{"TSFILE: /p/a.js", Emitted, false},
		{"오후 3:04:05 - Found 1 error. Watching for file changes.", BuildEnded, true},
		{"\x1b[2J\x1b[3J\x1b[H[\x1b[90m15.04.05\x1b[0m] File change detected. Starting incremental compilation...", BuildStarted, false},
		{"15 h 04 min 05 s - Found 0 errors. Watching for file changes.", BuildEnded, false},
		{"٣:٠٦:٠٣ م - ウォッチ モードでのコンパイルを開始しています...", BuildStarted, false},
		{"a.ts(1,1): error TS1: Ошибка.", Finding, false},
		{"03:06:09 PM - Найдена одна ошибка. Отслеживаются изменения в файлах.", BuildEnded, true},
		{"build starting at 15:04:05", BuildStarted, false},
		{"build finished in 0.1s", BuildEnded, false},
	} {
		if line := parser.Parse(step.raw + "\n"); line.Kind != step.kind || line.Failed != step.failed {
			t.Errorf("%q: got %+v", step.raw, line)
		}
	}
}
