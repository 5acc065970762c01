package slab

import "github.com/freshet-ndn/freshet/internal/ndn"

// lowFaces is how many faces a ByFace finds without hashing.
const lowFaces = 1 << 10

// ByFace holds a record for some faces. Every packet looks one up, and most faces
// have small numbers, so those index a slice. The zero value is empty.
type ByFace[V any] struct {
	low  []*V
	high map[ndn.FaceID]*V
	size int
}

// Len is how many faces have a record.
func (m *ByFace[V]) Len() int { return m.size }

// Find returns a face's record, or nil.
func (m *ByFace[V]) Find(face ndn.FaceID) *V {
	if uint64(face) < uint64(len(m.low)) {
		return m.low[face]
	}
	return m.high[face]
}

// Ensure returns a face's record, which is zero if it had none.
func (m *ByFace[V]) Ensure(face ndn.FaceID) *V {
	record := m.Find(face)
	if record == nil {
		record = new(V)
		m.Add(face, record)
	}
	return record
}

// Add gives a record to a face that has none.
func (m *ByFace[V]) Add(face ndn.FaceID, record *V) {
	m.size++
	switch {
	case face < lowFaces:
		for int(face) >= len(m.low) {
			m.low = append(m.low, nil)
		}
		m.low[face] = record
	case m.high == nil:
		m.high = map[ndn.FaceID]*V{face: record}
	default:
		m.high[face] = record
	}
}

// Remove forgets a face's record, if it has one.
func (m *ByFace[V]) Remove(face ndn.FaceID) {
	if m.Find(face) == nil {
		return
	}
	if m.size--; uint64(face) < uint64(len(m.low)) {
		m.low[face] = nil
	} else {
		delete(m.high, face)
	}
}
