package replacement

import "github.com/freshet-ndn/freshet/internal/slab"

// sieve sweeps a hand from old entries to new, sparing in place those read since it
// last passed (Zhang, Yang, Yue, Vigfusson and Rashmi, "SIEVE is Simpler than LRU", NSDI 2024).
type sieve struct {
	oblivious
	queue   slab.Queue
	visited []bool
	// hand is the next entry to look at. Zero means the oldest.
	hand slab.Handle
}

func newSieve(Config) Policy { return &sieve{} }

func (s *sieve) Insert(entry slab.Handle, _ *Item) {
	put(&s.visited, entry, false)
	s.queue.Push(entry)
}

func (s *sieve) Touch(entry slab.Handle) { s.visited[entry] = true }

func (s *sieve) Evict() slab.Handle {
	for {
		if s.hand == 0 {
			s.hand = s.queue.Oldest()
		}
		h := s.hand
		if !s.visited[h] {
			s.Remove(h)
			return h
		}
		s.visited[h], s.hand = false, s.queue.Newer(h)
	}
}

func (s *sieve) Remove(entry slab.Handle) {
	if s.hand == entry {
		s.hand = s.queue.Newer(entry)
	}
	s.queue.Remove(entry)
}
