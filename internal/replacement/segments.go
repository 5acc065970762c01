package replacement

import "github.com/freshet-ndn/freshet/internal/slab"

// segment names one of a policy's queues.
type segment uint8

const (
	// probation holds objects yet to prove themselves: S3-FIFO's small queue, ARC's T1.
	probation segment = iota
	// protected holds those that have: S3-FIFO's main queue, ARC's T2.
	protected
	// window holds TinyLFU's newcomers.
	window
)

// segments keeps each of a cache's entries in one of a few queues, and weighs the queues.
type segments struct {
	scale
	records []record
	queues  [window + 1]slab.Queue
	loads   [window + 1]load
	// peak is the most entries ever held.
	peak int
}

func (s *segments) isEmpty(in segment) bool       { return s.loads[in].objects == 0 }
func (s *segments) oldest(in segment) slab.Handle { return s.queues[in].Oldest() }

// add makes a new entry the newest of r's segment.
func (s *segments) add(h slab.Handle, r record) {
	put(&s.records, h, r)
	s.link(h, r.segment)
	s.peak = max(s.peak, s.loads[probation].objects+s.loads[protected].objects+s.loads[window].objects)
}

// move makes an entry the newest of a segment.
func (s *segments) move(h slab.Handle, to segment) {
	s.take(h)
	s.link(h, to)
}

func (s *segments) link(h slab.Handle, to segment) {
	r := &s.records[h]
	r.segment = to
	s.queues[to].Push(h)
	s.loads[to] = s.loads[to].plus(one(r.size))
}

func (s *segments) take(h slab.Handle) record {
	r := s.records[h]
	s.queues[r.segment].Remove(h)
	s.loads[r.segment] = s.loads[r.segment].minus(one(r.size))
	return r
}

func (s *segments) Resize(entry slab.Handle, size int) {
	r := &s.records[entry]
	s.loads[r.segment].bytes += int64(size - r.size)
	r.size = size
}

// protect makes an entry the newest of the protected, and puts those that then
// exceed the segment's percentage of the cache back on probation.
func (s *segments) protect(h slab.Handle, percent float64) {
	s.move(h, protected)
	for s.exceeds(s.loads[protected], percent) {
		s.move(s.oldest(protected), probation)
	}
}

// weakest is the oldest entry on probation, or else the oldest protected one, or zero.
func (s *segments) weakest() slab.Handle {
	if s.isEmpty(probation) {
		return s.oldest(protected)
	}
	return s.oldest(probation)
}
