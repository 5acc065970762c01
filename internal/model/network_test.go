package model

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/sim"
)

const (
	cachingSchemes = "none,ttl,reactive,remove,renew,optional-renew,pior,strict"
	// distinctSchemes leaves out those whose hits another's predict too.
	distinctSchemes = "ttl,reactive,optional-renew,pior"
)

// abileneWith is the built-in scenario under each scheme, with settings separated by spaces.
func abileneWith(t testing.TB, schemes, settings string, more ...string) []scenario.Point {
	t.Helper()
	sweep, err := scenario.Load("abilene", append(strings.Fields(settings), more...), []string{"consistency.scheme=" + schemes})
	if err != nil {
		t.Fatal(err)
	}
	return sweep.Points
}

// treeTopology is the settings for a tree of routers r0, r1, ..., with the origin at r0. A fan-out of 1 makes a line.
func treeTopology(t testing.TB, routers, fanOut int) []string {
	t.Helper()
	var edges strings.Builder
	for i := 1; i < routers; i++ {
		fmt.Fprintf(&edges, "r%d r%d\n", (i-1)/fanOut, i)
	}
	path := filepath.Join(t.TempDir(), "tree.txt")
	if err := os.WriteFile(path, []byte(edges.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	return []string{"topology.source=" + path, "origins=[r0]"}
}

func networkPrediction(t testing.TB, s *scenario.Scenario, equations Equations) *Prediction {
	t.Helper()
	p, err := predictNetwork(s, Options{Equations: equations})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func wantWithin(t *testing.T, figure string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)+1e-9) {
		t.Errorf("%s = %.5g, want %.5g within %g%%", figure, got, want, 100*tolerance)
	}
}

func TestNetworkAgreesWithSimulator(t *testing.T) {
	for _, c := range []struct {
		name, schemes, settings string
		topology                []string
	}{
		{"abilene", "nocache," + cachingSchemes, "", nil},
		{"frequent updates", "ttl,reactive,remove,strict", "updates.mean=5s", nil},
		{"small caches", distinctSchemes, "cache.size=50 consistency.renew=50", nil},
		{"large caches", distinctSchemes, "cache.size=150 consistency.renew=150", nil},
		{"flat popularity", distinctSchemes, "catalog.zipf=0.2", nil},
		{"steep popularity", distinctSchemes, "catalog.zipf=1", nil},
		{"two origins", distinctSchemes, "origins=[Seattle,Atlanta]", nil},
		{"few caches", distinctSchemes, "cache.at=[Denver,Houston,Chicago]", nil},
		{"line", distinctSchemes, "consumers.at=[r3]", treeTopology(t, 4, 1)},
		{"tree", distinctSchemes, "consumers.at=[r3,r4,r5,r6] updates.distribution=exponential", treeTopology(t, 7, 2)},
	} {
		for _, point := range abileneWith(t, c.schemes, c.settings+" warmup=15000 requests=50000", c.topology...) {
			s := point.Scenario
			t.Run(c.name+"/"+s.Consistency.Scheme, func(t *testing.T) {
				t.Parallel()
				want, err := sim.Run(t.Context(), s, sim.Options{})
				if err != nil {
					t.Fatal(err)
				}
				got := networkPrediction(t, s, Refined)
				wantWithin(t, "hit ratio", got.HitRatio, want.HitRatio, 0.05)
				wantWithin(t, "look-up hit ratio", got.LookupHitRatio, want.LookupHitRatio, 0.05)
				wantWithin(t, "origin objects", got.Origin.Objects(), want.OriginObjectsPerS, 0.05)
				wantWithin(t, "origin packets", got.Origin.Packets(), want.OriginPacketsPerS, 0.05)
				wantWithin(t, "origin bytes", got.Origin.Bytes(), want.OriginBytesPerS, 0.05)
				wantWithin(t, "hops", *got.HopsMean, want.HopsMean, 0.05)
				wantWithin(t, "latency", *got.LatencyMsMean, want.LatencyMsMean, 0.05)
				// Stale reads come in bursts, so a short run must have many to be a measure.
				if s.Consistency.Scheme == "ttl" && want.StaleReads > 1000 {
					wantWithin(t, "stale share", *got.StaleShare, float64(want.StaleReads)/float64(want.Requests), 0.25)
				}
			})
		}
	}
}

func TestNetworkOfOneCacheIsTheSingleCache(t *testing.T) {
	for _, mean := range []string{"2s", "10s", "100s"} {
		sweep, err := scenario.Load("single", []string{"updates.mean=" + mean}, []string{"consistency.scheme=" + cachingSchemes})
		if err != nil {
			t.Fatal(err)
		}
		for _, point := range sweep.Points {
			for _, equations := range []Equations{Refined, Paper} {
				s := point.Scenario
				t.Run(fmt.Sprint(mean, "/", s.Consistency.Scheme, "/", equations), func(t *testing.T) {
					want, err := Predict(s, Options{Equations: equations})
					if err != nil {
						t.Fatal(err)
					}
					got := networkPrediction(t, s, equations)
					wantWithin(t, "hit ratio", got.HitRatio, want.HitRatio, 0.015)
					wantWithin(t, "origin objects", got.Origin.Objects(), want.Origin.Objects(), 0.015)
					wantWithin(t, "origin packets", got.Origin.Packets(), want.Origin.Packets(), 0.015)
					wantWithin(t, "stale share", *got.StaleShare, *want.StaleShare, 0.05)
				})
			}
		}
	}
}

func TestNetworkEdgeCasesConserveReads(t *testing.T) {
	for _, settings := range []string{
		"cache.size=0", "cache.size=1", "cache.size=4990", "cache.size=5000", "cache.size=100000", "catalog.zipf=0", "catalog.zipf=4",
		"catalog.objects=1", "catalog.objects=1000000000", "consistency.renew=0", "topology.delay=0s",
		"consumers.rate=1000000 updates.mean=8000h", "consumers.rate=0.0001 updates.mean=1ms",
		"updates.distribution=constant", "updates.distribution=pareto", "consistency.table_expiry=1ms",
		"origins=all", "origins=all catalog.objects=3", "cache.at=[Chicago] consumers.at=[Denver]",
	} {
		for _, point := range abileneWith(t, cachingSchemes, settings) {
			s := point.Scenario
			t.Run(settings+"/"+s.Consistency.Scheme, func(t *testing.T) {
				t.Parallel()
				still := *s
				still.Updates = nil
				for _, p := range []*Prediction{networkPrediction(t, s, Refined), networkPrediction(t, s, Paper), networkPrediction(t, &still, Refined)} {
					figures := []float64{p.HitRatio, p.LookupHitRatio, *p.StaleShare, *p.HopsMean, *p.LatencyMsMean, p.Origin.Answers, p.Origin.Pushes, p.Origin.Signals}
					if slices.ContainsFunc(figures, func(f float64) bool { return !(f >= 0) || math.IsInf(f, 0) }) {
						t.Errorf("figures = %v, want all finite and none negative", figures)
					}
					wantWithin(t, "share of reads answered", p.HitRatio+p.Origin.Answers/s.RequestRate(), 1, 1e-6)
				}
			})
		}
	}
}

// With room for everything, only the first read after an update misses, wherever it is made.
func TestNetworkWithRoomForAllMissesOnceAnUpdate(t *testing.T) {
	s := abileneWith(t, "remove", "cache.size=5000 catalog.zipf=0 updates.distribution=exponential")[0].Scenario
	readsPerUpdate := s.RequestRate() / 5000 * 30
	wantWithin(t, "hit ratio", networkPrediction(t, s, Refined).HitRatio, readsPerUpdate/(1+readsPerUpdate), 0.005)
}

func TestNetworkSettlesWhereOccupancyJumps(t *testing.T) {
	for _, settings := range []string{
		"updates.mean=1h updates.distribution=exponential consumers.at=[r7] consistency.renew=10",
		"updates.mean=1000h consumers.at=[r6,r7,r2] origins=[r1,r5,r6] consistency.renew=0",
	} {
		for fanOut := 1; fanOut <= 3; fanOut++ {
			more := append(treeTopology(t, 8, fanOut), strings.Fields(settings)...)
			for _, point := range abileneWith(t, "remove,optional-renew", "cache.size=4000 catalog.zipf=0.6", more...) {
				if _, err := predictNetwork(point.Scenario, Options{}); err != nil {
					t.Errorf("%s, fan-out %d, %s: %v", settings, fanOut, point.Scenario.Consistency.Scheme, err)
				}
			}
		}
	}
}

func TestNetworkPastTheLimitIsRefused(t *testing.T) {
	s := abileneWith(t, "remove", "", treeTopology(t, 50_000, 4)...)[0].Scenario
	if _, err := predictNetwork(s, Options{}); err == nil || !strings.Contains(err.Error(), "past its limit") {
		t.Errorf("error = %v, want one that gives the limit", err)
	}
}

func BenchmarkNetwork(b *testing.B) {
	for _, c := range []struct {
		name     string
		settings []string
	}{
		{"abilene", nil},
		{"abilene/billion", []string{"catalog.objects=1000000000"}},
		{"tree1000", treeTopology(b, 1000, 3)},
	} {
		for _, point := range abileneWith(b, distinctSchemes, "", c.settings...) {
			b.Run(c.name+"/"+point.Scenario.Consistency.Scheme, func(b *testing.B) {
				for b.Loop() {
					networkPrediction(b, point.Scenario, Refined)
				}
			})
		}
	}
}
