package workload

import (
	"math"
	"math/bits"
	"time"
)

const (
	// maxLanes is prime, so that objects move between origins, which take them in turn.
	maxLanes      = 101
	feistelRounds = 6
)

// Shift says which object holds each rank of popularity at any time, with no
// memory of either. At first every object's rank is its number, and under the
// zero Shift it stays so.
//
// Ranks and objects are dealt into lanes, by their remainder. Each shift is the
// turn of a share of the lanes, whose ranks go to their objects in a new order.
type Shift struct {
	seed           uint64
	objects, lanes int
	every          time.Duration
	share          float64
}

// NewShift returns a Shift that hands on a share of the ranks, from 0 to 1, at
// each multiple of every. If every is 0, it never does.
func NewShift(seed uint64, objects int, every time.Duration, share float64) Shift {
	lanes := min(maxLanes, int(math.Sqrt(float64(objects))))
	return Shift{derive(seed, shiftStream), objects, lanes, every, share}
}

// Object returns the object that holds a rank.
func (s *Shift) Object(rank int, now time.Duration) int { return s.move(rank, now, feistel.forward) }

// Rank returns the rank that an object holds.
func (s *Shift) Rank(object int, now time.Duration) int { return s.move(object, now, feistel.backward) }

func (s *Shift) move(from int, now time.Duration, permute func(feistel, uint64) uint64) int {
	if s.every == 0 {
		return from
	}
	lane := from % s.lanes
	// Steps of the golden ratio spread the turns evenly over any run of ranks.
	phase := float64((s.seed+uint64(lane)*0x9e3779b97f4a7c15)>>32) / (1 << 32)
	whole, part := math.Modf(float64(now/s.every) * s.share)
	turns := uint64(whole) + uint64(part+phase)
	if turns == 0 {
		return from
	}
	size := uint64((s.objects-lane-1)/s.lanes + 1)
	f := feistel{key: derive(derive(s.seed, uint64(lane)), turns), half: (bits.Len64(size-1) + 1) / 2}
	// Following the cycle until it is back in the lane takes under four steps on average.
	place := permute(f, uint64(from/s.lanes))
	for place >= size {
		place = permute(f, place)
	}
	return int(place)*s.lanes + lane
}

// feistel is a keyed permutation of the numbers of 2*half bits.
type feistel struct {
	key  uint64
	half int
}

func (f feistel) mask() uint64 { return 1<<f.half - 1 }

func (f feistel) mix(round int, x uint64) uint64 {
	return scramble(f.key+uint64(round)<<32+x) & f.mask()
}

func (f feistel) forward(x uint64) uint64 {
	left, right := x>>f.half, x&f.mask()
	for round := range feistelRounds {
		left, right = right, left^f.mix(round, right)
	}
	return left<<f.half | right
}

func (f feistel) backward(x uint64) uint64 {
	left, right := x>>f.half, x&f.mask()
	for round := feistelRounds - 1; round >= 0; round-- {
		left, right = right^f.mix(round, left), left
	}
	return left<<f.half | right
}
