package live

import (
	"slices"
	"testing"
	"time"
)

func TestOutagesEndWhenEveryRouteLeadsToTheNewLink(t *testing.T) {
	// A chain of three, with producer 0 first at router 0.
	turns := []turn{
		{1, 0, 0, toProducer}, {1, 1, 0, 0}, {1, 2, 0, 1},
		// It goes to router 2. Router 0 is slow to see that, so routes still lead to the old link.
		{105, 2, 0, 1}, {110, 0, 0, noRoute}, {150, 2, 0, toProducer}, {160, 1, 0, 2}, {165, 0, 1, 1}, {170, 0, 0, 1},
		// It comes back to router 2.
		{201, 2, 0, noRoute}, {250, 2, 0, toProducer},
		// Then there is a loop, which neither of two more moves mends.
		{301, 2, 0, 1}, {450, 0, 0, toProducer},
	}
	slices.Reverse(turns)
	got := outages(0, []int{0, 1, 2}, []drop{{100, 0}, {120, 1}, {200, 0}, {300, 0}, {400, 0}}, turns, 520)
	if want := []time.Duration{70, 50, 100, 120}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
