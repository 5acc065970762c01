package replacement

import "github.com/freshet-ndn/freshet/internal/slab"

// ghostsPerEntry bounds a list of ghosts by the most entries that its cache has
// held. A bound by capacity would let a large cache that stays empty fill with them.
const ghostsPerEntry = 2

// record is what a policy knows of an object, held or gone.
type record struct {
	key     uint64
	size    int
	reads   int64
	segment segment
}

// ghosts remembers objects that have left a cache, oldest first. The zero value is empty.
type ghosts struct {
	keys    index
	queue   slab.Queue
	records []record
	load    load
}

// add remembers r, given the most entries that the cache has held.
func (g *ghosts) add(r record, peak int) {
	g.take(r.key)
	if g.load.objects >= ghostsPerEntry*peak {
		g.dropOldest()
	}
	h := g.keys.add(r.key)
	put(&g.records, h, r)
	g.queue.Push(h)
	g.load = g.load.plus(one(r.size))
}

// take returns and forgets a key's record.
func (g *ghosts) take(key uint64) (record, bool) {
	h := g.keys.find(key)
	if h == 0 {
		return record{}, false
	}
	g.drop(h)
	return g.records[h], true
}

func (g *ghosts) dropOldest() { g.drop(g.queue.Oldest()) }

func (g *ghosts) drop(h slab.Handle) {
	g.keys.remove(h)
	g.queue.Remove(h)
	g.load = g.load.minus(one(g.records[h].size))
}
