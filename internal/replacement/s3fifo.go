package replacement

import "github.com/freshet-ndn/freshet/internal/slab"

// s3fifo tries newcomers in a small queue, and moves those that are read there, or
// come back soon after it, to a main one (Yang, Zhang, Qiu, Yue and Rashmi, "FIFO
// Queues are All You Need for Cache Eviction", SOSP 2023).
type s3fifo struct {
	segments
	evicted, removed ghosts
	// newcomer is where the announced item will stand.
	newcomer record
}

const (
	// s3MainPercent is the main queue's share of the cache, and the size of the ghost queue.
	s3MainPercent = 90
	// s3ReadsToStay is the hits that move an entry from the small queue to the main one.
	s3ReadsToStay = 2
	s3MaxReads    = 3
)

func newS3FIFO(config Config) Policy {
	return &s3fifo{segments: segments{scale: config.Capacity.scale()}}
}

func (s *s3fifo) Miss(item *Item) {
	s.newcomer = record{key: item.Key, size: item.Size, segment: probation}
	if past, ok := s.removed.take(item.Key); ok {
		// But for the update, this read would have been a hit.
		s.newcomer.segment, s.newcomer.reads = past.segment, min(past.reads+1, s3MaxReads)
	} else if _, ok := s.evicted.take(item.Key); ok {
		s.newcomer.segment = protected
	}
}

func (s *s3fifo) Insert(entry slab.Handle, _ *Item) { s.add(entry, s.newcomer) }
func (s *s3fifo) Remove(entry slab.Handle)          { s.removed.add(s.take(entry), s.peak) }

func (s *s3fifo) Touch(entry slab.Handle) {
	r := &s.records[entry]
	r.reads = min(r.reads+1, s3MaxReads)
}

func (s *s3fifo) Evict() slab.Handle {
	if !s.exceeds(s.loads[protected], s3MainPercent) {
		if victim := s.evictSmall(); victim != 0 {
			return victim
		}
	}
	return s.evictMain()
}

// evictSmall returns zero if every entry of the small queue earned the main one.
func (s *s3fifo) evictSmall() slab.Handle {
	for h := s.oldest(probation); h != 0; h = s.oldest(probation) {
		if s.records[h].reads < s3ReadsToStay {
			s.evicted.add(s.take(h), s.peak)
			for s.exceeds(s.evicted.load, s3MainPercent) {
				s.evicted.dropOldest()
			}
			return h
		}
		s.records[h].reads = 0
		s.move(h, protected)
	}
	return 0
}

func (s *s3fifo) evictMain() slab.Handle {
	for {
		h := s.oldest(protected)
		if s.records[h].reads == 0 {
			s.take(h)
			return h
		}
		s.records[h].reads--
		s.queues[protected].Renew(h)
	}
}
