package workload

import (
	"math/rand/v2"
	"slices"
	"sort"
	"time"
)

// Sample is a set of measured intervals. It is immutable.
type Sample struct {
	sorted []float64 // in microseconds
	// from[k] is the sum of sorted[k:].
	from []float64
}

// newSample keeps its argument, which must not be empty.
func newSample(microseconds []float64) *Sample {
	slices.Sort(microseconds)
	s := &Sample{sorted: microseconds, from: make([]float64, len(microseconds)+1)}
	for k, x := range slices.Backward(s.sorted) {
		s.from[k] = s.from[k+1] + x
	}
	return s
}

// Mean is the mean of the intervals as they were measured.
func (s *Sample) Mean() time.Duration { return time.Duration(s.mean()*float64(time.Microsecond) + 0.5) }

func (s *Sample) mean() float64 { return s.from[0] / float64(len(s.sorted)) }

// holding finds the interval that an instant falls in, were they laid end to end from the longest.
func (s *Sample) holding(instant float64) int {
	return sort.Search(len(s.sorted), func(k int) bool { return s.from[k+1] <= instant })
}

// measured draws each of a sample's intervals, times scale, with the same chance.
type measured struct {
	sample *Sample
	scale  float64
}

func (m measured) mean() float64 { return m.scale * m.sample.mean() }

// longer counts the intervals that exceed t.
func (m measured) longer(t float64) int {
	sorted := m.sample.sorted
	return len(sorted) - sort.Search(len(sorted), func(k int) bool { return sorted[k]*m.scale > t })
}

func (m measured) survival(t float64) float64 {
	return float64(m.longer(t)) / float64(len(m.sample.sorted))
}

func (m measured) residual(t float64) float64 {
	s, longer := m.sample, m.longer(t)
	return (s.from[len(s.sorted)-longer] - float64(longer)*t/m.scale) / s.from[0]
}

func (m measured) breaks() []float64 {
	const steps = 128
	s := m.sample
	var breaks []float64
	// Quantiles by number find the large jumps, and those by length the rare long intervals.
	for k := range steps + 1 {
		byNumber, byLength := k*(len(s.sorted)-1)/steps, s.holding(s.from[0]*float64(k)/steps)
		breaks = append(breaks, m.scale*s.sorted[byNumber], m.scale*s.sorted[byLength])
	}
	slices.Sort(breaks)
	return slices.Compact(breaks)
}

func (m measured) exceededBy(share float64) float64 {
	sorted := m.sample.sorted
	return m.scale * sorted[len(sorted)-1-int(share*float64(len(sorted)))]
}

func (m measured) first(r *rand.Rand) float64 {
	s := m.sample
	instant := r.Float64() * s.from[0]
	return m.scale * (instant - s.from[s.holding(instant)+1])
}
