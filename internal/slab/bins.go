// Package slab holds the containers that the core's tables are made of. They
// address entries by small integers and reuse their memory, so a table that has
// reached its working size allocates nothing. Their owners set the caps.
package slab

import "slices"

// Handle names an entry for as long as it is in its table. Zero is no entry.
// Handles are dense, and depend only on the order of insertions and deletions.
type Handle int32

// Bins files values by hash, for an owner that can tell those of one bin apart,
// as by the message that each retains. The zero value is empty.
type Bins[V any] struct {
	// cells is probed linearly. With the hash in the cell, a miss touches no slot.
	cells []cell
	slots []slot[V]
	free  Handle
	size  int32
}

// cell holds a bin's newest entry, or zero.
type cell struct {
	hash   uint32
	newest Handle
}

type slot[V any] struct {
	hash uint32
	// older chains a bin's entries, or the free slots.
	older Handle
	value V
}

// Reserve makes room for so many entries at once, where growing by steps would leave several times as much garbage.
func (b *Bins[V]) Reserve(entries int) {
	if entries >= cap(b.slots) {
		b.slots = append(make([]slot[V], 0, entries+1), b.slots...) // unlike slices.Grow, this leaves the new pages untouched
	}
}

// Len is the number of entries.
func (b *Bins[V]) Len() int { return int(b.size) }

// At is an entry's value. The pointer lasts until the next Insert.
func (b *Bins[V]) At(h Handle) *V { return &b.slots[h].value }

// Newest returns the newest entry in a hash's bin, or zero.
func (b *Bins[V]) Newest(hash uint64) Handle {
	if b.size == 0 {
		return 0
	}
	return probe(b.cells, uint32(hash)).newest
}

// Older returns the next older entry in the same bin, or zero.
func (b *Bins[V]) Older(h Handle) Handle { return b.slots[h].older }

// probe returns the cell that has a hash, or the empty one where it would go.
func probe(cells []cell, hash uint32) *cell {
	for i := int(hash); ; i++ {
		if c := &cells[i&(len(cells)-1)]; c.newest == 0 || c.hash == hash {
			return c
		}
	}
}

// Insert adds an entry, under the handle last freed if there is one. Its value is as the slot's last entry left it, so that
// slices in it can be reused: the caller resets the rest.
func (b *Bins[V]) Insert(hash uint64) Handle {
	if b.free == 0 {
		b.grow()
	}
	h := b.free
	s, c := &b.slots[h], probe(b.cells, uint32(hash))
	b.free = s.older
	s.hash, s.older = uint32(hash), c.newest
	c.hash, c.newest = uint32(hash), h
	b.size++
	return h
}

// Probing is slow mostly where the processor cannot guess its course. A small table can afford to make that rare.
const (
	smallTable                      = 1 << 7
	minCells                        = 64
	cellsPerSlot, smallCellsPerSlot = 2, 8
)

// grow adds a free slot to a table that has none.
func (b *Bins[V]) grow() {
	b.free = Handle(max(len(b.slots), 1))
	b.slots = extend(b.slots, b.free)
	if len(b.cells) >= max(cellsPerSlot*int(b.free), smallCellsPerSlot*min(int(b.free), smallTable)) {
		return
	}
	old := b.cells
	b.cells = make([]cell, max(2*len(old), minCells))
	for _, c := range old {
		if c.newest != 0 {
			*probe(b.cells, c.hash) = c
		}
	}
}

// Delete removes an entry.
func (b *Bins[V]) Delete(h Handle) {
	s := &b.slots[h]
	older := s.older
	s.older, b.free = b.free, h
	b.size--
	cells, hole := b.cells, int(s.hash)
	mask := len(cells) - 1
	for cells[hole&mask].hash != s.hash {
		hole++
	}
	if link := &cells[hole&mask].newest; *link != h || older != 0 {
		for *link != h {
			link = &b.slots[*link].older
		}
		*link = older
		return
	}
	// Later cells move back if they may, so that no probe stops short of them.
	for i := hole + 1; cells[i&mask].newest != 0; i++ {
		if c := cells[i&mask]; (i-int(c.hash))&mask >= i-hole {
			cells[hole&mask], hole = c, i
		}
	}
	cells[hole&mask].newest = 0
}

// Handles lists every entry, in ascending order.
func (b *Bins[V]) Handles() []Handle {
	handles := make([]Handle, 0, b.size)
	for _, c := range b.cells {
		for h := c.newest; h != 0; h = b.Older(h) {
			handles = append(handles, h)
		}
	}
	slices.Sort(handles)
	return handles
}

// extend makes h a valid index of s.
func extend[T any](s []T, h Handle) []T {
	var zero T
	for int(h) >= len(s) {
		s = append(s, zero)
	}
	return s
}

// Append lengthens a slice by an element that the caller must fill in whole. That
// is faster than the built-in, which would build a large element elsewhere and copy it.
func Append[T any](s *[]T) *T {
	n := len(*s)
	if n == cap(*s) {
		*s = append(*s, *new(T))
	}
	*s = (*s)[:n+1]
	return &(*s)[n]
}
