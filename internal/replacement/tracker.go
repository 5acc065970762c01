package replacement

import (
	"cmp"
	"fmt"
	"math"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// Tracker holds a policy to a capacity. To store an object its owner calls Offer,
// evicts while the cache Overflows, and calls Insert, unless Displace has done all that.
type Tracker struct {
	policy Policy
	// order is the policy's one queue, if it has one.
	order *slab.Queue
	keyed bool
	limit load
	// used includes a newcomer from the time it is offered.
	used  load
	sizes []int
	// newcomer is filled in place: copying an Item from call to call slows a router measurably.
	newcomer Item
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
	if q, ok := t.policy.(queued); ok {
		t.order = q.order()
	}
	if c != (Capacity{}) {
		t.limit = load{cmp.Or(c.Objects, MaxObjects), cmp.Or(c.Bytes, maxBytes)}
	}
	return t, nil
}

// maxBytes leaves room to add up a cache, its ghosts and a newcomer.
const maxBytes int64 = math.MaxInt64 / 8

// MaxEntries is the most entries that the cache can hold.
func (t *Tracker) MaxEntries() int { return t.limit.objects }

// Bytes is the size of all entries.
func (t *Tracker) Bytes() int64 { return t.used.bytes }

// Offer announces a newcomer, and borrows its name until Insert. It reports false,
// and changes nothing, for one larger than the cache.
func (t *Tracker) Offer(name ndn.Name, size int) bool {
	if t.newcomer.Name = name; t.keyed {
		t.newcomer.Key = name.StableHash()
	}
	return t.announce(size)
}

func (t *Tracker) announce(size int) bool {
	if size = max(size, 1); int64(size) > t.limit.bytes {
		return false
	}
	t.newcomer.Size = size
	t.used = t.used.plus(one(size))
	t.policy.Miss(&t.newcomer)
	return true
}

// Displace is Offer, Evict and Insert at once, where those would give a newcomer the entry of its
// one victim, as in a full cache that has one queue. It returns that entry, or zero having done nothing.
func (t *Tracker) Displace(size int) slab.Handle {
	victim := t.NextVictim()
	if victim == 0 {
		return 0
	}
	size = max(size, 1)
	bytes := t.used.bytes + int64(size-t.sizes[victim])
	if bytes > t.limit.bytes {
		return 0
	}
	t.used.bytes, t.sizes[victim] = bytes, size
	t.order.Renew(victim)
	return victim
}

// NextVictim is the entry that the next newcomer will displace first, or zero if that is not known.
func (t *Tracker) NextVictim() slab.Handle {
	if t.order == nil || t.used.objects != t.limit.objects {
		return 0
	}
	return t.order.Oldest()
}

// Overflows reports whether the cache, with any newcomer, is over its capacity.
func (t *Tracker) Overflows() bool {
	return t.used.objects > t.limit.objects || t.used.bytes > t.limit.bytes
}

// Evict gives up an entry of a cache that overflows.
func (t *Tracker) Evict() slab.Handle {
	victim := t.policy.Evict()
	t.used = t.used.minus(one(t.sizes[victim]))
	return victim
}

// Insert gives the newcomer its entry.
func (t *Tracker) Insert(entry slab.Handle) {
	put(&t.sizes, entry, t.newcomer.Size)
	t.policy.Insert(entry, &t.newcomer)
}

// Touch reports a read of an entry.
func (t *Tracker) Touch(entry slab.Handle) { t.policy.Touch(entry) }

// Resize gives the size of an entry's new version. The owner then makes room,
// which may cost the entry itself. For a version larger than the cache Resize reports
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

// Trendiness rates a name, cached or not, by the entries now held. It reports false if the policy is no Rater.
func (t *Tracker) Trendiness(name ndn.Name) (Trend, bool) {
	if rater, ok := t.policy.(Rater); ok {
		return rater.Trendiness(name), true
	}
	return Trend{}, false
}
