package replacement

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// The naive twins keep objects in slices, oldest first, and search and add up afresh each time.

type object struct {
	Item
	reads int
	main  bool
}

type row []*object

func (r row) find(key uint64) int {
	return slices.IndexFunc(r, func(o *object) bool { return o.Key == key })
}

func (r *row) push(o *object) { *r = append(*r, o) }
func (r *row) pop() *object   { return r.take((*r)[0].Key) }

// take returns nil for a key that is not there.
func (r *row) take(key uint64) *object {
	i := r.find(key)
	if i < 0 {
		return nil
	}
	o := (*r)[i]
	*r = slices.Delete(*r, i, i+1)
	return o
}

type naiveCache struct {
	Capacity
	twin twin
	// Every object held is in one of fresh, proven and window.
	fresh, proven, window row
	removed               row
	peak                  int
}

// twin is a policy. Only evict is needed; the rest default to FIFO's.
type twin struct {
	miss, insert, touch, remove func(*object)
	evict                       func() *object
}

func (c *naiveCache) held() row { return slices.Concat(c.fresh, c.proven, c.window) }

// weigh and full are in objects, in bytes, or in their product.
func (c *naiveCache) weigh(rows ...row) float64 {
	var objects, bytes int64
	for _, o := range slices.Concat(rows...) {
		objects, bytes = objects+1, bytes+int64(o.Size)
	}
	return float64(max(objects*min(int64(c.Objects), 1)*max(c.Bytes, 1), bytes*min(c.Bytes, 1)*max(int64(c.Objects), 1)))
}

func (c *naiveCache) full() float64 { return float64(max(int64(c.Objects), 1) * max(c.Bytes, 1)) }

func (c *naiveCache) over(percent float64, rows ...row) bool {
	return c.weigh(rows...)*100 > c.full()*percent
}

func (c *naiveCache) take(key uint64) *object {
	return cmp.Or(c.fresh.take(key), c.proven.take(key), c.window.take(key))
}

func (c *naiveCache) haunt(ghosts *row, o *object) *object {
	if ghosts.push(o); len(*ghosts) > 2*c.peak {
		ghosts.pop()
	}
	return o
}

func call(hook func(*object), o *object) {
	if hook != nil {
		hook(o)
	}
}

func (c *naiveCache) read(item Item) bool {
	if held := c.held(); held.find(item.Key) >= 0 {
		o := held[held.find(item.Key)]
		o.Next = item.Next
		call(c.twin.touch, o)
		c.renew(item.Key, item.Size)
		return true
	}
	o := &object{Item: item}
	if o.Size = max(o.Size, 1); c.over(100, row{o}) {
		return false
	}
	call(c.twin.miss, o)
	for c.over(100, c.held(), row{o}) {
		c.twin.evict()
	}
	c.fresh.push(o)
	c.peak = max(c.peak, len(c.held()))
	call(c.twin.insert, o)
	return false
}

func (c *naiveCache) renew(key uint64, size int) {
	if c.Bytes > 0 && int64(size) > c.Bytes {
		c.remove(key)
	} else if held := c.held(); held.find(key) >= 0 {
		held[held.find(key)].Size = max(size, 1)
		for c.over(100, c.held()) {
			c.twin.evict()
		}
	}
}

func (c *naiveCache) remove(key uint64) {
	if held := c.held(); held.find(key) >= 0 {
		call(c.twin.remove, held[held.find(key)])
		c.haunt(&c.removed, c.take(key))
	}
}

func (c *naiveCache) refresh(o *object) { c.fresh.push(c.take(o.Key)) }
func (c *naiveCache) promote(o *object) { c.proven.push(c.take(o.Key)) }

func (c *naiveCache) protect(o *object, percent float64) {
	for c.promote(o); c.over(percent, c.proven); {
		c.fresh.push(c.proven.pop())
	}
}

func (c *naiveCache) evictLeast(score func(*object) int64) *object {
	return c.take(slices.MinFunc(c.fresh, func(a, b *object) int { return cmp.Compare(score(a), score(b)) }).Key)
}

var twins = map[string]func(c *naiveCache, seed uint64) twin{
	"fifo": func(c *naiveCache, _ uint64) twin { return twin{evict: c.fresh.pop} },
	"lru":  func(c *naiveCache, _ uint64) twin { return twin{touch: c.refresh, evict: c.fresh.pop} },
	"belady": func(c *naiveCache, _ uint64) twin {
		return twin{touch: c.refresh, evict: func() *object { return c.evictLeast(func(o *object) int64 { return -o.Next }) }}
	},
	"random": naiveRandom, "lfu": naiveLFU, "slru": naiveSLRU, "sieve": naiveSieve,
	"s3-fifo": naiveS3FIFO, "arc": naiveARC, "tinylfu": naiveTinyLFU, Trendiness: naiveTrendiness,
}

func naiveRandom(c *naiveCache, seed uint64) twin {
	dice := rand.New(rand.NewPCG(seed, randomStream))
	toEnd := func(o *object) {
		i, last := c.fresh.find(o.Key), len(c.fresh)-1
		c.fresh[i], c.fresh[last] = c.fresh[last], o
	}
	return twin{remove: toEnd, evict: func() *object {
		o := c.fresh[dice.IntN(len(c.fresh))]
		toEnd(o)
		return c.take(o.Key)
	}}
}

func naiveLFU(c *naiveCache, _ uint64) twin {
	return twin{
		insert: func(o *object) {
			if past := c.removed.take(o.Key); past != nil {
				o.reads = past.reads + 1
			}
		},
		touch: func(o *object) { o.reads++; c.refresh(o) },
		evict: func() *object { return c.evictLeast(func(o *object) int64 { return int64(o.reads) }) },
	}
}

func naiveSLRU(c *naiveCache, _ uint64) twin {
	return twin{
		insert: func(o *object) {
			if c.removed.take(o.Key) != nil {
				c.protect(o, 80)
			}
		},
		touch: func(o *object) { c.protect(o, 80) },
		evict: func() *object { return c.take(c.held()[0].Key) },
	}
}

func naiveSieve(c *naiveCache, _ uint64) twin {
	hand := 0
	leave := func(o *object) {
		if c.fresh.find(o.Key) < hand {
			hand--
		}
		if hand == len(c.fresh)-1 {
			hand = 0
		}
	}
	return twin{remove: leave, touch: func(o *object) { o.reads = 1 }, evict: func() *object {
		for ; c.fresh[hand].reads > 0; hand = (hand + 1) % len(c.fresh) {
			c.fresh[hand].reads = 0
		}
		o := c.fresh[hand]
		leave(o)
		return c.take(o.Key)
	}}
}

func naiveS3FIFO(c *naiveCache, _ uint64) twin {
	var ghosts row
	return twin{
		miss: func(o *object) {
			if past := c.removed.take(o.Key); past != nil {
				o.main, o.reads = past.main, past.reads+1
			} else {
				o.main = ghosts.take(o.Key) != nil
			}
		},
		insert: func(o *object) {
			if o.main {
				c.promote(o)
			}
		},
		touch: func(o *object) { o.reads++ },
		evict: func() *object {
			for small := !c.over(90, c.proven); small && len(c.fresh) > 0; {
				o := c.fresh.pop()
				if o.reads < 2 {
					for c.haunt(&ghosts, o); c.over(90, ghosts); {
						ghosts.pop()
					}
					return o
				}
				o.main, o.reads = true, 0
				c.proven.push(o)
			}
			for o := c.proven[0]; o.reads > 0; o = c.proven[0] {
				o.reads = min(o.reads, 3) - 1
				c.promote(o)
			}
			return c.proven.pop()
		},
	}
}

func naiveARC(c *naiveCache, _ uint64) twin {
	var b1, b2 row
	var p float64
	var inB2 bool
	return twin{
		miss: func(o *object) {
			w1, w2 := c.weigh(b1), c.weigh(b2)
			removed, from1, from2 := c.removed.take(o.Key), b1.take(o.Key), b2.take(o.Key)
			o.main, inB2 = cmp.Or(removed, from1, from2) != nil, from2 != nil
			if from1 != nil {
				p = min(c.full(), p+float64(c.weigh(row{from1})*max(1, w2/w1)))
			} else if inB2 {
				p = max(0, p-float64(c.weigh(row{from2})*max(1, w1/w2)))
			}
		},
		insert: func(o *object) {
			if inB2 = false; o.main {
				c.promote(o)
			}
			for len(b1) > 0 && c.over(100, c.fresh, b1) {
				b1.pop()
			}
			for len(b2) > 0 && c.over(200, c.held(), b1, b2) {
				b2.pop()
			}
		},
		touch: c.promote,
		evict: func() *object {
			if t1 := c.weigh(c.fresh); len(c.proven) == 0 || t1 > 0 && (t1 > p || t1 == p && inB2) {
				return c.haunt(&b1, c.fresh.pop())
			}
			return c.haunt(&b2, c.proven.pop())
		},
	}
}

// naiveTinyLFU shares the sketch, which has a twin of its own.
func naiveTinyLFU(c *naiveCache, _ uint64) twin {
	var reads sketch
	var coming row
	return twin{
		miss: func(o *object) { reads.add(o.Key, c.peak); coming = row{o} },
		insert: func(o *object) {
			coming = nil
			for c.window.push(c.take(o.Key)); len(c.window) > 1 && c.over(1, c.window); {
				c.fresh.push(c.window.pop())
			}
		},
		touch: func(o *object) {
			if reads.add(o.Key, c.peak); c.window.find(o.Key) >= 0 {
				c.window.push(c.take(o.Key))
			} else {
				c.protect(o, 79.2)
			}
		},
		evict: func() *object {
			victim := c.held()[0]
			if len(c.window) > 0 && c.over(1, c.window, coming) {
				if reads.estimate(c.window[0].Key) <= reads.estimate(victim.Key) {
					return c.window.pop()
				}
				c.fresh.push(c.window.pop())
			}
			return c.take(victim.Key)
		},
	}
}
