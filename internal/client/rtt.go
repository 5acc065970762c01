package client

import "time"

const (
	initialRTO = 500 * time.Millisecond
	// minRTO is high because a run of cache hits says little about the next miss.
	minRTO = 200 * time.Millisecond
	maxRTO = 2 * time.Second
)

// roundTrips estimates a retransmission timeout, as in RFC 6298. The zero value is ready.
type roundTrips struct {
	smoothed, variation time.Duration
	rto                 time.Duration
}

// sample takes the round trip of an Interest that was sent only once.
func (r *roundTrips) sample(rtt time.Duration) {
	if r.smoothed == 0 {
		r.smoothed, r.variation = rtt, rtt/2
	} else {
		r.variation += ((r.smoothed - rtt).Abs() - r.variation) / 4
		r.smoothed += (rtt - r.smoothed) / 8
	}
	r.rto = min(max(r.smoothed+max(4*r.variation, r.smoothed/4), minRTO), maxRTO)
}

// backOff doubles the timeout until the next sample.
func (r *roundTrips) backOff() { r.rto = min(2*r.timeout(), maxRTO) }

func (r *roundTrips) timeout() time.Duration {
	if r.rto == 0 {
		return initialRTO
	}
	return r.rto
}
