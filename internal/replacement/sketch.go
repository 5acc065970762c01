package replacement

import "math"

// sketch estimates how often keys were read of late, and never too low. It is a counting
// Bloom filter that raises only a key's least counters, and halves them all after each sample.
type sketch struct {
	// counters has a power of two for its length.
	counters []uint8
	added    int
}

const (
	// samplePerEntry is the reads in a sample, and the fewest counters, for each entry of the cache.
	samplePerEntry = 32
	// minSketchEntries gives the smallest caches a sample worth judging by.
	minSketchEntries = 8
	sketchProbes     = 4
)

// add counts a read, given the most entries that the cache has held.
func (s *sketch) add(key uint64, peak int) {
	sample := samplePerEntry * max(peak, minSketchEntries)
	if s.counters == nil {
		s.counters = make([]uint8, samplePerEntry*minSketchEntries)
	}
	for len(s.counters) < sample {
		// A key's counters are now in one half or the other, so its estimate stays.
		s.counters = append(s.counters, s.counters...)
	}
	places := s.places(key)
	if least := s.least(&places); least < math.MaxUint8 {
		for _, i := range places {
			s.counters[i] = max(s.counters[i], least+1)
		}
	}
	if s.added++; s.added >= sample {
		s.added /= 2
		for i := range s.counters {
			s.counters[i] /= 2
		}
	}
}

func (s *sketch) estimate(key uint64) uint8 {
	places := s.places(key)
	return s.least(&places)
}

func (s *sketch) places(key uint64) (places [sketchProbes]uint64) {
	hash := mix(key)
	stride := hash>>32 | 1
	for i := range places {
		places[i] = hash & uint64(len(s.counters)-1)
		hash += stride
	}
	return places
}

func (s *sketch) least(places *[sketchProbes]uint64) uint8 {
	least := uint8(math.MaxUint8)
	for _, i := range places {
		least = min(least, s.counters[i])
	}
	return least
}
