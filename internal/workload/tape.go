package workload

import (
	"math"
	"math/rand/v2"
	"sort"
)

const (
	tapeLength = 1 << 16
	// rareShare is the share of intervals, the longest, that are not on the tape.
	rareShare = 1.0 / (1 << 12)
	// maxTapeBlock, in microseconds, is over 2,000 years.
	maxTapeBlock = 1 << 56
)

// tape crosses thousands of updates in one step, and leaves the tail whole.
//
// A renewal process is a geometric number of common intervals, then a rare long
// one, and so on. The tape is a loop of the common ones: evenly spaced quantiles,
// shuffled. A run of them is a stretch of the loop from a random place, so its
// length is a difference of two sums. Each rare interval is drawn afresh.
type tape struct {
	law heavyLaw
	// sums[k] is the length of the first k intervals, in microseconds.
	sums []int64
}

func newTape(seed uint64, law heavyLaw) *tape {
	t := &tape{law: law, sums: make([]int64, tapeLength+1)}
	for k, quantile := range rand.New(&splitmix{state: seed}).Perm(tapeLength) {
		share := rareShare + float64((1-rareShare)*(float64(quantile)+0.5)/tapeLength)
		t.sums[k+1] = t.sums[k] + wholeInterval(law.exceededBy(share))
	}
	return t
}

// span is the length of count intervals from the one at place.
func (t *tape) span(place, count int) int64 {
	if end := place + count; end > tapeLength {
		return t.sums[tapeLength] - t.sums[place] + t.sums[end-tapeLength]
	}
	return t.sums[place+count] - t.sums[place]
}

// drawRun draws a stretch of the tape, and the rare interval that follows it.
func (t *tape) drawRun(r *rand.Rand) (place, count int, rare int64) {
	count = int(min(r.ExpFloat64()/-math.Log1p(-rareShare), tapeLength))
	// The least share is one at which every law's inverse is finite.
	return r.IntN(tapeLength), count, wholeInterval(t.law.exceededBy(max(rareShare*r.Float64(), 1e-16)))
}

// around returns the updates on either side of now, given one at first <= now.
func (t *tape) around(r *rand.Rand, first, now int64) (last, next int64) {
	for {
		place, count, rare := t.drawRun(r)
		end := first + t.span(place, count)
		if end > now {
			k := sort.Search(count, func(k int) bool { return first+t.span(place, k+1) > now })
			return first + t.span(place, k), first + t.span(place, k+1)
		}
		if first = end + rare; first > now {
			return end, first
		}
	}
}

// playAround is At for a distribution with a tape. It looks no further than the horizon.
func (u *Updates) playAround(object int, t int64) (last, next int64) {
	offset := u.blockOffset(object)
	home := offset + floorTo(t-offset, u.block)
	last, next = -horizon, u.firstFrom(object, home)
	if next <= t {
		last, next = u.tape.around(u.rng, next, t)
	} else {
		for end := home; end > -horizon; end -= u.block {
			if first := u.firstFrom(object, end-u.block); first < end {
				last, _ = u.tape.around(u.rng, first, end-1)
				break
			}
		}
	}
	for end := home + u.block; next >= end && end < horizon; end += u.block {
		next = u.firstFrom(object, end)
	}
	return last, next
}
