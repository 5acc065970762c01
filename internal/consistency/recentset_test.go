package consistency

import (
	"testing"

	"pgregory.net/rapid"
)

func TestRecentSetMatchesAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var set recentSet
		twin, newest := map[uint64]bool{}, uint64(0)
		for range 50 {
			newest += rapid.Uint64Range(1, 70).Draw(t, "step")
			set.add(newest)
			twin[newest] = true
			gone := newest - rapid.Uint64Range(0, min(newest, 130)).Draw(t, "age")
			set.remove(gone)
			delete(twin, gone)
			for n := range newest + 2 {
				if set.has(n) != twin[n] {
					t.Fatalf("has(%d) is %v, with %d the newest", n, set.has(n), newest)
				}
			}
		}
	})
}
