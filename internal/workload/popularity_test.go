package workload

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func TestGroupsCoverEveryRank(t *testing.T) {
	cliff := slices.Concat(slices.Repeat([]float64{0, 1, 1}, 3000), slices.Repeat([]float64{900}, 1234))
	for i, p := range []Popularity{
		NewZipf(1, 1, 0), NewZipf(5000, 0, 0), NewZipf(5000, 0.8, 0), NewZipf(300_000, 1, 30),
		NewZipf(2e9, 0.8, 0), NewZipf(2e9, 10, 0), NewZipf(2e9, 10, 1e9), newCounted(cliff),
	} {
		all := p.Groups(777, -1, 20, 777, 0, math.MaxInt32)
		next, total := 0, 0.0
		for _, g := range all {
			if g.First != next || g.Count < 1 || g.First < 777 && g.First+g.Count > 777 {
				t.Fatalf("case %d: %+v follows rank %d", i, g, next)
			}
			next, total = next+g.Count, total+g.Share*float64(g.Count)
			if g.Share > 1e-20 && p.Share(next-1) < groupDrop*p.Share(g.First) {
				t.Errorf("case %d: %+v is uneven", i, g)
			}
			if g.Count < 10_000 {
				want := 0.0
				for rank := g.First; rank < next; rank++ {
					want += p.Share(rank) / float64(g.Count)
				}
				if math.Abs(g.Share-want) > 1e-8*want {
					t.Errorf("case %d: %+v, want the share %v", i, g, want)
				}
			}
		}
		if next != p.Objects() || !(math.Abs(total-1) < 1e-9) || len(all) > 1000 {
			t.Errorf("case %d: %d groups of %d ranks have the share %v", i, len(all), next, total)
		}
	}
}

func TestCountsAreDrawnInProportion(t *testing.T) {
	const draws = 100_000
	p, r := newCounted([]float64{1, 0, 6, 3}), rand.New(rand.NewPCG(1, 2))
	var got [4]int
	for range draws {
		got[p.Draw(r)]++
	}
	for rank, want := range []float64{0.6, 0.3, 0.1, 0} {
		checkShare(t, fmt.Sprint("rank ", rank), got[rank], draws, want)
	}
}

func TestShiftIsAPermutationWithItsInverse(t *testing.T) {
	for _, objects := range []int{1, 2, 3, 17, 5000, 2e9} {
		s := NewShift(1, objects, time.Minute, 0.6)
		for _, now := range []time.Duration{time.Minute - 1, time.Minute, time.Hour, Horizon} {
			for rank := objects - 1; rank >= 0; rank -= 1 + objects/6000 {
				object := s.Object(rank, now)
				if object < 0 || object >= objects || s.Rank(object, now) != rank || now < time.Minute && object != rank {
					t.Fatalf("%d objects at %v: rank %d is object %d, whose rank is %d", objects, now, rank, object, s.Rank(object, now))
				}
			}
		}
	}
}

func TestShiftMovesItsShareOfThePopularRanks(t *testing.T) {
	const top = 202
	for _, share := range []float64{0, 0.25, 1} {
		s := NewShift(5, 1e9, time.Second, share)
		for now := time.Second; now < 20*time.Second; now += time.Second {
			moved := 0
			for rank := range top {
				if s.Rank(s.Object(rank, now-1), now) >= top {
					moved++
				}
			}
			if math.Abs(float64(moved)/top-share) > 0.03 {
				t.Errorf("share %v at %v: %d of the top %d left it", share, now, moved, top)
			}
		}
	}
}
