package replacement

import "github.com/freshet-ndn/freshet/internal/slab"

// ranking is a heap of entries by score. Of two with one score, the one set earlier is lower.
type ranking struct {
	heap     []rank
	position []int32
	clock    uint64
}

type rank struct {
	score int64
	set   uint64
	entry slab.Handle
}

func (a rank) below(b rank) bool { return a.score < b.score || a.score == b.score && a.set < b.set }

func (r *ranking) score(h slab.Handle) int64 { return r.heap[r.position[h]].score }

func (r *ranking) add(h slab.Handle, score int64) {
	put(&r.position, h, int32(len(r.heap)))
	r.heap = append(r.heap, rank{})
	r.set(h, score)
}

func (r *ranking) set(h slab.Handle, score int64) {
	r.clock++
	r.place(int(r.position[h]), rank{score, r.clock, h})
}

func (r *ranking) remove(h slab.Handle) {
	i, last := int(r.position[h]), len(r.heap)-1
	moved := r.heap[last]
	if r.heap = r.heap[:last]; i < last {
		r.place(i, moved)
	}
}

func (r *ranking) takeLowest() slab.Handle {
	h := r.heap[0].entry
	r.remove(h)
	return h
}

// place fills the hole at i with x, moving it up or down to where it belongs.
func (r *ranking) place(i int, x rank) {
	for ; i > 0 && x.below(r.heap[(i-1)/2]); i = (i - 1) / 2 {
		r.fill(i, r.heap[(i-1)/2])
	}
	for child := 2*i + 1; child < len(r.heap); i, child = child, 2*child+1 {
		if child+1 < len(r.heap) && r.heap[child+1].below(r.heap[child]) {
			child++
		}
		if x.below(r.heap[child]) {
			break
		}
		r.fill(i, r.heap[child])
	}
	r.fill(i, x)
}

func (r *ranking) fill(i int, x rank) { r.heap[i], r.position[x.entry] = x, int32(i) }
