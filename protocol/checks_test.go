package protocol

import (
	"testing"
	"time"

	"github.com/tsferry/tsferry/internal/text"
)

func TestOnlyARunOfKeystrokesWaitsForAPause(t *testing.T) {
	var history typing
	now := time.Now()
	for i, step := range []struct {
		after time.Duration
		edit  text.Splice
		want  time.Duration
	}{
		{0, text.Splice{Start: 10, End: 10, Text: "a"}, settleTime},
		{80 * time.Millisecond, text.Splice{Start: 11, End: 11, Text: "b"}, 160 * time.Millisecond},
		{time.Millisecond, text.Splice{Start: 12, End: 12, Text: "()"}, shortestPause},
		{80 * time.Millisecond, text.Splice{Start: 13, End: 14}, settleTime},
		{200 * time.Millisecond, text.Splice{Start: 12, End: 13}, longestPause},
		{80 * time.Millisecond, text.Splice{Start: 90, End: 91}, settleTime},
		{time.Second, text.Splice{Start: 89, End: 90}, settleTime},
	} {
		now = now.Add(step.after)
		if got := history.delayAfter("a.ts", step.edit, now); got != step.want {
			t.Errorf("edit %d waits %s, want %s", i, got, step.want)
		}
	}
}
