package complete

import "testing"

func TestOffersBelongToTheirEditor(t *testing.T) {
	var offers Offers[string]
	mine, first := offers.Add(1, "mine"), offers.Add(2, "first")
	for range 2 * maxOffers {
		offers.Add(2, "later")
	}
	if got := offers.Find(1, mine); got != "mine" {
		t.Errorf("after another editor's typing, the list is %q", got)
	}
	if got := offers.Find(2, mine) + offers.Find(2, first); got != "" {
		t.Errorf("found %q, which is another editor's or too old", got)
	}
	for session := range 2 * maxOffers {
		offers.Add(session, "departed")
	}
	if len(offers.all) != maxOffers {
		t.Errorf("%d lists are kept, want %d", len(offers.all), maxOffers)
	}
}
