package workload

import "math"

// SizeLaw is a distribution of sizes in bytes, as its quantile function on (0, 1).
type SizeLaw func(quantile float64) float64

// ConstantSize makes all objects alike.
func ConstantSize(size float64) SizeLaw { return func(float64) float64 { return size } }

// UniformSize spreads sizes from zero to twice the mean.
func UniformSize(mean float64) SizeLaw { return func(q float64) float64 { return 2 * mean * q } }

// ExponentialSize has a deviation equal to its mean.
func ExponentialSize(mean float64) SizeLaw {
	return func(q float64) float64 { return -mean * math.Log1p(-q) }
}

// LogNormalSize takes the mean and deviation of the sizes, not of their logarithms.
func LogNormalSize(mean, deviation float64) SizeLaw {
	variance := math.Log1p(deviation / mean * deviation / mean)
	median, spread := mean*math.Exp(-variance/2), math.Sqrt(2*variance)
	return func(q float64) float64 { return median * math.Exp(spread*math.Erfinv(2*q-1)) }
}

// ParetoSize needs a shape above 1.
func ParetoSize(mean, shape float64) SizeLaw {
	least := mean * (shape - 1) / shape
	return func(q float64) float64 { return least * math.Pow(1-q, -1/shape) }
}

// Sizes gives each object a size that follows from the seed alone, so it needs no table.
type Sizes struct {
	seed  uint64
	law   SizeLaw
	limit float64
	// only is the size of every object, or zero if they differ.
	only int
}

// NewSizes draws from a law, and cuts what exceeds limit down to it.
func NewSizes(seed uint64, law SizeLaw, limit int) Sizes {
	s := Sizes{seed: derive(seed, sizeStream), law: law, limit: float64(limit)}
	if s.at(0) == s.Largest() {
		s.only = s.at(0)
	}
	return s
}

const sizeQuantiles = 1 << 52

// Of returns an object's size, which is at least 1.
func (s Sizes) Of(object uint64) int {
	if s.only > 0 {
		return s.only
	}
	return s.at(derive(s.seed, object) % sizeQuantiles)
}

// Largest is a size that no object exceeds.
func (s Sizes) Largest() int { return s.at(sizeQuantiles - 1) }

func (s Sizes) at(quantile uint64) int {
	return int(min(max(1, math.Round(s.law((float64(quantile)+0.5)/sizeQuantiles))), s.limit))
}
