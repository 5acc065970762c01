package replacement

import (
	"cmp"
	"math/bits"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// Trendiness names the one policy that reads Item.Name.
const Trendiness = "trendiness"

// Trend is a trendiness, as the exact fraction Sum/Depth. The zero value is zero.
type Trend struct {
	// Sum adds up, for each of a name's prefixes, the reads of the objects cached under it.
	Sum uint64
	// Depth is the number of those prefixes.
	Depth uint64
}

// Compare orders trends by their values.
func (t Trend) Compare(other Trend) int {
	high, low := bits.Mul64(t.Sum, max(other.Depth, 1))
	otherHigh, otherLow := bits.Mul64(other.Sum, max(t.Depth, 1))
	return cmp.Or(cmp.Compare(high, otherHigh), cmp.Compare(low, otherLow))
}

// Rater is a Policy that can tell the trendiness of any name, cached or not.
type Rater interface {
	Trendiness(name ndn.Name) Trend
}

// trendiness evicts the entry whose neighbours in the name tree are read least, and of
// those the one read least recently (equation 1 of Korla and Chilukuri, "T-Move", 2019).
//
// Entries of one depth share a divisor, so their order is that of their sums. Each depth has
// its own tree of branches, in which a branch ranks its children by the least sum that a path
// through them gathers. A read changes totals on one path, and so only the branches there.
type trendiness struct {
	oblivious
	names  nameTree
	leaves []leaf
	spare  *branch
	blocks blockPool
	clock  uint64
}

// leaf is an entry. It repeats its branch's prefix, so that a read can fetch both from memory at once.
type leaf struct {
	branch *branch
	reads  int64
	prefix slab.Handle
}

// branch is the entries of one depth under one prefix, or else a leaf's one entry. It fills one cache line.
type branch struct {
	// parent is nil at the empty name.
	parent *branch
	// next chains the branches of a prefix, or the spare ones.
	next     *branch
	children branchHeap
	// read is when a leaf was last read.
	read   uint64
	prefix slab.Handle
	// entry is zero unless the branch is a leaf's.
	entry slab.Handle
	// position is the branch's place among its parent's children.
	position int32
	depth    int32
}

func newTrendiness(Config) Policy { return &trendiness{names: newNameTree()} }

func (t *trendiness) Trendiness(name ndn.Name) Trend { return t.names.trend(name) }

func (t *trendiness) Insert(entry slab.Handle, item *Item) {
	path := t.names.extend(item)
	depth := int32(len(path) - 1)
	var b *branch
	for _, prefix := range path[:depth] {
		parent := b
		for b = t.names.at(prefix).branches; b != nil && b.depth != depth; {
			b = b.next
		}
		if b == nil {
			b = t.sprout(parent, prefix, depth)
		}
	}
	b = t.sprout(b, path[depth], depth)
	b.entry = entry
	put(&t.leaves, entry, leaf{branch: b, prefix: b.prefix})
	t.Touch(entry)
}

// sprout adds a branch, which stands last among its siblings until it is ranked.
func (t *trendiness) sprout(parent *branch, prefix slab.Handle, depth int32) *branch {
	b := t.spare
	if b == nil {
		b = &branch{}
	}
	t.spare = b.next
	p := t.names.at(prefix)
	*b = branch{parent: parent, next: p.branches, prefix: prefix, depth: depth}
	p.branches = b
	if parent != nil {
		parent.children.add(b, &t.blocks)
	}
	return b
}

func (t *trendiness) Touch(entry slab.Handle) {
	l := &t.leaves[entry]
	t.clock++
	l.branch.read = t.clock
	l.reads++
	t.addReads(l.prefix, 1)
}

func (t *trendiness) Remove(entry slab.Handle) {
	l := t.leaves[entry]
	t.prune(l.branch)
	t.addReads(l.prefix, -l.reads)
}

// prune takes off a leaf, and the branches that held nothing else.
func (t *trendiness) prune(b *branch) {
	for ; b != nil && len(b.children) == 0; b = b.parent {
		link := &t.names.at(b.prefix).branches
		for *link != b {
			link = &(*link).next
		}
		*link, b.next, t.spare = b.next, t.spare, b
		if b.parent != nil {
			b.parent.children.remove(b, &t.blocks)
		}
	}
}

// addReads changes the totals from a prefix up, ranks their branches anew, and forgets the prefixes left bare.
func (t *trendiness) addReads(h slab.Handle, reads int64) {
	for h != t.names.root {
		p := t.names.at(h)
		p.reads += reads
		for b := p.branches; b != nil; b = b.next {
			least := standing{read: b.read}
			if b.entry == 0 {
				least = b.children[0]
			}
			b.parent.children.place(int(b.position), standing{least.sum + uint64(p.reads), least.read, b})
		}
		parent := p.parent
		if p.branches == nil {
			t.names.prefixes.Delete(h)
		}
		h = parent
	}
}

func (t *trendiness) Evict() slab.Handle {
	least := t.names.at(t.names.root).branches
	for b := least.next; b != nil; b = b.next {
		if cmp.Or(b.leastTrend().Compare(least.leastTrend()), cmp.Compare(b.children[0].read, least.children[0].read)) < 0 {
			least = b
		}
	}
	for least.entry == 0 {
		least = least.children[0].branch
	}
	t.Remove(least.entry)
	return least.entry
}

// leastTrend is for a branch of the empty name.
func (b *branch) leastTrend() Trend { return Trend{b.children[0].sum, uint64(b.depth)} }
