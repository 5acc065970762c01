package replacement

import (
	"github.com/freshet-ndn/freshet/internal/prefetch"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// A queued policy evicts the oldest of one queue, so its next victim can be foreseen.
type queued interface{ order() *slab.Queue }

func (f *fifo) order() *slab.Queue { return &f.queue }

// PrefetchEviction asks for what an eviction and an insertion will need, in steps from 1 to 3.
func (t *Tracker) PrefetchEviction(hints *prefetch.List, step int) {
	switch q := t.order; {
	case q == nil:
	case step == 1:
		prefetch.Value(hints, q)
	case step == 2:
		q.Prefetch(hints, 0)
	default:
		q.PrefetchNeighbours(hints, 0)
		prefetch.Element(hints, t.sizes, int(t.NextVictim()))
	}
}

// PrefetchEntry asks for what a read or a removal of an entry will need, in steps from 2 to 4.
func (t *Tracker) PrefetchEntry(hints *prefetch.List, step int, entry slab.Handle) {
	switch q := t.order; {
	case q == nil:
	case step == 2:
		prefetch.Value(hints, q)
		prefetch.Element(hints, t.sizes, int(entry))
	case step == 3:
		q.Prefetch(hints, entry)
	default:
		q.PrefetchNeighbours(hints, entry)
	}
}

// NextVictim is the entry that the next newcomer is likely to displace, or zero.
func (t *Tracker) NextVictim() slab.Handle {
	if t.order == nil || t.used.objects < t.limit.objects {
		return 0
	}
	return t.order.Oldest()
}
