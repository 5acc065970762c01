package actors

import "github.com/freshet-ndn/freshet/internal/workload"

// sizes knows how large objects are. A trace gives a size with each read, so it
// is kept only while a read of that object is open, which is when an origin can need it.
type sizes struct {
	drawn workload.Sizes
	open  map[uint64]statedSize
}

type statedSize struct{ size, reads int }

func (s *sizes) of(object uint64) int {
	if len(s.open) > 0 {
		if stated, ok := s.open[object]; ok {
			return stated.size
		}
	}
	return s.drawn.Of(object)
}

func (s *sizes) beginRead(object uint64, size int) {
	s.open[object] = statedSize{size, s.open[object].reads + 1}
}

func (s *sizes) endRead(object uint64) {
	if stated := s.open[object]; stated.reads > 1 {
		s.open[object] = statedSize{stated.size, stated.reads - 1}
	} else {
		delete(s.open, object)
	}
}
