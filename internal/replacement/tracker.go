package replacement

import (
	"cmp"
	"fmt"
	"math"

	"github.com/freshet-ndn/freshet/internal/slab"
)

// Tracker holds a policy to a capacity. To store an object its owner calls Offer,
// drops each Victim until there is none, and calls Insert.
type Tracker struct {
	policy Policy
	keyed  bool
	limit  load
	// used includes a newcomer from the time it is offered.
	used  load
	sizes []int
}

func newTracker(k kind, config Config) (*Tracker, error) {
	c := config.Capacity
	if c.Objects < 0 || c.Objects > MaxObjects {
		return nil, fmt.Errorf("cache size %d is not between 0 and %d", c.Objects, MaxObjects)
	}
	if c.Bytes < 0 || c.Bytes > maxBytes {
		return nil, fmt.Errorf("cache size of %d bytes is not between 0 and %d", c.Bytes, maxBytes)
	}
	t := &Tracker{policy: k.make(config), keyed: k.keyed}
	if c != (Capacity{}) {
		t.limit = load{cmp.Or(c.Objects, MaxObjects), cmp.Or(c.Bytes, maxBytes)}
	}
	return t, nil
}

// maxBytes leaves room to add up a cache, its ghosts and a newcomer.
const maxBytes int64 = math.MaxInt64 / 8

// NeedsKeys reports whether the policy reads Item.Key.
func (t *Tracker) NeedsKeys() bool { return t.keyed }

// MaxEntries is the most entries that the cache can hold.
func (t *Tracker) MaxEntries() int { return t.limit.objects }

// Bytes is the size of all entries.
func (t *Tracker) Bytes() int64 { return t.used.bytes }

// Offer announces a newcomer. It reports false, and changes nothing, for one larger than the cache.
func (t *Tracker) Offer(item Item) bool {
	if item.Size = max(item.Size, 1); int64(item.Size) > t.limit.bytes {
		return false
	}
	t.used = t.used.plus(one(item.Size))
	t.policy.Miss(item)
	return true
}

// Victim evicts an entry if the cache is over its capacity, and otherwise returns zero.
func (t *Tracker) Victim() slab.Handle {
	if t.used.objects <= t.limit.objects && t.used.bytes <= t.limit.bytes {
		return 0
	}
	victim := t.policy.Evict()
	t.used = t.used.minus(one(t.sizes[victim]))
	return victim
}

// Insert gives the item last offered its entry.
func (t *Tracker) Insert(entry slab.Handle, item Item) {
	item.Size = max(item.Size, 1)
	put(&t.sizes, entry, item.Size)
	t.policy.Insert(entry, item)
}

// Touch reports a read of an entry.
func (t *Tracker) Touch(entry slab.Handle) { t.policy.Touch(entry) }

// Resize gives the size of an entry's new version. The owner then drops each Victim,
// which may be the entry itself. For a version larger than the cache Resize reports
// false and changes nothing: the owner removes the entry.
func (t *Tracker) Resize(entry slab.Handle, size int) bool {
	if size = max(size, 1); int64(size) > t.limit.bytes {
		return false
	}
	if old := t.sizes[entry]; size != old {
		t.used.bytes += int64(size - old)
		t.sizes[entry] = size
		t.policy.Resize(entry, size)
	}
	return true
}

// Remove reports that an entry was invalidated.
func (t *Tracker) Remove(entry slab.Handle) {
	t.used = t.used.minus(one(t.sizes[entry]))
	t.policy.Remove(entry)
}
