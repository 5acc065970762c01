package model

import "math"

// stays answers what depends on the time since a copy was fetched, rather than
// since it was last asked for: timers and stale reads.
//
// Left alone, a copy stays for the gaps between its hits, and then for one gap
// that ends in eviction. The sum of the former is taken as exponential.
type stays struct {
	cache     Cache
	evictions []eviction
	updates   updates
	// cells divides the time since the fetch up to a limit, by limit.
	cells map[float64][]cell
	// lastGap is scratch: the chance that the last gap is each of evictions.
	lastGap []float64
}

// cell is a stretch of time, and the chance of no update up to its middle.
type cell struct{ from, to, unchanged float64 }

// forever is a multiple of the mean update interval by which a copy is as good as stale.
const forever = 1e9

func newStays(c Cache, evictions []eviction) *stays {
	return &stays{c, evictions, newUpdates(c.Intervals), map[float64][]cell{}, make([]float64, len(evictions))}
}

// expiring gives the shares of hits and of stale reads under a timer. Each miss starts a cycle.
func (s *stays) expiring(rate, held float64) (hit, stale float64) {
	current, outdated, _ := s.follow(rate, held, s.cache.TTL)
	reads := 1 + current + outdated
	return (current + outdated) / reads, outdated / reads
}

// ignored gives the share of stale reads when only eviction ends a stay.
func (s *stays) ignored(rate, held float64) float64 {
	if s.cache.Intervals == nil {
		return 0
	}
	current, _, _ := s.follow(rate, held, forever*s.cache.Intervals.Mean())
	return max(0, held-current*(1-held))
}

// recalled lowers a hit probability for the origin's recalls, and gives their rate.
func (s *stays) recalled(class Class, held, hit float64) (lowered, recalls float64) {
	expiry, unchanged := s.cache.Expiry, 1.0
	if class.Rule == Removed {
		unchanged = s.updates.unchanged(expiry)
	}
	if expiry == 0 || unchanged < negligible {
		return hit, 0
	}
	current, outdated, left := s.follow(class.Rate, held, expiry)
	if left*unchanged < negligible {
		return hit, 0
	}
	if class.Rule == Pushed {
		current += outdated
	}
	lowered = min(hit, current/(1+current))
	return lowered, class.Rate * (1 - lowered) * left * unchanged
}

// follow gives the mean number of reads that a copy answers before and after its first update, up
// to limit, and the chance that it is still there then. held is its chance to outlast one gap.
func (s *stays) follow(rate, held, limit float64) (current, outdated, left float64) {
	// waiting: the time is less than the last gap. lingering: it is more, but within the other gaps.
	waiting, lingering, next := 1.0, 0.0, len(s.evictions)
	linger, evicted := s.weighGaps(rate, held)
	if evicted {
		next = 0
	}
	for _, c := range s.cellsTo(limit) {
		time := waiting * (c.to - c.from)
		if lingering > 0 {
			fading := -math.Expm1(-(c.to - c.from) / linger)
			time += lingering * linger * fading
			lingering *= 1 - fading
		}
		for ; next < len(s.evictions) && s.evictions[next].age <= c.to; next++ {
			chance, rest := s.lastGap[next], c.to-s.evictions[next].age
			fading := -math.Expm1(-rest / linger)
			time += chance * (held*linger*fading - rest)
			lingering += chance * held * (1 - fading)
			if waiting -= chance; next == len(s.evictions)-1 {
				waiting = 0
			}
		}
		current += rate * time * c.unchanged
		outdated += rate * time * (1 - c.unchanged)
		if waiting+lingering < negligible {
			break
		}
	}
	return current, outdated, waiting + lingering
}

// weighGaps fills lastGap, and returns the mean sum of the other gaps if there are any.
func (s *stays) weighGaps(rate, held float64) (linger float64, evicted bool) {
	var total, mean float64
	for i, e := range s.evictions {
		s.lastGap[i] = e.chance * math.Exp(-rate*e.age)
		total += s.lastGap[i]
	}
	if total < negligible || held > 1-negligible || held == 0 {
		return 1, false
	}
	for i, e := range s.evictions {
		s.lastGap[i] /= total
		mean += s.lastGap[i] * e.age
	}
	stay := held / (1 - held) / rate
	return max((stay-mean)/held, negligible*stay), true
}

func (s *stays) cellsTo(limit float64) []cell {
	if s.cells[limit] == nil {
		first := limit
		if s.cache.Intervals != nil {
			first = min(limit, s.cache.Intervals.Mean()) / 200
			if len(s.evictions) > 0 {
				first = min(first, s.evictions[len(s.evictions)/2].age/200)
			}
		}
		for from, to := 0.0, first; from < limit; from, to = to, min(limit, to*(1+ageStep)) {
			s.cells[limit] = append(s.cells[limit], cell{from, to, s.updates.unchanged((from + to) / 2)})
		}
	}
	return s.cells[limit]
}
