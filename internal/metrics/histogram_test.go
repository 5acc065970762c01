package metrics

import (
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestPercentileMatchesSorting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// Values crowd around a centre, so that they share buckets.
		centre := rapid.Int64Range(0, math.MaxInt64/2).Draw(t, "centre")
		near := rapid.Int64Range(centre, centre+centre/50)
		values := rapid.SliceOfN(rapid.OneOf(near, rapid.Int64Min(0)), 1, 400).Draw(t, "values")
		percent := rapid.IntRange(1, 100).Draw(t, "percent")

		h := new(histogram)
		for _, v := range values {
			h.add(time.Duration(v))
		}
		slices.Sort(values)
		want := values[int(math.Ceil(float64(len(values)*percent)/100))-1]
		got := int64(h.percentile(uint64(percent)))
		if got < want || got-want > want/250 || !slices.Contains(values, got) {
			t.Fatalf("percentile %d is %d, want %d", percent, got, want)
		}
	})
}
