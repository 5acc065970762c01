package check

import (
	"math"
	"math/rand/v2"
	"time"
)

// dice draws a trial's choices.
type dice struct{ *rand.Rand }

func newDice(seed, stream uint64) dice { return dice{rand.New(rand.NewPCG(seed, stream))} }

func (d dice) chance(p float64) bool { return d.Float64() < p }

// count is from low to high, both included.
func (d dice) count(low, high int) int { return low + d.IntN(high-low+1) }

// times is from low to high times a unit, evenly.
func (d dice) times(unit time.Duration, low, high float64) time.Duration {
	return time.Duration(float64(unit) * (low + (high-low)*d.Float64()))
}

// magnitude is from low to about high times a unit, with every doubling as likely.
func (d dice) magnitude(unit time.Duration, low, high float64) time.Duration {
	least := math.Ldexp(low, d.IntN(max(1, math.Ilogb(high/low))))
	return d.times(unit, least, 2*least)
}

func pick[T any](d dice, from ...T) T { return from[d.IntN(len(from))] }
