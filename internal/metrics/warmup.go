package metrics

import (
	"fmt"
	"math"
)

// Warmup is the verdict on a run's warm-up.
type Warmup struct {
	TooShort bool
	// Evidence says why, as a clause for people. It is empty unless TooShort.
	Evidence string
}

const (
	// The counted reads are cut into batches. The first tenth is compared with the second half.
	batchCount   = 40
	earlyBatches = batchCount / 10
	lateBatches  = batchCount / 2
	// sigmas is high because a sweep judges thousands of runs, and a false alarm teaches people to ignore true ones.
	sigmas = 5
	// leastBias is the error in the hit ratio that is worth a warning.
	leastBias = 0.005
	// filled is the share of their final copies that caches must hold when counting begins.
	filled = 0.8
)

// Settling gathers the signs of a short warm-up, in constant memory.
type Settling struct {
	// Requests is how many reads the run counts.
	Requests int64
	// Steady says that the scenario does not itself change over time, so that a drift must come from the cold start.
	Steady bool

	batches [batchCount]hitCount
}

type hitCount struct{ requests, hits uint64 }

func (c *hitCount) add(hit bool) {
	if c.requests++; hit {
		c.hits++
	}
}

func (c hitCount) ratio() float64 { return Quotient(float64(c.hits), float64(c.requests)) }

func pooled(counts []hitCount) (sum hitCount) {
	for _, c := range counts {
		sum.requests, sum.hits = sum.requests+c.requests, sum.hits+c.hits
	}
	return sum
}

// Read notes the end of a counted read. They are numbered from 0, as they began.
func (s *Settling) Read(number int64, hit bool) { s.batches[number*batchCount/s.Requests].add(hit) }

// Verdict judges the warm-up, given the copies in all caches when counting began and when it ended.
func (s *Settling) Verdict(copiesBefore, copiesAfter int) Warmup {
	// Each copy that was missing cost about one miss.
	missing, after := float64(copiesAfter-copiesBefore), float64(copiesAfter)
	if missing > max((1-filled)*after, sigmas*math.Sqrt(after), leastBias*float64(s.Requests)) {
		return Warmup{true, fmt.Sprintf("caches held %d copies when counting began, and %d at the end", copiesBefore, copiesAfter)}
	}
	if early, late, drifts := s.drift(); s.Steady && drifts {
		return Warmup{true, fmt.Sprintf("the hit ratio was %.3f in the first tenth of the counted reads, and %.3f in the second half", early, late)}
	}
	return Warmup{}
}

// drift takes its noise from the late batches' spread, as reads that follow one
// another are not independent; but never less than if they were.
func (s *Settling) drift() (early, late float64, drifts bool) {
	if s.Requests < batchCount {
		return 0, 0, false
	}
	settled := s.batches[batchCount-lateBatches:]
	early, late = pooled(s.batches[:earlyBatches]).ratio(), pooled(settled).ratio()
	whole, variance := pooled(s.batches[:]).ratio(), 0.0
	for _, b := range settled {
		variance += (b.ratio() - late) * (b.ratio() - late) / (lateBatches - 1)
	}
	variance = max(variance, whole*(1-whole)*batchCount/float64(s.Requests))
	noise := math.Sqrt(variance/earlyBatches + variance/lateBatches)
	return early, late, math.Abs(early-late) > sigmas*noise && math.Abs(whole-late) > leastBias
}
