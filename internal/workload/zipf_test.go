package workload

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"
)

// checkShare fails if got of n draws is over five standard deviations from the share want.
func checkShare(t *testing.T, what string, got, n int, want float64) {
	t.Helper()
	expected := float64(n) * want
	if math.Abs(float64(got)-expected) > 5*math.Sqrt(expected*max(0, 1-want))+0.5 {
		t.Errorf("%s: %d of %d, want about %.1f", what, got, n, expected)
	}
}

func TestZipfMatchesItsWeights(t *testing.T) {
	const draws = 400_000
	// The first ranks have a bin each, and later ones share by powers of two.
	bin := func(object int) int { return min(object, 16+bits.Len(uint(object))) }
	for _, c := range []struct {
		objects           int
		exponent, plateau float64
	}{
		{1, 0.8, 0}, {7, 0, 0}, {5000, 0.8, 0}, {5000, 0.7, 20}, {5000, 900, 3},
		{zipfHead, 0, 0}, {zipfHead + 1, 0, 0},
		{600_000, 0, 0}, {600_000, 0.8, 0}, {600_000, 1, 0}, {600_000, 1 + 1e-13, 5},
		{600_000, 2.5, 100_000}, {600_000, 50, 1e15},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			var weights [64]float64
			total := 0.0
			for object := range c.objects {
				w := math.Pow((float64(object+1)+c.plateau)/(1+c.plateau), -c.exponent)
				weights[bin(object)] += w
				total += w
			}
			var counts [64]int
			p, r := NewZipf(c.objects, c.exponent, c.plateau), rand.New(rand.NewPCG(1, 2))
			for range draws {
				object := p.Draw(r)
				if object < 0 || object >= c.objects {
					t.Fatalf("drew object %d", object)
				}
				counts[bin(object)]++
			}
			for b := range counts {
				checkShare(t, fmt.Sprint("bin ", b), counts[b], draws, weights[b]/total)
			}
		})
	}
}

func TestZipfOfABillionObjects(t *testing.T) {
	const draws = 400_000
	harmonic := func(n float64) float64 { return math.Log(n) + 0.5772156649 + 1/(2*n) }
	p, r := NewZipf(1e9, 1, 0), rand.New(rand.NewPCG(1, 2))
	below := map[int]int{1e3: 0, 1e6: 0, 5e8: 0, 1e9: 0}
	for range draws {
		object := p.Draw(r)
		for limit := range below {
			if object < limit {
				below[limit]++
			}
		}
	}
	for limit, got := range below {
		checkShare(t, fmt.Sprint("below ", limit), got, draws, harmonic(float64(limit))/harmonic(1e9))
	}
}

func BenchmarkNewZipf(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		NewZipf(1e9, 0.8, 0)
	}
}
