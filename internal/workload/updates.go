package workload

import (
	"math/rand/v2"
	"time"

	"github.com/freshet-ndn/freshet/internal/prefetch"
)

// maxCursors bounds the memory of an Updates to about 5 MB.
const maxCursors = 1 << 17

// horizon is Horizon in microseconds.
const horizon = int64(Horizon / time.Microsecond)

// The lengths of blocks, in mean intervals.
const (
	// periodic stands for no blocks at all: a formula gives the times.
	periodic = 0
	// shortBlock suits a process without memory, on which a border leaves no mark.
	shortBlock = 4
	longBlock  = 256
	tapeBlock  = 1 << 18
)

// Updates tells when each object changes, without keeping any object's history.
//
// An object's time is cut into blocks, at an offset of its own. Each block is a
// stationary renewal process drawn from (seed, object, block), so any instant is
// at most about a block's worth of draws away. The price is that the interval
// across a border is the sum of an independent age and residual, rather than a
// draw from the distribution. That is one interval in 256; a uniform one may
// then exceed twice the mean. The rate of updates is exact, and so are constant
// and exponential intervals, but for rounding to microseconds.
//
// A border would cut short the silences of a heavy tail, so those distributions
// have far longer blocks, which a tape makes quick to cross.
//
// An Updates belongs to one goroutine at a time.
type Updates struct {
	seed      uint64
	intervals Intervals
	// block is a block's length. Like all times inside, it is in microseconds.
	block  int64
	source splitmix
	rng    *rand.Rand
	// cursors is a direct-mapped cache. It saves draws and changes no answer.
	cursors []cursor
	// Of these two, the one that suits the distribution is set.
	light lightLaw
	tape  *tape
}

// cursor is a place between two consecutive updates of an object.
type cursor struct {
	object     int
	last, next int64
	// blockEnd and state resume the block that holds next.
	blockEnd int64
	state    uint64
}

// NewUpdates returns the updates of the objects numbered from 0 to objects-1.
func NewUpdates(seed uint64, objects int, i Intervals) *Updates {
	u := &Updates{seed: derive(seed, updateStream), intervals: i}
	u.rng = rand.New(&u.source)
	switch law := i.law.(type) {
	case lightLaw:
		u.light, u.block = law, int64(law.block()*law.mean())
	case heavyLaw:
		u.tape, u.block = newTape(derive(seed, tapeStream), law), int64(min(tapeBlock*law.mean(), maxTapeBlock))
	}
	if u.block != periodic {
		size := 1
		for size < min(objects, maxCursors) {
			size *= 2
		}
		u.cursors = make([]cursor, size)
		for slot := range u.cursors {
			u.cursors[slot].object = -1
		}
	}
	return u
}

// At returns the times of the object's latest update at or before now, and of
// its first after now. The former is negative if there was none since time 0.
// Times are whole microseconds, differ from update to update and stop at
// Horizon. The answer does not depend on earlier calls, but is quickest when
// now moves forward.
func (u *Updates) At(object int, now time.Duration) (last, next time.Duration) {
	t := floorTo(int64(now), int64(time.Microsecond)) / int64(time.Microsecond)
	if u.block == periodic {
		u.source.state = u.objectSeed(object)
		period, phase := wholeInterval(u.light.interval(u.rng)), u.intervals.drawFirst(u.rng)
		latest := phase + floorTo(t-phase, period)
		return duration(latest), duration(latest + period)
	}
	c := &u.cursors[object&(len(u.cursors)-1)]
	if u.tape != nil {
		if c.object != object || t < c.last || t >= c.next {
			c.object = object
			c.last, c.next = u.playAround(object, t)
		}
		return duration(c.last), duration(c.next)
	}
	if c.object != object || t < c.last || t-c.next > u.block/2 {
		u.seek(c, object, t)
	}
	for c.next <= t {
		u.step(c)
	}
	return duration(c.last), duration(c.next)
}

// Prefetch asks the processor for the memory that At will need for an object.
func (u *Updates) Prefetch(hints *prefetch.List, object int) {
	prefetch.Element(hints, u.cursors, object&(len(u.cursors)-1))
}

// seek puts c just before the first update of the latest block that has one by t.
func (u *Updates) seek(c *cursor, object int, t int64) {
	c.object = object
	offset := u.blockOffset(object)
	for start := offset + floorTo(t-offset, u.block); ; start -= u.block {
		if u.enter(c, start); c.next <= t {
			return
		}
	}
}

// step moves c past one update.
func (u *Updates) step(c *cursor) {
	u.source.state = c.state
	c.last, c.next = c.next, c.next+wholeInterval(u.light.interval(u.rng))
	c.state = u.source.state
	if c.next >= c.blockEnd {
		u.enter(c, c.blockEnd)
	}
}

// enter finds the first update of the block at start or, if that is empty, of a later one.
func (u *Updates) enter(c *cursor, start int64) {
	for ; ; start += u.block {
		if first := u.firstFrom(c.object, start); first < start+u.block {
			c.next, c.blockEnd, c.state = first, start+u.block, u.source.state
			return
		}
	}
}

// firstFrom begins the draws of the block at start. If that is empty, the time is past its end.
func (u *Updates) firstFrom(object int, start int64) int64 {
	u.source.state = derive(u.objectSeed(object), uint64(start))
	return start + u.intervals.drawFirst(u.rng)
}

func (u *Updates) objectSeed(object int) uint64 { return derive(u.seed, uint64(object)) }

func (u *Updates) blockOffset(object int) int64 {
	return int64(u.objectSeed(object) % uint64(u.block))
}

// floorTo rounds x down to a multiple of unit, also when x is negative.
func floorTo(x, unit int64) int64 {
	rest := x % unit
	if rest < 0 {
		rest += unit
	}
	return x - rest
}

func duration(microseconds int64) time.Duration {
	return time.Duration(max(-horizon, min(microseconds, horizon))) * time.Microsecond
}
