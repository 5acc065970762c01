package consistency

// recentSet holds numbers that are added in rising order and mostly soon removed,
// so that one word nearly always has them all. The zero value is empty.
type recentSet struct {
	// window has bit i set if newest-i is in the set.
	newest, window uint64
	older          map[uint64]bool
}

const windowSize = 64

func (s *recentSet) has(n uint64) bool {
	if age := s.newest - n; age < windowSize {
		return s.window>>age&1 != 0
	}
	return s.older[n]
}

// add takes a number above all earlier ones.
func (s *recentSet) add(n uint64) {
	for ; s.window != 0 && s.newest < n; s.newest++ {
		if s.window>>(windowSize-1) != 0 {
			if s.older == nil {
				s.older = map[uint64]bool{}
			}
			s.older[s.newest-(windowSize-1)] = true
		}
		s.window <<= 1
	}
	s.newest, s.window = n, s.window|1
}

func (s *recentSet) remove(n uint64) {
	if age := s.newest - n; age < windowSize {
		s.window &^= 1 << age
	} else {
		delete(s.older, n)
	}
}
