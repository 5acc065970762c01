package router

import "github.com/freshet-ndn/freshet/internal/ndn"

// lowFaces is how many faces a faceMap finds without hashing.
const lowFaces = 1 << 10

// faceMap holds a record for some faces. Every packet looks one up, and most faces
// have small numbers, so those index a slice. The zero value is empty.
type faceMap[V any] struct {
	low  []*V
	high map[ndn.FaceID]*V
}

// find returns a face's record, or nil.
func (m *faceMap[V]) find(face ndn.FaceID) *V {
	if uint64(face) < uint64(len(m.low)) {
		return m.low[face]
	}
	return m.high[face]
}

// ensure returns a face's record, which is zero if it had none.
func (m *faceMap[V]) ensure(face ndn.FaceID) *V {
	record := m.find(face)
	if record != nil {
		return record
	}
	record = new(V)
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
	return record
}

func (m *faceMap[V]) remove(face ndn.FaceID) {
	if uint64(face) < uint64(len(m.low)) {
		m.low[face] = nil
	} else {
		delete(m.high, face)
	}
}
