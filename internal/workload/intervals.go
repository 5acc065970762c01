package workload

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"
)

// The limits of an interval's mean. The upper one also bounds the deviation.
const (
	minInterval = time.Microsecond
	maxInterval = 100 * 365 * 24 * time.Hour
)

// Intervals is a distribution of the time between one object's updates.
type Intervals struct {
	shape           *shape
	mean, deviation float64 // in microseconds
}

// shape is a family of distributions.
type shape struct {
	name string
	// interval draws the time from one update to the next.
	interval func(r *rand.Rand, mean, deviation float64) float64
	// residual draws the time from a random instant to the next update.
	residual func(r *rand.Rand, mean, deviation float64) float64
	// average is the mean of interval, which truncation moves.
	average func(mean, deviation float64) float64
	// block is the length of the blocks that Updates cuts time into, in averages.
	block float64
}

const (
	// periodic stands for no blocks at all: a formula gives the times.
	periodic = 0
	// shortBlock suits a process without memory, on which a border leaves no mark.
	shortBlock = 4
	longBlock  = 256
)

var shapes = []shape{
	{"constant", constantInterval, constantResidual, statedMean, periodic},
	{"uniform", uniformInterval, uniformResidual, statedMean, longBlock},
	{"exponential", exponentialInterval, exponentialInterval, statedMean, shortBlock},
	{"normal", normalInterval, normalResidual, normalAverage, longBlock},
}

// NewIntervals returns the distribution with that name. Only normal uses the
// deviation; its mean and deviation are those before it is truncated at 0.
func NewIntervals(name string, mean, deviation time.Duration) (Intervals, error) {
	if mean < minInterval || mean > maxInterval {
		return Intervals{}, fmt.Errorf("the mean update interval is %v; it must be from %v to 100 years", mean, minInterval)
	}
	if deviation < 0 || deviation > maxInterval {
		return Intervals{}, fmt.Errorf("the deviation of update intervals is %v; it must be from 0 to 100 years", deviation)
	}
	var names []string
	for i := range shapes {
		if shapes[i].name == name {
			const unit = float64(time.Microsecond)
			return Intervals{&shapes[i], float64(mean) / unit, float64(deviation) / unit}, nil
		}
		names = append(names, shapes[i].name)
	}
	return Intervals{}, fmt.Errorf("unknown distribution %q; choose from %s", name, strings.Join(names, ", "))
}

// draw returns an interval in whole microseconds, at least 1.
func (i *Intervals) draw(r *rand.Rand) int64 {
	return max(1, int64(i.shape.interval(r, i.mean, i.deviation)+0.5))
}

// drawFirst returns the wait for the first update of a process that has long
// been running, in whole microseconds.
func (i *Intervals) drawFirst(r *rand.Rand) int64 {
	return int64(i.shape.residual(r, i.mean, i.deviation))
}

func statedMean(mean, _ float64) float64 { return mean }

func normalAverage(mean, deviation float64) float64 {
	z := mean / deviation / math.Sqrt2
	return mean + deviation*math.Sqrt(2/math.Pi)*math.Exp(-z*z)/math.Erfc(-z)
}

// A random instant falls in an interval with a chance proportional to its
// length, and anywhere within it. Each residual below is such an interval times
// a uniform fraction.

func constantInterval(_ *rand.Rand, mean, _ float64) float64 { return mean }

func constantResidual(r *rand.Rand, mean, _ float64) float64 { return mean * r.Float64() }

func uniformInterval(r *rand.Rand, mean, _ float64) float64 { return 2 * mean * r.Float64() }

func uniformResidual(r *rand.Rand, mean, _ float64) float64 {
	return 2 * mean * math.Sqrt(r.Float64()) * r.Float64()
}

func exponentialInterval(r *rand.Rand, mean, _ float64) float64 { return mean * r.ExpFloat64() }

func normalInterval(r *rand.Rand, mean, deviation float64) float64 {
	for {
		if x := mean + deviation*r.NormFloat64(); x > 0 {
			return x
		}
	}
}

// normalResidual needs z with a density proportional to (mean+deviation*z)φ(z).
// It draws by rejection from (mean+deviation*|z|)φ(z), which is a mixture of a
// normal and a two-sided Rayleigh distribution.
func normalResidual(r *rand.Rand, mean, deviation float64) float64 {
	rayleighWeight := deviation * math.Sqrt(2/math.Pi)
	for {
		z := r.NormFloat64()
		if r.Float64()*(mean+rayleighWeight) >= mean {
			z = math.Copysign(math.Sqrt(2*r.ExpFloat64()), z)
		}
		if x := mean + deviation*z; r.Float64()*(mean+deviation*math.Abs(z)) < x {
			return x * r.Float64()
		}
	}
}
