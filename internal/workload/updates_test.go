package workload

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

func intervals(tb testing.TB, name string, mean, deviation time.Duration) Intervals {
	tb.Helper()
	i, err := NewIntervals(name, mean, deviation)
	if err != nil {
		tb.Fatal(err)
	}
	return i
}

func TestNewIntervalsRefuses(t *testing.T) {
	for _, c := range []struct {
		name            string
		mean, deviation time.Duration
		want            string
	}{
		{"gamma", time.Second, 0, "constant, uniform, exponential, normal"},
		{"uniform", 0, 0, "mean"},
		{"uniform", maxInterval + 1, 0, "mean"},
		{"normal", time.Second, -1, "deviation"},
		{"log-normal", time.Second, time.Hour, "1000 times"},
	} {
		if _, err := NewIntervals(c.name, c.mean, c.deviation); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got error %v", c, err)
		}
	}
}

var lightNames = []string{"constant", "uniform", "exponential", "normal"}

// survival gives the chance that an interval exceeds x seconds, for a mean and a
// deviation of one second.
var survival = map[string]func(x float64) float64{
	"constant":    func(x float64) float64 { return max(0, math.Copysign(1, 1-x)) },
	"uniform":     func(x float64) float64 { return max(0, 1-x/2) },
	"exponential": func(x float64) float64 { return math.Exp(-x) },
	"normal":      func(x float64) float64 { return math.Erfc((x-1)/math.Sqrt2) / math.Erfc(-1/math.Sqrt2) },
}

func integrate(f func(float64) float64, from float64) (area float64) {
	const step = 1e-4
	for x := from + step/2; x < 20; x += step {
		area += f(x) * step
	}
	return area
}

// borderShare is the share of intervals that Updates does not draw from the distribution.
func borderShare(name string) float64 {
	if name == "uniform" || name == "normal" {
		return 1.0 / longBlock
	}
	return 0
}

// checkSurvival compares samples with a distribution, from which the share exempt may stray.
func checkSurvival(t *testing.T, what string, samples []time.Duration, want func(float64) float64, exempt float64) {
	t.Helper()
	for _, x := range []float64{0.05, 0.3, 0.7, 1.1, 1.6, 2.5, 4} {
		above := 0
		for _, d := range samples {
			if d.Seconds() > x {
				above++
			}
		}
		least := want(x) * (1 - exempt)
		nearest := max(least, min(float64(above)/float64(len(samples)), least+exempt))
		checkShare(t, fmt.Sprintf("%s above %vs", what, x), above, len(samples), nearest)
	}
}

func TestIntervalsHaveTheirDistribution(t *testing.T) {
	for _, name := range lightNames {
		u := NewUpdates(1, 1, intervals(t, name, time.Second, time.Second))
		gaps := make([]time.Duration, 200_000)
		_, now := u.At(0, 0)
		for i := range gaps {
			_, next := u.At(0, now)
			gaps[i], now = next-now, next
		}
		checkSurvival(t, name+" intervals", gaps, survival[name], borderShare(name))
		if got, want := now.Seconds()/float64(len(gaps)), integrate(survival[name], 0); math.Abs(got/want-1) > 0.01 {
			t.Errorf("%s: mean interval %.4f, want %.4f", name, got, want)
		}
	}
}

func TestUpdatesAreStationary(t *testing.T) {
	const objects = 40_000
	for _, name := range lightNames {
		mean := integrate(survival[name], 0)
		want := func(x float64) float64 { return integrate(survival[name], x) / mean }
		i := intervals(t, name, time.Second, time.Second)

		r := rand.New(rand.NewPCG(1, 2))
		firsts := make([]time.Duration, 200_000)
		for k := range firsts {
			firsts[k] = duration(i.drawFirst(r))
		}
		checkSurvival(t, name+" first intervals", firsts, want, 0)

		u := NewUpdates(1, objects, i)
		for _, now := range []time.Duration{0, 1000 * time.Hour} {
			var ages, waits []time.Duration
			for object := range objects {
				last, next := u.At(object, now)
				ages, waits = append(ages, now-last), append(waits, next-now)
			}
			checkSurvival(t, fmt.Sprint(name, " ages at ", now), ages, want, borderShare(name))
			checkSurvival(t, fmt.Sprint(name, " waits at ", now), waits, want, borderShare(name))
		}
	}
}

// history is the naive twin of At: it lists an object's updates, from well
// before time 0 to well after end.
func history(u *Updates, object int, end time.Duration) (times []time.Duration) {
	if u.block == periodic {
		r := rand.New(&splitmix{state: u.objectSeed(object)})
		period := duration(wholeInterval(u.light.interval(r)))
		for t := duration(u.intervals.drawFirst(r)) - 2*period; t <= end+2*period; t += period {
			times = append(times, t)
		}
		return times
	}
	for start := u.blockOffset(object) - 10*u.block; start < end.Microseconds()+10*u.block; start += u.block {
		r := rand.New(&splitmix{state: derive(u.objectSeed(object), uint64(start))})
		for t := start + u.intervals.drawFirst(r); t < start+u.block; t += wholeInterval(u.light.interval(r)) {
			times = append(times, duration(t))
		}
	}
	return times
}

func TestAtMatchesTheHistoryInAnyOrder(t *testing.T) {
	// The last two evict the first from its cursor.
	objects := []int{0, 1, 99_999_999, maxCursors, 2 * maxCursors}
	for _, name := range lightNames {
		for _, mean := range []time.Duration{time.Microsecond, 3 * time.Microsecond, time.Second} {
			u := NewUpdates(7, 1e8, intervals(t, name, mean, mean/2))
			end := 2000 * mean
			var histories [][]time.Duration
			for _, object := range objects {
				histories = append(histories, history(u, object, end))
			}
			r := rand.New(rand.NewPCG(3, 4))
			var now time.Duration
			for range 20_000 {
				k := r.IntN(len(objects))
				last, next := u.At(objects[k], now)
				after, _ := slices.BinarySearch(histories[k], now+1)
				if want := histories[k][after-1 : after+1]; last != want[0] || next != want[1] {
					t.Fatalf("%s %v: At(%d, %v) = %v, %v; want %v", name, mean, objects[k], now, last, next, want)
				}
				moves := []time.Duration{next, next - 1, last, last - 1, now + mean/3, now + 5*mean, time.Duration(r.Int64N(int64(end)))}
				now = max(0, moves[r.IntN(len(moves))]) % end
			}
		}
	}
}

func TestSeedsAndObjectsHaveTheirOwnUpdates(t *testing.T) {
	for _, name := range lightNames {
		seen := map[time.Duration]bool{}
		for seed := range uint64(10) {
			u := NewUpdates(seed, 10, intervals(t, name, time.Hour, time.Hour))
			for object := range 10 {
				_, next := u.At(object, 0)
				seen[next] = true
			}
		}
		if len(seen) != 100 {
			t.Errorf("%s: %d distinct first updates, want 100", name, len(seen))
		}
	}
}

func TestBlocksHoldTheirShareOfUpdates(t *testing.T) {
	// Truncation makes a widely spread normal interval far longer than its stated mean.
	for _, deviation := range []time.Duration{1, time.Second, 500 * time.Hour} {
		u := NewUpdates(1, 1, intervals(t, "normal", time.Second, deviation))
		updates := 0
		for now := time.Duration(0); now < duration(4*u.block); updates++ {
			_, now = u.At(0, now)
		}
		if math.Abs(float64(updates)/(4*longBlock)-1) > 0.1 {
			t.Errorf("deviation %v: %d updates in 4 blocks, want about %d", deviation, updates, 4*longBlock)
		}
	}
}

func TestLongestIntervalsDoNotOverflow(t *testing.T) {
	for _, name := range lightNames {
		u := NewUpdates(1, 1000, intervals(t, name, maxInterval, maxInterval))
		for object := range 1000 {
			if last, next := u.At(object, time.Hour); last > time.Hour || next <= time.Hour || next > Horizon {
				t.Fatalf("%s: At(%d, 1h) = %v, %v", name, object, last, next)
			}
		}
	}
}
