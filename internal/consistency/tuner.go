package consistency

import (
	"math"
	"slices"
	"time"
)

// Auto, as a number of objects to push, has the origin choose and revise the number.
const Auto = -1

// MaxCacheLevels bounds the depth of the tree of caches that an origin reckons with.
const MaxCacheLevels = 8

const (
	firstChoice = 32
	// minTunedEpoch is the fewest reads on which the number is revised.
	minTunedEpoch = 1000
	// A band holds one object, and one more for every bandDivisor ranks before it.
	bandDivisor = 12
	// maxStep is the factor by which one revision may change the number.
	maxStep = 2
	// negligibleGain is the share of the hits that is not worth more pushes.
	negligibleGain = 0.002
	// If even the least popular pushed object misses less often than rareMiss,
	// that shows only that there is room, so a margin more is assumed.
	// The margin doubles while that lasts, since a cache about to fill is easily overshot.
	rareMiss             = 0.02
	minMargin, maxMargin = 1.0 / 32, 0.5
	// capacityGain is the weight of one epoch's estimate of the capacity.
	capacityGain = 0.25
)

// tuner chooses how many objects to push from what an origin sees. It is told no
// cache size: a pushed object misses only when evicted, so those misses show
// how much room the caches have for this origin.
//
// Reads are credited to the rank that their object had before they came. A band's
// rate is thus free of the luck that won its objects their ranks, and allows for
// a ranking that lags behind a shift in popularity.
type tuner struct {
	forecast forecast
	// capacity is in objects a cache, and zero until the first estimate.
	capacity, margin float64

	now, epochStart time.Duration
	// tracked is how many objects routers hold.
	tracked  int
	meters   []bandMeter
	unranked meter
	// writes counts only those of tracked objects, since a simulator skips the others.
	writes meter
	// evictedReads is this epoch's misses on pushed objects that had been cached.
	evictedReads float64
}

// meter measures a rate, with a memory that fades.
type meter struct{ events, seconds float64 }

func (m *meter) rate() float64 {
	if m.seconds == 0 {
		return 0
	}
	return m.events / m.seconds
}

func (m *meter) fade() { m.events, m.seconds = m.events*decay, m.seconds*decay }

type bandMeter struct {
	reads meter
	// pushedReads is this epoch's reads of pushed objects that had been cached.
	pushedReads float64
}

func (t *tuner) advance(now time.Duration) {
	if now > t.now {
		t.writes.seconds += float64(t.tracked) * (now - t.now).Seconds()
		t.now = now
	}
}

// count adds reads of a candidate, which is nil if there was no room for it.
func (t *tuner) count(c *candidate, reads uint32, missed bool) {
	if c == nil || c.band == 0 {
		t.unranked.events += float64(reads)
		return
	}
	m := &t.meters[c.band-1]
	m.reads.events += float64(reads)
	if c.popular && (c.cached || !missed) {
		m.pushedReads += float64(reads)
		if missed {
			t.evictedReads++
		}
	}
	c.cached = c.popular
}

// revise ends an epoch in which so many objects were pushed, and returns the number for the next.
func (t *tuner) revise(pushed int) int {
	f, span := &t.forecast, (t.now - t.epochStart).Seconds()
	t.unranked.seconds += span
	f.unranked, f.updates = t.unranked.rate(), t.writes.rate()
	for i := range f.bands {
		reads := &t.meters[i].reads
		reads.seconds += span * float64(f.bands[i].objects)
		f.bands[i].rate = reads.rate()
	}
	t.estimateCapacity(pushed)

	for i := range t.meters {
		t.meters[i].reads.fade()
		t.meters[i].pushedReads = 0
	}
	t.unranked.fade()
	t.writes.fade()
	t.epochStart, t.evictedReads = t.now, 0
	if t.capacity == 0 {
		return pushed
	}
	return t.fewestNearBest(pushed)
}

// estimateCapacity finds the capacity at which the forecast gives this epoch's misses on pushed objects.
func (t *tuner) estimateCapacity(pushed int) {
	if !slices.ContainsFunc(t.meters, func(m bandMeter) bool { return m.pushedReads > 0 }) {
		return
	}
	var lastMiss float64
	capacity := largestCapacity(func(capacity float64) bool {
		var misses float64
		for _, c := range t.forecast.solve(pushed, capacity) {
			if reads := t.meters[c.band].pushedReads; c.pushed && reads > 0 && c.rate > 0 {
				misses, lastMiss = misses+reads*c.miss, c.miss
			}
		}
		// Half a miss keeps the estimate finite in an epoch that had none.
		return misses >= max(t.evictedReads, 0.5)
	})
	switch {
	case t.evictedReads == 0 || lastMiss < rareMiss:
		t.capacity, t.margin = max(t.capacity, (1+t.margin)*capacity), min(2*t.margin, maxMargin)
	case t.capacity == 0:
		t.capacity = capacity
	default:
		t.capacity, t.margin = t.capacity+capacityGain*(capacity-t.capacity), minMargin
	}
}

// largestCapacity finds where a condition that holds for small capacities ends.
func largestCapacity(holds func(capacity float64) bool) float64 {
	low, high := 0.1, 1e9
	for high > low*1.005 {
		if middle := math.Sqrt(low * high); holds(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// fewestNearBest tries the borders of the bands within a step of the present number.
// It pushes at least one object, or it would learn nothing more of the capacity.
func (t *tuner) fewestNearBest(pushed int) int {
	var (
		numbers []int
		hits    []float64
		border  int
	)
	for i, b := range t.forecast.bands {
		border += b.objects
		if isLast := i == len(t.forecast.bands)-1; border <= pushed*maxStep && (border >= pushed/maxStep || isLast) {
			numbers, hits = append(numbers, border), append(hits, t.forecast.hits(border, t.capacity))
		}
	}
	if len(numbers) == 0 {
		return pushed
	}
	enough := slices.Max(hits) * (1 - negligibleGain)
	return numbers[slices.IndexFunc(hits, func(h float64) bool { return h >= enough })]
}

// unrank empties the bands, which rank then fills.
func (t *tuner) unrank() { t.forecast.bands = t.forecast.bands[:0] }

// rank puts the object with the next rank, counted from zero, in its band.
func (t *tuner) rank(c *candidate, rank int) {
	bands := t.forecast.bands
	if last := len(bands) - 1; last < 0 || bands[last].objects > (rank-bands[last].objects)/bandDivisor {
		if bands = append(bands, band{}); len(bands) > len(t.meters) {
			t.meters = append(t.meters, bandMeter{})
		}
	}
	bands[len(bands)-1].objects++
	t.forecast.bands, c.band, c.cached = bands, uint16(len(bands)), c.cached && c.popular
}
