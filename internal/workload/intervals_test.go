package workload

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func heavyIntervals(tb testing.TB, mean time.Duration) map[string]Intervals {
	tb.Helper()
	must := func(i Intervals, err error) Intervals {
		if err != nil {
			tb.Fatal(err)
		}
		return i
	}
	bursts := append(slices.Repeat([]float64{1, 2, 2, 7}, 2500), 30_000, 200_000)
	return map[string]Intervals{
		"log-normal":      intervals(tb, "log-normal", mean, mean/2),
		"wide log-normal": intervals(tb, "log-normal", mean, 50*mean),
		"pareto 1.01":     must(NewPareto(mean, MinShape)),
		"pareto 1.1":      must(NewPareto(mean, 1.1)),
		"pareto 1.5":      must(NewPareto(mean, 1.5)),
		"pareto 3":        must(NewPareto(mean, 3)),
		"measured":        must(NewMeasured(newSample([]float64{1, 1, 3, 10}), mean)),
		"measured bursts": must(NewMeasured(newSample(bursts), mean)),
	}
}

func TestResidualIntegratesSurvival(t *testing.T) {
	all := heavyIntervals(t, time.Second)
	for _, name := range lightNames {
		all[name] = intervals(t, name, time.Second, time.Second)
		for _, x := range []float64{0.3, 1.5, 3} {
			if got, want := all[name].Survival(x), survival[name](x); math.Abs(got-want) > 1e-12 {
				t.Errorf("%s: Survival(%v) = %v, want %v", name, x, got, want)
			}
		}
	}
	for name, i := range all {
		points := i.Breaks()
		for x := 1e-9; x < 1e5; x *= 1.001 {
			points = append(points, x)
		}
		slices.Sort(points)
		area, from := 0.0, 0.0
		for _, x := range points {
			area, from = area+(x-from)*i.Survival((x+from)/2), x
			if got, want := i.Residual(x), 1-area/i.Mean(); !(math.Abs(got-want) < 1e-5) {
				t.Fatalf("%s: Residual(%v) = %v, want %v", name, x, got, want)
			}
		}
		if got := [4]float64{i.Survival(0), math.Round(1e9 * i.Residual(0)), i.Survival(math.Inf(1)), i.Residual(math.Inf(1))}; got != [4]float64{1, 1e9, 0, 0} {
			t.Errorf("%s: at 0 and at infinity: %v", name, got)
		}
	}
}

func TestHeavyTailsKeepTheirAges(t *testing.T) {
	const objects = 5000
	for name, i := range heavyIntervals(t, time.Second) {
		u := NewUpdates(1, objects, i)
		for _, now := range []time.Duration{0, 1000 * time.Hour} {
			windows := []float64{0.01, 0.5, 3, 30, 300, 1000}
			older, longer := make([]int, len(windows)), make([]int, len(windows))
			for object := range objects {
				last, next := u.At(object, now)
				for k, w := range windows {
					if (now - last).Seconds() > w {
						older[k]++
					}
					if (next - now).Seconds() > w {
						longer[k]++
					}
				}
			}
			for k, w := range windows {
				checkShare(t, fmt.Sprint(name, " ages above ", w), older[k], objects, i.Residual(w))
				checkShare(t, fmt.Sprint(name, " waits above ", w), longer[k], objects, i.Residual(w))
			}
		}
	}
}

func TestHeavyIntervalsHaveTheirDistribution(t *testing.T) {
	all := heavyIntervals(t, time.Second)
	delete(all, "pareto 1.01") // its silences reach the horizon
	for name, i := range all {
		u := NewUpdates(1, 1000, i)
		var gaps []time.Duration
		for object := range 1000 {
			_, now := u.At(object, 0)
			for k := 0; k < 20 && now < Horizon; k++ {
				_, next := u.At(object, now)
				gaps, now = append(gaps, next-now), next
			}
		}
		checkSurvival(t, name, gaps, i.Survival, 0)
	}
}

// playedHistory is the naive twin of playAround: it lists the updates of some blocks one by one.
func playedHistory(u *Updates, object, blocks int) (times []int64) {
	for b := range int64(blocks) {
		start := u.blockOffset(object) + b*u.block
		for t, end := u.firstFrom(object, start), start+u.block; t < end; {
			place, count, rare := u.tape.drawRun(u.rng)
			for k := 0; k <= count && t < end; k++ {
				times = append(times, t)
				if at := (place + k) % tapeLength; k < count {
					t += u.tape.sums[at+1] - u.tape.sums[at]
				} else {
					t += rare
				}
			}
		}
	}
	return times
}

func TestTapeMatchesTheHistoryInAnyOrder(t *testing.T) {
	all := heavyIntervals(t, time.Millisecond)
	delete(all, "pareto 1.01") // so few blocks would be empty
	for name, i := range all {
		u, r := NewUpdates(7, 10, i), rand.New(rand.NewPCG(1, 2))
		times := playedHistory(u, 3, 6)
		var gaps []int
		for k := range len(times) - 1 {
			if r.IntN(1000) == 0 || (times[k]-u.blockOffset(3))/u.block != (times[k+1]-u.blockOffset(3))/u.block {
				gaps = append(gaps, k)
			}
		}
		if len(gaps) < 100 {
			t.Errorf("%s: only %d gaps to try", name, len(gaps))
		}
		for edge := range int64(2) {
			for _, g := range r.Perm(len(gaps)) {
				from, to := times[gaps[g]], times[gaps[g]+1]
				if last, next := u.At(3, duration(from+edge*(to-1-from))); last != duration(from) || next != duration(to) {
					t.Fatalf("%s: got %v, %v; want %v, %v", name, last, next, duration(from), duration(to))
				}
			}
		}
	}
}

func TestHeavyTailsAtTheLimits(t *testing.T) {
	for _, mean := range []time.Duration{time.Hour, maxHeavyMean} {
		for name, i := range heavyIntervals(t, mean) {
			u := NewUpdates(1, 200, i)
			for object := range 200 {
				if last, next := u.At(object, time.Hour); last > time.Hour || next <= time.Hour || next > Horizon {
					t.Fatalf("%s: At(%d, 1h) = %v, %v", name, object, last, next)
				}
			}
		}
	}
}

func BenchmarkHeavyTailColdQuery(b *testing.B) {
	all := heavyIntervals(b, time.Second)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		b.Run(name, func(b *testing.B) {
			u := NewUpdates(1, 1e9, all[name])
			for object := 0; b.Loop(); object++ {
				u.At(object, time.Hour)
			}
		})
	}
}
