package consistency

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestHoldingMatchesASlice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var h holding
		var twin []mark
		c := &channel{marks: new(int)}
		for range 50 {
			if divisor := rapid.Uint64Range(0, 9).Draw(t, "divisor"); divisor > 0 && divisor < 4 {
				gone := func(m mark) bool { return m.givenAfter%divisor == 0 }
				h.unmark(gone)
				twin = slices.DeleteFunc(twin, gone)
			} else {
				c.sent++
				h.mark(c)
				twin = append(twin, mark{c, c.sent})
			}
			if got := slices.Collect(h.marks()); !slices.Equal(got, twin) || *c.marks != len(twin) || h.isBare() != (len(twin) == 0) {
				t.Fatalf("got %v, counted as %d, want %v", got, *c.marks, twin)
			}
		}
	})
}
