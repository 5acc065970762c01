package workload

import (
	"fmt"
	"math"
	"testing"
	"time"
)

func TestRequestsArePoissonForEachConsumer(t *testing.T) {
	const n, consumers, rate = 200_000, 5, 4
	requests := NewRequests(1, consumers, rate, NewZipf(10, 1, 0))
	var now time.Duration
	var previous [consumers]time.Duration
	var counts, longGaps [consumers]int
	for range n {
		r := requests.Next()
		if r.At < now {
			t.Fatalf("time went from %v back to %v", now, r.At)
		}
		counts[r.Consumer]++
		if r.At-previous[r.Consumer] > time.Second/rate {
			longGaps[r.Consumer]++
		}
		now, previous[r.Consumer] = r.At, r.At
	}
	if got := n / now.Seconds(); math.Abs(got/(consumers*rate)-1) > 0.01 {
		t.Errorf("%.2f requests a second, want %d", got, consumers*rate)
	}
	for c := range consumers {
		checkShare(t, fmt.Sprint("requests of consumer ", c), counts[c], n, 1.0/consumers)
		checkShare(t, fmt.Sprint("gaps above the mean of consumer ", c), longGaps[c], counts[c], 1/math.E)
	}
}

func TestRequestsFollowTheSeed(t *testing.T) {
	p := NewZipf(5000, 0.8, 0)
	a, same, other := NewRequests(1, 9, 4, p), NewRequests(1, 9, 4, p), NewRequests(2, 9, 4, p)
	for i := range 1000 {
		if r := a.Next(); r != same.Next() || r == other.Next() {
			t.Fatalf("request %d does not follow its seed", i)
		}
	}
}

func TestRequestsStopAtTheHorizon(t *testing.T) {
	if at := NewRequests(1, 1, 1e-30, NewZipf(1, 0, 0)).Next().At; at != Horizon {
		t.Errorf("first request at %v, want %v", at, Horizon)
	}
}

func TestDrawingAllocatesNothing(t *testing.T) {
	requests := NewRequests(1, 55, 4, NewZipf(1e8, 0.8, 0))
	for _, name := range lightNames {
		updates := NewUpdates(1, 1e8, intervals(t, name, time.Second, time.Second))
		allocations := testing.AllocsPerRun(1000, func() {
			r := requests.Next()
			updates.At(r.Rank, r.At)
		})
		if allocations != 0 {
			t.Errorf("%s: %v allocations a request", name, allocations)
		}
	}
}

func BenchmarkRequestAndItsUpdates(b *testing.B) {
	for _, objects := range []int{5000, 1e8} {
		for _, name := range lightNames {
			b.Run(fmt.Sprint(objects, "/", name), func(b *testing.B) {
				requests := NewRequests(1, 55, 4, NewZipf(objects, 0.8, 0))
				updates := NewUpdates(1, objects, intervals(b, name, 30*time.Second, 10*time.Second))
				for b.Loop() {
					r := requests.Next()
					updates.At(r.Rank, r.At)
				}
			})
		}
	}
}
