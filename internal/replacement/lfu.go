package replacement

import "github.com/freshet-ndn/freshet/internal/slab"

// lfu evicts the entry read least often, and of those the one read least recently.
// It is the in-cache LFU of Breslau, Cao, Fan, Phillips and Shenker ("Web Caching and
// Zipf-like Distributions", INFOCOM 1999): eviction ends a count. Invalidation does not.
type lfu struct {
	oblivious
	reads   ranking
	keys    []uint64
	removed ghosts
	peak    int
}

func newLFU(Config) Policy { return &lfu{} }

func (l *lfu) Insert(entry slab.Handle, item *Item) {
	past, _ := l.removed.take(item.Key)
	put(&l.keys, entry, item.Key)
	l.reads.add(entry, past.reads+1)
	l.peak = max(l.peak, len(l.reads.heap))
}

func (l *lfu) Touch(entry slab.Handle) { l.reads.set(entry, l.reads.score(entry)+1) }
func (l *lfu) Evict() slab.Handle      { return l.reads.takeLowest() }

func (l *lfu) Remove(entry slab.Handle) {
	l.removed.add(record{key: l.keys[entry], reads: l.reads.score(entry)}, l.peak)
	l.reads.remove(entry)
}
