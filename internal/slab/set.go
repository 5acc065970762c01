package slab

import "hash/maphash"

// setSeed keeps a peer from choosing numbers that collide. No answer of a Set depends on it.
var setSeed = maphash.MakeSeed()

// Set holds numbers, in half the memory of a map. The zero value is empty.
type Set struct {
	// cells is at most half full. Zero marks an empty cell, so that number is kept apart.
	cells   []uint64
	filled  int
	hasZero bool
}

// Len is how many numbers the set holds.
func (s *Set) Len() int {
	if s.hasZero {
		return s.filled + 1
	}
	return s.filled
}

// Has reports whether n is in the set.
func (s *Set) Has(n uint64) bool {
	if n == 0 {
		return s.hasZero
	}
	return s.filled > 0 && *s.cell(n) == n
}

// Add puts n in the set.
func (s *Set) Add(n uint64) {
	if n == 0 {
		s.hasZero = true
		return
	}
	if 2*s.filled >= len(s.cells) {
		s.grow()
	}
	if cell := s.cell(n); *cell == 0 {
		*cell = n
		s.filled++
	}
}

// Clear empties the set, and keeps its memory.
func (s *Set) Clear() {
	clear(s.cells)
	s.filled, s.hasZero = 0, false
}

// cell returns where n is, or would go.
func (s *Set) cell(n uint64) *uint64 {
	for i := maphash.Comparable(setSeed, n); ; i++ {
		if cell := &s.cells[i&uint64(len(s.cells)-1)]; *cell == n || *cell == 0 {
			return cell
		}
	}
}

func (s *Set) grow() {
	old := s.cells
	s.cells = make([]uint64, max(2*len(old), 8))
	for _, n := range old {
		if n != 0 {
			*s.cell(n) = n
		}
	}
}
