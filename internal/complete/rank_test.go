package complete

import (
	"slices"
	"testing"
)

func TestTheCapSparesTheExactAndTheNear(t *testing.T) {
	exact, near := Standing{Fit: Exact, SortText: "16", Import: true}, Standing{Fit: FitOf("myName", "nam"), SortText: "11", Near: true}
	global, imported := Standing{Fit: FitOf("name", "nam"), SortText: "15"}, Standing{Fit: FitOf("name", "nam"), SortText: "16", Import: true}
	best := func(limit int) []Standing {
		return Best(append(slices.Repeat([]Standing{imported}, 2*MaxImports), global, near, exact), limit, func(s Standing) Standing { return s })
	}
	if got, want := best(4), []Standing{exact, near, global, imported}; !slices.Equal(got, want) {
		t.Errorf("the best four are %v, want %v", got, want)
	}
	if got := len(best(1000)); got != MaxImports+2 {
		t.Errorf("a roomy list has %d entries, want %d", got, MaxImports+2)
	}
	if got := len(best(0)); got != 2*MaxImports+3 {
		t.Errorf("an unlimited list has %d entries, want all", got)
	}
}
