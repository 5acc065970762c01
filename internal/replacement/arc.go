package replacement

import "github.com/freshet-ndn/freshet/internal/slab"

// arc divides the cache between objects read once and objects read again, and moves
// the line toward the side whose evictions prove wrong (Megiddo and Modha, "ARC: A
// Self-Tuning, Low Overhead Replacement Cache", FAST 2003).
type arc struct {
	segments
	// evicted is the paper's B1 and B2.
	evicted [protected + 1]ghosts
	// removed stands apart from them: no division of the cache would have saved an invalidated copy.
	removed ghosts
	// target is the paper's p, the weight that probation should have.
	target float64
	// Whether the announced item has been seen before, and whether in B2.
	seen, wasProtected bool
}

func newARC(config Config) Policy { return &arc{segments: segments{scale: config.Capacity.scale()}} }

func (a *arc) Miss(item *Item) {
	once, again := a.weigh(a.evicted[probation].load), a.weigh(a.evicted[protected].load)
	if _, ok := a.removed.take(item.Key); ok {
		a.seen = true
	} else if past, ok := a.evicted[probation].take(item.Key); ok {
		a.target = min(a.target+a.step(past, again/once), a.full)
		a.seen = true
	} else if past, ok := a.evicted[protected].take(item.Key); ok {
		a.target = max(a.target-a.step(past, once/again), 0)
		a.seen, a.wasProtected = true, true
	}
}

// step is how far a ghost moves the target. The conversion forbids a fused
// multiply-add, with which results would differ between processors.
func (a *arc) step(ghost record, ratio float64) float64 {
	return float64(a.weigh(one(ghost.size)) * max(ratio, 1))
}

func (a *arc) Insert(entry slab.Handle, item *Item) {
	r := record{key: item.Key, size: item.Size, segment: probation}
	if a.seen {
		r.segment = protected
	}
	a.add(entry, r)
	a.seen, a.wasProtected = false, false

	b1, b2 := &a.evicted[probation], &a.evicted[protected]
	for b1.load.objects > 0 && a.exceeds(a.loads[probation].plus(b1.load), 100) {
		b1.dropOldest()
	}
	others := a.loads[probation].plus(a.loads[protected]).plus(b1.load)
	for b2.load.objects > 0 && a.exceeds(others.plus(b2.load), 200) {
		b2.dropOldest()
	}
}

func (a *arc) Touch(entry slab.Handle)  { a.move(entry, protected) }
func (a *arc) Remove(entry slab.Handle) { a.removed.add(a.take(entry), a.peak) }

func (a *arc) Evict() slab.Handle {
	from, once := protected, a.weigh(a.loads[probation])
	if a.isEmpty(protected) || once > a.target || once > 0 && once == a.target && a.wasProtected {
		from = probation
	}
	victim := a.oldest(from)
	a.evicted[from].add(a.take(victim), a.peak)
	return victim
}
