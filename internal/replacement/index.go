package replacement

import (
	"hash/maphash"

	"github.com/freshet-ndn/freshet/internal/slab"
)

// index gives distinct keys dense handles. Unlike a map, it never allocates once it
// has reached its working size. The zero value is empty.
type index struct {
	buckets []slab.Handle
	slots   []indexSlot
	free    slab.Handle
	size    int
	// salt keeps chosen keys from sharing a bucket. No handle depends on it.
	salt uint64
}

type indexSlot struct {
	key uint64
	// next chains a bucket's keys, or the free slots.
	next slab.Handle
}

// mix is the finalizer of SplitMix64. A trace's keys are often consecutive numbers.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (x *index) bucket(key uint64) *slab.Handle {
	return &x.buckets[mix(key^x.salt)&uint64(len(x.buckets)-1)]
}

func (x *index) find(key uint64) slab.Handle {
	if x.size == 0 {
		return 0
	}
	h := *x.bucket(key)
	for h != 0 && x.slots[h].key != key {
		h = x.slots[h].next
	}
	return h
}

// add takes a key that is not in the index.
func (x *index) add(key uint64) slab.Handle {
	if 4*x.size >= len(x.buckets) {
		x.grow()
	}
	h := x.free
	if h == 0 {
		h = slab.Handle(x.size + 1)
	} else {
		x.free = x.slots[h].next
	}
	x.link(h, key)
	x.size++
	return h
}

func (x *index) link(h slab.Handle, key uint64) {
	bucket := x.bucket(key)
	put(&x.slots, h, indexSlot{key, *bucket})
	*bucket = h
}

func (x *index) remove(h slab.Handle) {
	s := &x.slots[h]
	link := x.bucket(s.key)
	for *link != h {
		link = &x.slots[*link].next
	}
	*link, s.next, x.free = s.next, x.free, h
	x.size--
}

func (x *index) grow() {
	old := x.buckets
	x.buckets = make([]slab.Handle, max(2*len(old), 8))
	x.salt = maphash.Bytes(maphash.MakeSeed(), []byte{0})
	for _, h := range old {
		for h != 0 {
			s := x.slots[h]
			x.link(h, s.key)
			h = s.next
		}
	}
}
