package slab

import (
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/prefetch"
)

// PrefetchCell asks for where a search for hash begins.
func (b *Bins[V]) PrefetchCell(hints *prefetch.List, hash uint64) {
	if len(b.cells) > 0 {
		const likelyProbes = 3
		prefetch.Front(hints, b.cells[int(hash)&(len(b.cells)-1):], likelyProbes)
	}
}

// Prefetch asks for an entry, which may be free. Zero is none.
func (b *Bins[V]) Prefetch(hints *prefetch.List, h Handle) {
	if h != 0 {
		prefetch.Value(hints, &b.slots[h])
	}
}

// PrefetchCellOf asks for what deleting an entry changes.
func (b *Bins[V]) PrefetchCellOf(hints *prefetch.List, h Handle) {
	b.PrefetchCell(hints, uint64(b.slots[h].hash))
}

// NextFree is the entry that Insert will use, or zero if it has yet to be made.
func (b *Bins[V]) NextFree() Handle { return b.free }

// PrefetchCell asks for where a search for hash begins.
func (t *Table[V]) PrefetchCell(hints *prefetch.List, hash uint64) { t.bins.PrefetchCell(hints, hash) }

// Prefetch asks for an entry, which may be free. Zero is none.
func (t *Table[V]) Prefetch(hints *prefetch.List, h Handle) { t.bins.Prefetch(hints, h) }

// Guess is nearly always the entry for a name with this hash, or else the one that Insert would give it. It may be zero.
func (t *Table[V]) Guess(hash uint64) Handle {
	if h := t.bins.Newest(hash); h != 0 {
		return h
	}
	return t.bins.free
}

// Prefetch asks for a handle's place in the queue. That of zero has the queue's ends.
func (q *Queue) Prefetch(hints *prefetch.List, h Handle) { prefetch.Element(hints, q.links, int(h)) }

// PrefetchNeighbours asks for the places on either side of a handle's.
func (q *Queue) PrefetchNeighbours(hints *prefetch.List, h Handle) {
	if int(h) < len(q.links) {
		q.Prefetch(hints, q.links[h].older)
		q.Prefetch(hints, q.links[h].newer)
	}
}

// Prefetch asks for what setting or stopping one of a few timers changes.
func (t *Timers) Prefetch(hints *prefetch.List) {
	prefetch.Element(hints, t.heap, 0)
	prefetch.Element(hints, t.position, 0)
}

// Upcoming fills handles with some that are due as soon as any, much in the order that Due will give them. It returns those.
func (t *Timers) Upcoming(handles []Handle) []Handle {
	n := 0
	for i := 0; n < len(handles) && i < len(t.heap) && t.heap[i].at == t.heap[0].at; n++ {
		handles[n] = t.heap[i].handle
		if i = 2*i + 1; i+1 < len(t.heap) && t.heap[i+1].at < t.heap[i].at {
			i++
		}
	}
	return handles[:n]
}

// Prefetch asks for the pointer to a face's record.
func (m *ByFace[V]) Prefetch(hints *prefetch.List, face ndn.FaceID) {
	prefetch.Element(hints, m.low, int(face))
}
