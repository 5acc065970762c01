package replacement

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/slab"
)

func TestEveryPolicyEvictsExactlyWhatItHolds(t *testing.T) {
	for _, name := range Names() {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			policy, _ := New(name)
			held := map[slab.Handle]bool{}
			evict := func() {
				victim := policy.Evict()
				if !held[victim] {
					t.Fatalf("evicted %d, which is not among %v", victim, held)
				}
				delete(held, victim)
			}
			for range 300 {
				switch h := slab.Handle(rapid.IntRange(1, 20).Draw(t, "entry")); {
				case !held[h]:
					if len(held) == 8 {
						evict()
					}
					policy.Insert(h)
					held[h] = true
				case rapid.IntRange(0, 3).Draw(t, "remove") == 0:
					policy.Remove(h)
					delete(held, h)
				default:
					policy.Touch(h)
				}
			}
			for len(held) > 0 {
				evict()
			}
		}))
	}
}

func TestOnlyLRUMindsReads(t *testing.T) {
	for name, want := range map[string][]slab.Handle{"lru": {2, 3, 1}, "fifo": {1, 2, 3}, "": {2, 3, 1}} {
		policy, _ := New(name)
		for _, h := range []slab.Handle{1, 2, 3} {
			policy.Insert(h)
		}
		policy.Touch(1)
		if got := []slab.Handle{policy.Evict(), policy.Evict(), policy.Evict()}; !slices.Equal(got, want) {
			t.Errorf("%q evicted %v, want %v", name, got, want)
		}
	}
}

func TestUnknownPolicyListsTheKnown(t *testing.T) {
	if _, err := New("lur"); err == nil || !strings.Contains(err.Error(), "lru, fifo") {
		t.Errorf("got %v", err)
	}
}
