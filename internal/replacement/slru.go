package replacement

import "github.com/freshet-ndn/freshet/internal/slab"

// slru is segmented LRU (Karedla, Love and Wherry, "Caching Strategies to Improve Disk
// System Performance", IEEE Computer, 1994). A second read protects an entry from
// those read only once, also if it was invalidated in between.
type slru struct {
	segments
	removed ghosts
}

const slruProtectedPercent = 80

func newSLRU(config Config) Policy { return &slru{segments: segments{scale: config.Capacity.scale()}} }

func (s *slru) Miss(*Item) {}

func (s *slru) Insert(entry slab.Handle, item *Item) {
	s.add(entry, record{key: item.Key, size: item.Size, segment: probation})
	if _, returned := s.removed.take(item.Key); returned {
		s.Touch(entry)
	}
}

func (s *slru) Touch(entry slab.Handle)  { s.protect(entry, slruProtectedPercent) }
func (s *slru) Remove(entry slab.Handle) { s.removed.add(s.take(entry), s.peak) }

func (s *slru) Evict() slab.Handle {
	victim := s.weakest()
	s.take(victim)
	return victim
}
