package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// scale maps values to positions between from and to.
type scale struct {
	low, high float64
	log       bool
	ticks     []float64
	from, to  float64
}

// newScale covers the values with round ends, and with about the given number of steps.
func newScale(values []float64, log, withZero bool, steps int) scale {
	s := scale{log: log && slices.ContainsFunc(values, func(v float64) bool { return v > 0 && finite(v) })}
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !s.shows(v) })
	if !s.log && (withZero || len(values) == 0) {
		values = append(values, 0)
	}
	if low, high := slices.Min(values), slices.Max(values); s.log {
		s.ticks = logTicks(low, high, steps)
	} else {
		s.ticks = linearTicks(low, high, steps)
	}
	s.low, s.high = s.ticks[0], s.ticks[len(s.ticks)-1]
	return s
}

func (s scale) shows(v float64) bool { return finite(v) && (!s.log || v > 1e-300) }

// place holds a value beyond either end, such as an interval's, at that end.
func (s scale) place(v float64) float64 {
	v, low, high := min(max(v, s.low), s.high), s.low, s.high
	if s.log {
		v, low, high = math.Log(v), math.Log(low), math.Log(high)
	}
	return s.from + (v-low)/(high-low)*(s.to-s.from)
}

// slack keeps rounding error from adding a step.
const slack = 1e-9

func linearTicks(low, high float64, steps int) (ticks []float64) {
	switch size := max(math.Abs(low), math.Abs(high)); {
	case size < 1e-300:
		low, high = 0, 1
	case high-low < size*1e-9:
		low, high = low-size/2, high+size/2
	}
	rough := (high - low) / float64(steps)
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= rough*(1-slack) {
			step *= factor
			break
		}
	}
	for i := math.Floor(low/step + slack); i <= math.Ceil(high/step-slack); i++ {
		ticks = append(ticks, i*step)
	}
	return ticks
}

func logTicks(low, high float64, steps int) (ticks []float64) {
	first, last := math.Floor(math.Log10(low)+slack), math.Ceil(math.Log10(high)-slack)
	if high/low < 1+1e-6 {
		first, last, low, high = first-1, last+1, low/2, high*2
	}
	if math.Log10(high/low)*3 > float64(steps) {
		stride := math.Ceil((last - first) / float64(steps+1))
		for power := first; power < last+stride; power += stride {
			ticks = append(ticks, math.Pow(10, min(power, 308)))
		}
		return ticks
	}
	for power := first; power <= last; power++ {
		for _, factor := range []float64{1, 2, 5} {
			tick := factor * math.Pow(10, power)
			if tick <= low*(1+slack) {
				ticks = ticks[:0]
			}
			if ticks = append(ticks, tick); tick >= high*(1-slack) {
				return ticks
			}
		}
	}
	return ticks
}

func (s scale) labels() []string {
	labels := make([]string, len(s.ticks))
	for i, tick := range s.ticks {
		labels[i] = tickLabel(tick, s.high >= 1e7 || s.low <= -1e7)
	}
	return labels
}

func tickLabel(v float64, large bool) string {
	const digits = 12 // fewer than a float has, so that 3 × 0.1 is 0.3
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', digits-1, 64), "e")
	power, _ := strconv.Atoi(exponent) // FormatFloat wrote it
	text := strconv.FormatFloat(v, 'f', max(1, digits-1-power), 64)
	switch {
	case v == 0:
		return "0"
	case power < -4 || large && power > 2:
		text = trimZeros(mantissa) + "e" + strconv.Itoa(power)
	default:
		text = trimZeros(text)
	}
	return strings.ReplaceAll(text, "-", "−")
}

func trimZeros(decimal string) string {
	return strings.TrimSuffix(strings.TrimRight(decimal, "0"), ".")
}
