package replacement

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/slab"
)

func TestDisplaceMatchesOfferEvictAndInsert(t *testing.T) {
	displaced := 0
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.SampledFrom([]string{"lru", "fifo", "sieve"}).Draw(t, "policy")
		config := Config{Capacity: Capacity{Objects: rapid.IntRange(1, 5).Draw(t, "objects"), Bytes: rapid.Int64Range(0, 30).Draw(t, "bytes")}}
		quick, _ := New(name, config)
		twin, _ := New(name, config)
		var entries slab.Bins[struct{}]
		for range 60 {
			if held := entries.Handles(); len(held) > 0 && rapid.Bool().Draw(t, "read") {
				h := rapid.SampledFrom(held).Draw(t, "entry")
				quick.Touch(h)
				twin.Touch(h)
			}
			size := rapid.IntRange(0, 12).Draw(t, "size")
			victim := quick.Displace(size)
			if fits := twin.Offer(nil, size); fits != (victim != 0 || quick.Offer(nil, size)) {
				t.Fatalf("only one took an object of %d bytes", size)
			} else if !fits {
				continue
			}
			for twin.Overflows() {
				want, got := twin.Evict(), victim
				if victim == 0 {
					got = quick.Evict()
				}
				if entries.Delete(want); got != want {
					t.Fatalf("entry %d went, want %d", got, want)
				}
			}
			h := entries.Insert(0)
			if twin.Insert(h); victim == 0 {
				quick.Insert(h)
			} else if displaced++; h != victim {
				t.Fatalf("the newcomer has entry %d, not its victim's %d", h, victim)
			}
			if quick.used != twin.used {
				t.Fatalf("it holds %v, want %v", quick.used, twin.used)
			}
		}
	})
	if displaced == 0 {
		t.Error("nothing was displaced")
	}
}
