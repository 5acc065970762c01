package workload

import (
	"math"
	"testing"
)

func TestSizesHaveTheirMoments(t *testing.T) {
	const objects, mean = 100_000, 4000
	for name, c := range map[string]struct {
		law       SizeLaw
		deviation float64
	}{
		"constant":    {ConstantSize(mean), 0},
		"uniform":     {UniformSize(mean), mean / math.Sqrt(3)},
		"exponential": {ExponentialSize(mean), mean},
		"log-normal":  {LogNormalSize(mean, 3000), 3000},
		"pareto":      {ParetoSize(mean, 6), mean / math.Sqrt(6*4)},
	} {
		sizes, cut := NewSizes(1, c.law, 1<<30), NewSizes(1, c.law, 5000)
		var sum, squares float64
		for object := range uint64(objects) {
			size := sizes.Of(object)
			if size < 1 || size > sizes.Largest() || cut.Of(object) != min(size, 5000) {
				t.Fatalf("%s: object %d has %d bytes, and %d when cut", name, object, size, cut.Of(object))
			}
			sum, squares = sum+float64(size), squares+math.Pow(float64(size-mean), 2)
		}
		if deviation := math.Sqrt(squares / objects); math.Abs(sum/objects-mean) > 0.01*mean || math.Abs(deviation-c.deviation) > 0.05*c.deviation {
			t.Errorf("%s: mean %.0f and deviation %.0f, want %d and %.0f", name, sum/objects, deviation, mean, c.deviation)
		}
	}
}
