// Package workload says what is asked for and what changes, and when. All of it
// follows from a seed, so the schemes being compared see the same events.
package workload

import (
	"math/rand/v2"
	"time"
)

// Horizon is where a workload's clock stops, after about 146 years. It leaves
// room to add delays to any time without overflow.
const Horizon = (1 << 62) / 1000 * time.Nanosecond * 1000

// Request is one consumer's read of one object.
type Request struct {
	At       time.Duration
	Consumer int
	// Rank is that of the object asked for. A Shift says which object holds it.
	Rank int
}

// Requests is the Poisson streams of all consumers, merged into one.
type Requests struct {
	rng        *rand.Rand
	popularity Popularity
	consumers  int
	// Fractions of a nanosecond are kept, lest rounding bias a high rate.
	meanGap, now float64
}

// NewRequests starts a stream at time 0. The number of consumers and their rate,
// in requests a second, must be positive.
func NewRequests(seed uint64, consumers int, ratePerConsumer float64, p Popularity) *Requests {
	return &Requests{
		rng:        rand.New(&splitmix{state: derive(seed, requestStream)}),
		popularity: p,
		consumers:  consumers,
		meanGap:    float64(time.Second) / (float64(consumers) * ratePerConsumer),
	}
}

// Next returns the next request. Times never decrease.
func (r *Requests) Next() Request {
	// The conversion forbids a fused multiply-add, which only some processors have.
	r.now += float64(r.rng.ExpFloat64() * r.meanGap)
	at := Horizon
	if r.now < float64(Horizon) {
		at = time.Duration(r.now)
	}
	return Request{At: at, Consumer: r.rng.IntN(r.consumers), Rank: r.popularity.Draw(r.rng)}
}
