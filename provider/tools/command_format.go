package tools

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"strings"
	"unicode"

	"github.com/tsferry/tsferry/internal/text"
)

// format returns the tool's version of the text, and refuses output that is no such thing.
func (t commandTool) format(ctx context.Context, j job, _ *span) (string, error) {
	out, err := t.runOnText(ctx, j)
	if err = cmp.Or(err, out.mustSucceed()); err != nil {
		return "", err
	}
	switch original := j.text.String(); {
	case t.StderrIndicatesError && out.stderr != "":
		return "", out.failure("wrote to stderr")
	case out.scratch != "" && (t.FromTempFile || out.rewritten != original):
		return out.rewritten, nil
	case strings.TrimSpace(out.stdout) == "": // the chain reports that
	case out.unread > 0 && (out.unread < len(original) || !t.mentions(placeholderFile) && out.scratch == ""):
		return "", fmt.Errorf("%s did not read the text to its end", out.name)
	case !resembles(out.stdout, original):
		return "", out.failure("printed something other than the text (set from_temp_file if it rewrites its file)")
	}
	return out.stdout, nil
}

// runOnText sees to it that a tool that reads $filename finds the editor's text
// there. The file on disk may lack unsaved edits, which its output would then undo.
func (t commandTool) runOnText(ctx context.Context, j job) (commandOutput, error) {
	if t.mentions(placeholderCopy) || !t.mentions(placeholderFile) {
		return t.run(ctx, j, t.stdin(j), false)
	}
	if t.FromTempFile || !t.UseStdin && !j.isSaved() {
		return t.run(ctx, j, t.stdin(j), true)
	}
	out, err := t.run(ctx, j, t.stdin(j), false)
	// It ignored stdin, or has rewritten the file.
	if readFile := !t.UseStdin || out.unread == j.text.Len(); err == nil && readFile && !j.isSaved() {
		return t.run(ctx, j, "", true)
	}
	return out, err
}

func (j job) isSaved() bool {
	if info, err := os.Stat(j.file); err != nil || info.Size() != int64(j.text.Len()) {
		return false
	}
	content, err := os.ReadFile(j.file)
	return err == nil && text.Decode(content) == j.text.String()
}

// resembles tells a formatted text from a report such as "a.ts 20ms": a formatter
// may drop an import, but not two thirds of the words. A few words prove nothing.
func resembles(formatted, original string) bool {
	before, after := vocabulary(original), vocabulary(formatted)
	kept := 0
	for word := range before {
		if after[word] {
			kept++
		}
	}
	return len(before) < 4 || 3*kept >= len(before)
}

func vocabulary(s string) map[string]bool {
	words := map[string]bool{}
	for word := range strings.FieldsFuncSeq(strings.ToLower(s), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		words[word] = true
	}
	return words
}
