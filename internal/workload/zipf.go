package workload

import (
	"math"
	"math/rand/v2"
)

// zipfHead is how many ranks are tabulated. Past it, a rank's weight and the
// integral over its unit interval differ by a factor of about
// 1 + exponent*(exponent+1)/(24*rank²), a few parts in 10¹¹ at exponent 1.
const zipfHead = 1 << 16

// zipf draws popular objects from a table, and the rest by inverting the
// integral of their weights, so its size does not grow with the catalogue.
type zipf struct {
	objects           int
	exponent, plateau float64
	// head holds the weights of the tabulated ranks, and total is that of all ranks.
	head  []float64
	total float64
	// table has one outcome for each object of the head and, if there are more
	// objects, a last one for all of those.
	table aliasTable
	// The tail is the curve t^(power-1) from t = 1, with t in units of tailStart.
	power, tailStart, tailArea float64
}

// NewZipf returns the Zipf-Mandelbrot law, under which rank k, from 1, has the
// weight (k+plateau)^-exponent. There must be an object, and exponent and plateau
// must be finite and not negative.
func NewZipf(objects int, exponent, plateau float64) Popularity {
	z := &zipf{objects: objects, exponent: exponent, plateau: plateau, power: 1 - exponent, tailStart: zipfHead + 0.5 + plateau}
	head := min(objects, zipfHead)
	weights := make([]float64, head, head+1)
	for i := range weights {
		weights[i] = z.weight(float64(i+1) + plateau)
	}
	if objects > head {
		z.tailArea = z.area(float64(objects-head) / z.tailStart)
		weights = append(weights, z.tailArea*z.tailStart*z.weight(z.tailStart))
	}
	z.head, z.total, z.table = weights[:head], sum(weights), newAliasTable(weights)
	return z
}

// weight is relative to the first rank, so that weights cannot all underflow.
func (z *zipf) weight(x float64) float64 { return math.Pow(x/(1+z.plateau), -z.exponent) }

func (z *zipf) Objects() int { return z.objects }

func (z *zipf) Share(rank int) float64 { return z.weight(float64(rank+1)+z.plateau) / z.total }

func (z *zipf) Groups(cuts ...int) []Group { return groups(z, z.shareOf, cuts) }

// shareOf sums the shares of the ranks from first up to end.
func (z *zipf) shareOf(first, end int) float64 {
	weight := sum(z.head[min(first, len(z.head)):min(end, len(z.head))])
	if first = max(first, zipfHead); first < end {
		start := float64(first) + 0.5 + z.plateau
		weight += z.area(float64(end-first)/start) * start * z.weight(start)
	}
	return weight / z.total
}

func (z *zipf) Draw(r *rand.Rand) int {
	if object := z.table.draw(r); object < zipfHead {
		return object
	}
	past := z.width(r.Float64()*z.tailArea) * z.tailStart
	return zipfHead + int(min(past, float64(z.objects-zipfHead-1)))
}

// area integrates the tail from 1 to 1+width. Log1p and Expm1 keep it accurate
// for exponents near 1 and for large plateaus.
func (z *zipf) area(width float64) float64 {
	if z.power == 0 {
		return math.Log1p(width)
	}
	return math.Expm1(z.power*math.Log1p(width)) / z.power
}

// width is the inverse of area.
func (z *zipf) width(area float64) float64 {
	if z.power == 0 {
		return math.Expm1(area)
	}
	return math.Expm1(math.Log1p(max(z.power*area, -1)) / z.power)
}
