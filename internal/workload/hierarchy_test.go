package workload

import (
	"slices"
	"testing"
)

func TestSiblingsAreThoseOfOneOriginAndDirectory(t *testing.T) {
	for _, h := range []Hierarchy{{50, 1, 0, 4}, {50, 3, 0, 4}, {50, 3, 1, 4}, {101, 2, 3, 2}, {2, 5, MaxDepth, MaxBranching}} {
		for object := range h.Objects {
			var path, otherPath [MaxDepth]uint64
			want := object
			for step := uint64(1); step < h.Objects && want == object; step++ {
				other := (object + step) % h.Objects
				if other%h.Origins == object%h.Origins && slices.Equal(h.Directories(&path, object), h.Directories(&otherPath, other)) {
					want = other
				}
			}
			if got := h.NextSibling(object); got != want {
				t.Errorf("%+v: after %d comes %d, want %d", h, object, got, want)
			}
		}
	}
}

func TestEachConsumerKeepsItsOwnStride(t *testing.T) {
	draws := 0
	next := InStrides(func() Event {
		draws++
		return Event{Consumer: draws % 2, Object: []uint64{8, 2}[draws%2]}
	}, Hierarchy{Objects: 10, Origins: 1, Depth: 1, Branching: 4}, 2, 3)
	var got [2][]uint64
	for range 10 {
		e := next()
		got[e.Consumer] = append(got[e.Consumer], e.Object)
	}
	if !slices.Equal(got[0], []uint64{8, 9, 8, 9, 8}) || !slices.Equal(got[1], []uint64{2, 3, 0, 2, 3}) {
		t.Errorf("got %v", got)
	}
}
