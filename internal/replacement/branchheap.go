package replacement

import (
	"math"
	"math/bits"
)

// standing ranks a branch by its least trendy entry.
type standing struct {
	// sum adds up the totals from the branch's prefix down to that entry.
	sum uint64
	// read is when that entry was last read.
	read   uint64
	branch *branch
}

func (a standing) below(b standing) bool { return a.sum < b.sum || a.sum == b.sum && a.read < b.read }

// branchHeap is a branch's children, the least first. Its capacity is a power of two, or zero if it is empty.
type branchHeap []standing

// heapArity keeps a heap of many siblings shallow, as each level is a miss in the processor's cache.
const heapArity = 4

func (h *branchHeap) add(b *branch, blocks *blockPool) {
	if len(*h) == cap(*h) {
		*h = blocks.move(*h, max(2*cap(*h), 1))
	}
	b.position = int32(len(*h))
	*h = append(*h, standing{sum: math.MaxUint64, branch: b})
}

func (h *branchHeap) remove(b *branch, blocks *blockPool) {
	last := len(*h) - 1
	moved := (*h)[last]
	if *h = (*h)[:last]; moved.branch != b {
		h.place(int(b.position), moved)
	}
	if last == 0 {
		blocks.release(*h)
		*h = nil
	} else if last <= cap(*h)/4 {
		*h = blocks.move(*h, cap(*h)/2)
	}
}

// place fills the hole at i with x, moving it up or down to where it belongs.
func (h branchHeap) place(i int, x standing) {
	for ; i > 0 && x.below(h[(i-1)/heapArity]); i = (i - 1) / heapArity {
		h.fill(i, h[(i-1)/heapArity])
	}
	for first := heapArity*i + 1; first < len(h); first = heapArity*i + 1 {
		least := first
		for child := first + 1; child < min(first+heapArity, len(h)); child++ {
			if h[child].below(h[least]) {
				least = child
			}
		}
		if !h[least].below(x) {
			break
		}
		h.fill(i, h[least])
		i = least
	}
	h.fill(i, x)
}

func (h branchHeap) fill(i int, x standing) { h[i], x.branch.position = x, int32(i) }

// blockPool keeps unused heaps by the logarithm of their capacity. If branches kept their
// own, each would in time be as large as the largest.
type blockPool [32][]branchHeap

// move copies a heap to a block of another capacity.
func (p *blockPool) move(h branchHeap, capacity int) branchHeap {
	var block branchHeap
	if unused := &p[bits.TrailingZeros(uint(capacity))]; len(*unused) > 0 {
		block, *unused = (*unused)[len(*unused)-1], (*unused)[:len(*unused)-1]
	} else {
		block = make(branchHeap, 0, capacity)
	}
	block = append(block, h...)
	p.release(h)
	return block
}

func (p *blockPool) release(h branchHeap) {
	if cap(h) > 0 {
		unused := &p[bits.TrailingZeros(uint(cap(h)))]
		*unused = append(*unused, h[:0])
	}
}
