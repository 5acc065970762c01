package replacement

import (
	"math"

	"github.com/freshet-ndn/freshet/internal/slab"
)

const (
	// Belady names the one policy that needs Item.Next, and so runs only in a Cache.
	Belady = "belady"
	// Never is the Item.Next of an object that is not read again before it is removed.
	Never = math.MaxInt64
)

// belady evicts the entry whose next read is furthest away (Belady, "A Study of
// Replacement Algorithms for a Virtual-Storage Computer", IBM Systems Journal, 1966).
// With objects of one size, no policy that stores every miss does better.
type belady struct {
	oblivious
	urgency ranking
}

func (b *belady) foresee(entry slab.Handle, next int64) { b.urgency.set(entry, -next) }

func (b *belady) Insert(entry slab.Handle, item *Item) { b.urgency.add(entry, -item.Next) }
func (b *belady) Touch(slab.Handle)                    {}
func (b *belady) Evict() slab.Handle                   { return b.urgency.takeLowest() }
func (b *belady) Remove(entry slab.Handle)             { b.urgency.remove(entry) }
