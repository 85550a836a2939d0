// Package editor is a fake editor that tests use to drive the built tsferry
// binary as a real one would. It keeps its own buffers and position
// arithmetic, and is stricter than real editors about what it accepts. It
// never imports the product, so that the two cannot share a mistake.
package editor

import "time"

// T is the part of testing.TB that this package uses.
type T interface {
	Helper()
	Cleanup(func())
	Logf(format string, args ...any)
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
	Failed() bool
}

// Timeout bounds every wait. Only a failing test spends it, so it is generous;
// TSFERRY_TEST_TIMEOUT (such as "20s") replaces it.
var Timeout = durationFromEnv("TSFERRY_TEST_TIMEOUT", 90*time.Second)

func must(t T, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}
