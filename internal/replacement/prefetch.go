package replacement

import (
	"github.com/freshet-ndn/freshet/internal/prefetch"
	"github.com/freshet-ndn/freshet/internal/slab"
)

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
