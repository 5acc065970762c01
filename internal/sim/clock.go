package sim

import (
	"math"
	"math/bits"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// trueRate is the rate of a clock that keeps true time.
const trueRate = 1_000_000_000

// Clock is a host's own time. The zero value is true time. Its arithmetic is in
// whole numbers, so that a timer never fires a nanosecond early and spins.
type Clock struct {
	// It showed reading at the true time since.
	since, reading time.Duration
	rate           uint64
}

// Read is what the clock shows at a true time.
func (c *Clock) Read(now time.Duration) time.Duration {
	if c.rate == 0 {
		return now
	}
	return c.drifted(now)
}

func (c *Clock) drifted(now time.Duration) time.Duration {
	return ndn.After(c.reading, scale(now-c.since, c.rate, trueRate, 0))
}

// When is the first true time at which the clock shows reading or later.
func (c *Clock) When(reading time.Duration) time.Duration {
	if c.rate == 0 {
		return reading
	}
	return c.undrifted(reading)
}

func (c *Clock) undrifted(reading time.Duration) time.Duration {
	if reading == ndn.Never {
		return reading
	}
	if reading <= c.reading {
		return c.since
	}
	return ndn.After(c.since, scale(reading-c.reading, trueRate, c.rate, c.rate-1))
}

func (c *Clock) set(now, reading time.Duration, rate float64) {
	*c = Clock{since: now, reading: reading, rate: uint64(math.Round(rate * trueRate))}
}

// scale is (span*times + plus) / over, or Never if that is too large.
func scale(span time.Duration, times, over, plus uint64) time.Duration {
	high, low := bits.Mul64(uint64(span), times)
	low, carry := bits.Add64(low, plus, 0)
	if high += carry; high >= over {
		return ndn.Never
	}
	quotient, _ := bits.Div64(high, low, over)
	return time.Duration(min(quotient, uint64(ndn.Never)))
}

// Clock is what a host's clock shows.
func (n *Network) Clock(h *Host) time.Duration { return h.clock.Read(n.now) }

// SetClock makes a host's clock show reading now, and run on at rate, where 1 is
// true time. A clock must not go back under a node that has read it.
func (n *Network) SetClock(h *Host, reading time.Duration, rate float64) {
	h.clock.set(n.now, reading, rate)
	n.rearm(h)
}
