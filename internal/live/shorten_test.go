package live

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/sim"
)

// shortenFor shortens for a machine whose routers fall behind above a request rate.
func shortenFor(t *testing.T, capacity float64, sets, varies []string) Shortened {
	t.Helper()
	short, err := shorten(sets, varies, func(s *scenario.Scenario) (Result, error) {
		if s.RequestRate() > capacity {
			return Result{Figures: metrics.Figures{LatencyMsMean: 200}}, nil
		}
		return Result{Figures: metrics.Figures{LatencyMsMean: 15}}, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return short
}

func TestShortenSpeedsUpATrace(t *testing.T) {
	text := "time,key\n"
	for i := range 101 {
		text += fmt.Sprintf("%d,%d\n", i, i%7)
	}
	path := filepath.Join(t.TempDir(), "trace.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	short, err := shorten([]string{"trace.file='" + path + "'"}, nil, func(*scenario.Scenario) (Result, error) { return Result{}, nil })
	if err != nil {
		t.Fatal(err)
	}
	if s := short.Sweep.Points[0].Scenario; s.Warmup+s.Requests != 101 || short.Speedup < 100 || s.Trace.Speed != float64(short.Speedup) {
		t.Errorf("%d and %d requests at speed %g, sped up %d times", s.Warmup, s.Requests, s.Trace.Speed, short.Speedup)
	}
}

func TestShortenedRunKeepsHitRatios(t *testing.T) {
	full, err := scenario.Load(scenario.Default, []string{"warmup=20000", "requests=60000"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	hitRatio := func(p scenario.Point) float64 {
		figures, err := sim.Run(t.Context(), p.Scenario, sim.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return figures.HitRatio
	}
	var want []float64
	for _, p := range full.Points {
		want = append(want, hitRatio(p))
	}
	for capacity, speedup := range map[float64]int{1e6: 20, 2500: 10, 0: 4} {
		short := shortenFor(t, capacity, nil, nil)
		if seconds := Seconds(short.Sweep); short.Speedup != speedup || seconds > 40 {
			t.Errorf("capacity %v: %d times as fast for %.0f s, want %d times and at most 40 s", capacity, short.Speedup, seconds, speedup)
		}
		for i, p := range short.Sweep.Points {
			checkNear(t, p.Scenario.Consistency.Scheme+"'s hit ratio", hitRatio(p), want[i], 0.02)
		}
	}
}

func TestShortenAppliesFlags(t *testing.T) {
	sets := []string{"consistency.scheme=ttl", "cache.size=7", "requests=123", "topology.bandwidth=1Mbps"}
	short := shortenFor(t, 1e6, sets, []string{"updates.mean=20s,40s"})
	if len(short.Sweep.Points) != 2 {
		t.Fatalf("%d points, want 2", len(short.Sweep.Points))
	}
	for i, p := range short.Sweep.Points {
		s, mean := p.Scenario, time.Duration(i+1)*time.Second
		if s.Cache.Size != 7 || s.Requests != 123 || s.Consumers.Rate != 80 || s.Graph.Links[0].Bandwidth != 20e6 ||
			s.Updates.Mean != mean || s.Consistency.TTL != mean {
			t.Errorf("point %d is %+v with %+v", i, s, s.Updates)
		}
	}

	s := shortenFor(t, 1e6, []string{"updates=none"}, []string{"warmup=0,10"}).Sweep.Points[1].Scenario
	if s.Updates != nil || s.Warmup != 10 {
		t.Errorf("updates %+v and warm-up %d, want none and 10", s.Updates, s.Warmup)
	}
}

func TestShortenSpeedsUpStatedBandwidths(t *testing.T) {
	path := filepath.Join(t.TempDir(), "links.txt")
	if err := os.WriteFile(path, []byte("from to bandwidth\na b 1Mbps\nb c 3Mbps\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	short := shortenFor(t, 1e6, []string{"topology.source='" + path + "'", "origins=a"}, nil)
	links, factor := short.Sweep.Points[0].Scenario.Graph.Links, float64(short.Speedup)
	if factor < 2 || links[0].Bandwidth != 1e6*factor || links[1].Bandwidth != 3e6*factor {
		t.Errorf("at %v times the pace, the links are %+v", factor, links)
	}
}

func TestShortenScalesShifts(t *testing.T) {
	short := shortenFor(t, 1e6, []string{"catalog.shift.every=1m"}, nil)
	if got := short.Sweep.Points[0].Scenario.Catalog.Shift.Every; got != 3*time.Second {
		t.Errorf("popularity shifts every %v at %d times the pace, want 3s", got, short.Speedup)
	}
}
