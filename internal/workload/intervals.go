package workload

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"
)

const (
	// The limits of an interval's mean. The upper one also bounds the deviation.
	minInterval = time.Microsecond
	maxInterval = 100 * maxHeavyMean
	// maxHeavyMean keeps the length of a tape within 62 bits.
	maxHeavyMean = 365 * 24 * time.Hour
	// maxSpread bounds a log-normal deviation, in means.
	maxSpread = 1000

	microsecondsPerSecond = 1e6
)

// The limits of a Pareto distribution's shape. At 1 it would have no mean, and
// the cost of a query grows without bound on the way there.
const (
	MinShape = 1.01
	MaxShape = 1000
)

// Intervals is a distribution of the time between one object's updates. It is immutable.
type Intervals struct{ law law }

// law is a distribution of intervals, in microseconds. Each is a lightLaw or a heavyLaw.
type law interface {
	mean() float64
	survival(t float64) float64
	residual(t float64) float64
	breaks() []float64
	// first draws the time from a random instant to the next update.
	first(r *rand.Rand) float64
}

// lightLaw has no intervals that are long beside a block.
type lightLaw interface {
	law
	interval(r *rand.Rand) float64
	// block is the length of the blocks that Updates cuts time into, in means.
	block() float64
}

// heavyLaw may have intervals of any length.
type heavyLaw interface {
	law
	// exceededBy inverts survival, for a share above 0 and below 1.
	exceededBy(share float64) float64
}

// NewIntervals returns the distribution with that name. Only normal and
// log-normal use the deviation. The mean and deviation of normal are those
// before it is truncated at 0.
func NewIntervals(name string, mean, deviation time.Duration) (Intervals, error) {
	longest := maxInterval
	if name == "log-normal" {
		longest = maxHeavyMean
	}
	if err := checkMean(mean, longest); err != nil {
		return Intervals{}, err
	}
	if deviation < 0 || deviation > maxInterval {
		return Intervals{}, fmt.Errorf("the deviation of update intervals is %v; it must be from 0 to 100 years", deviation)
	}
	m, d := microseconds(mean), microseconds(deviation)
	switch {
	case name == "constant", d == 0 && (name == "normal" || name == "log-normal"):
		return Intervals{constant(m)}, nil
	case name == "uniform":
		return Intervals{uniform(m)}, nil
	case name == "exponential":
		return Intervals{exponential(m)}, nil
	case name == "normal":
		return Intervals{normal{m, d}}, nil
	case name == "log-normal" && d > maxSpread*m:
		return Intervals{}, fmt.Errorf("a log-normal deviation of %v is more than %d times the mean, %v", deviation, maxSpread, mean)
	case name == "log-normal":
		return Intervals{newLogNormal(m, d)}, nil
	}
	return Intervals{}, fmt.Errorf("unknown distribution %q; choose from constant, uniform, exponential, normal, log-normal", name)
}

// NewPareto returns the Pareto distribution with that mean. The nearer its shape
// is to 1, the heavier its tail; up to 2, its variance is infinite.
func NewPareto(mean time.Duration, shape float64) (Intervals, error) {
	if !(shape >= MinShape && shape <= MaxShape) {
		return Intervals{}, fmt.Errorf("the Pareto shape is %v; it must be from %v to %v", shape, MinShape, MaxShape)
	}
	if err := checkMean(mean, maxHeavyMean); err != nil {
		return Intervals{}, err
	}
	return Intervals{pareto{microseconds(mean) * (shape - 1) / shape, shape}}, nil
}

// NewMeasured returns the distribution of a sample, scaled to have that mean.
func NewMeasured(sample *Sample, mean time.Duration) (Intervals, error) {
	if err := checkMean(mean, maxHeavyMean); err != nil {
		return Intervals{}, err
	}
	return Intervals{measured{sample, microseconds(mean) / sample.mean()}}, nil
}

func checkMean(mean, longest time.Duration) error {
	if mean < minInterval || mean > longest {
		return fmt.Errorf("the mean update interval is %v; it must be from %v to %.0fh", mean, minInterval, longest.Hours())
	}
	return nil
}

// Mean is the true mean in seconds, which for normal exceeds the stated one.
func (i Intervals) Mean() float64 { return i.law.mean() / microsecondsPerSecond }

// Survival is the chance that an interval is longer than t seconds.
func (i Intervals) Survival(t float64) float64 { return chanceAt(t, i.law.survival) }

// Residual is the chance of no update in a window of t seconds: the integral of
// Survival from t on, over the mean.
func (i Intervals) Residual(t float64) float64 { return chanceAt(t, i.law.residual) }

func chanceAt(seconds float64, chance func(float64) float64) float64 {
	const never = 1e200 // leaves room to divide by a narrow deviation
	if seconds < 0 {
		return 1
	} else if seconds > never {
		return 0
	}
	return max(0, min(1, chance(seconds*microsecondsPerSecond)))
}

// Breaks lists in order the times, in seconds, at which Survival has a kink or a
// jump. Of a large sample's many jumps it gives at most 258, between which
// Survival falls by at most 1/128.
func (i Intervals) Breaks() []float64 {
	breaks := i.law.breaks()
	for k := range breaks {
		breaks[k] /= microsecondsPerSecond
	}
	return breaks
}

// drawFirst returns the wait for the first update of a process that has long
// been running, in whole microseconds.
func (i Intervals) drawFirst(r *rand.Rand) int64 { return int64(math.Min(i.law.first(r), longestDraw)) }

// longestDraw, in microseconds, is past the end of any block that starts before the horizon.
const longestDraw = 1 << 60

// wholeInterval rounds to whole microseconds, at least 1.
func wholeInterval(x float64) int64 { return max(1, int64(min(x, longestDraw)+0.5)) }

func microseconds(d time.Duration) float64 { return float64(d) / float64(time.Microsecond) }
