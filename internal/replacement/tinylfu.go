package replacement

import "github.com/freshet-ndn/freshet/internal/slab"

// tinyLFU is W-TinyLFU (Einziger, Friedman and Manes, "TinyLFU: A Highly Efficient
// Cache Admission Policy", ACM Transactions on Storage, 2017). A newcomer waits in a
// small LRU window, and then enters a segmented LRU only if it has lately been read more
// often than the entry it would push out. The counts outlive eviction and invalidation.
type tinyLFU struct {
	segments
	reads sketch
	// newcomer is the announced item, which the window must find room for.
	newcomer load
}

const (
	windowPercent        = 1
	tinyProtectedPercent = (100 - windowPercent) * slruProtectedPercent / 100.0
)

func newTinyLFU(config Config) Policy {
	return &tinyLFU{segments: segments{scale: config.Capacity.scale()}}
}

func (t *tinyLFU) Miss(item *Item) {
	t.reads.add(item.Key, t.peak)
	t.newcomer = one(item.Size)
}

func (t *tinyLFU) Insert(entry slab.Handle, item *Item) {
	// The cache has room for what still overflows the window, so that needs no contest.
	for t.windowOverflows() {
		t.move(t.oldest(window), probation)
	}
	t.add(entry, record{key: item.Key, size: item.Size, segment: window})
	t.newcomer = load{}
}

func (t *tinyLFU) windowOverflows() bool {
	return !t.isEmpty(window) && t.exceeds(t.loads[window].plus(t.newcomer), windowPercent)
}

func (t *tinyLFU) Touch(entry slab.Handle) {
	r := &t.records[entry]
	t.reads.add(r.key, t.peak)
	if r.segment == window {
		t.queues[window].Renew(entry)
	} else {
		t.protect(entry, tinyProtectedPercent)
	}
}

func (t *tinyLFU) Evict() slab.Handle {
	victim, candidate := t.weakest(), t.oldest(window)
	switch {
	case victim == 0:
		victim = candidate
	case !t.windowOverflows():
	case t.reads.estimate(t.records[candidate].key) > t.reads.estimate(t.records[victim].key):
		t.move(candidate, probation)
	default:
		victim = candidate
	}
	t.take(victim)
	return victim
}

func (t *tinyLFU) Remove(entry slab.Handle) { t.take(entry) }
