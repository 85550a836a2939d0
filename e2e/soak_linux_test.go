//go:build soak

package e2e

import "testing"

func TestSoak(t *testing.T) {
	for _, ts := range bothEngines {
		t.Run(string(ts), func(t *testing.T) {
			samples := endure(t, ts, 20_000)
			if first, last := samples[0], samples[len(samples)-1]; last.residentKB > first.residentKB*5/4 {
				t.Errorf("memory grew from %d to %d KB", first.residentKB, last.residentKB)
			}
		})
	}
}
