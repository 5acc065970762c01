package sim

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

func load(t testing.TB, source string, sets ...string) *scenario.Scenario {
	t.Helper()
	sweep, err := scenario.Load(source, sets, nil)
	if err != nil {
		t.Fatal(err)
	}
	if len(sweep.Points) != 1 {
		t.Fatalf("%d points, want one", len(sweep.Points))
	}
	return sweep.Points[0].Scenario
}

func run(t testing.TB, s *scenario.Scenario) metrics.Figures {
	t.Helper()
	figures, err := Run(t.Context(), s, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return figures
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.6g, want %.6g ± %.3g", what, got, want, tolerance)
	}
}

// onEdges loads a scenario without caching on an edge list, with the origin at a and one consumer at z.
func onEdges(t *testing.T, edges string, sets ...string) *scenario.Scenario {
	path := filepath.Join(t.TempDir(), "edges.txt")
	if err := os.WriteFile(path, []byte(edges), 0o600); err != nil {
		t.Fatal(err)
	}
	return load(t, "abilene", append([]string{
		fmt.Sprintf("topology.source='%s'", path), "origins=[a]", "consumers={at: [z], each: 1, rate: 100}",
		"consistency.scheme=nocache", "catalog={objects: 1000000, zipf: 0, size: 1000}", "warmup=1000", "requests=20000",
	}, sets...)...)
}

// The values are those of an independent simulation with instant delivery.
func TestAbileneMatchesAPlainSimulation(t *testing.T) {
	for _, want := range []struct {
		scheme                          string
		hits, lookups, kib, extra, late float64
	}{
		{"pior", 0.353, 0.128, 146, 0.023, 0},
		{"reactive", 0.247, 0.079, 169, 0.020, 0},
		{"ttl", 0.251, 0.080, 165, 0, 0.026},
	} {
		t.Run(want.scheme, func(t *testing.T) {
			t.Parallel()
			got := run(t, load(t, "abilene", "consistency.scheme="+want.scheme))
			near(t, "hit ratio", got.HitRatio, want.hits, 0.01)
			near(t, "look-up hit ratio", got.LookupHitRatio, want.lookups, 0.01)
			near(t, "origin KiB/s", got.OriginBytesPerS/1024, want.kib, 0.03*want.kib)
			near(t, "extra byte share", got.ExtraByteShare, want.extra, 0.002)
			near(t, "stale share", float64(got.StaleReads)/float64(got.Requests), want.late, 0.0001+want.late/5)
			near(t, "failed reads", float64(got.FailedReads), 0, 0)
		})
	}
}

func TestWireChangesNothing(t *testing.T) {
	for _, scheme := range consistency.Names() {
		s := load(t, "abilene", "consistency.scheme="+scheme, "warmup=1000", "requests=10000", "updates.mean=1s",
			"origins=[Seattle, Atlanta]", "topology={loss: 0.01, bandwidth: 1Mbps, queue: 3}", "consistency.table_size=50")
		encoded, err := Run(t.Context(), s, Options{Wire: true})
		if plain := run(t, s); err != nil || plain != encoded {
			t.Errorf("%s: %+v, but on the wire %+v (%v)", scheme, plain, encoded, err)
		}
	}
}

func TestDelayAddsUpAlongTheShortestPath(t *testing.T) {
	got := run(t, onEdges(t, "a b 3ms\nb z 4ms\na z 20ms\n"))
	near(t, "latency", got.LatencyMsMean, 14, 0.001)
	near(t, "hops", got.HopsMean, 3, 0)
	near(t, "bytes on links for each byte from the origin", got.NetworkBytesPerS/got.OriginBytesPerS, 2*1.064, 0.001)
}

// Poisson arrivals at a link of fixed service time are an M/D/1 queue.
func TestBandwidthQueuesAsTheoryHasIt(t *testing.T) {
	got := run(t, onEdges(t, "a z 0ms\n", "topology.bandwidth=1.6Mbps", "requests=100000"))
	const service, load, interest = 5.0, 0.5, 0.32
	near(t, "latency", got.LatencyMsMean, interest+service+load*service/(2*(1-load)), 0.1)
}

// With no room to wait, the link is an Erlang loss system.
func TestFullQueueDrops(t *testing.T) {
	s := onEdges(t, "a z 0ms\n", "topology.bandwidth=0.8Mbps", "consumers.retries=0")
	s.Graph.Links[0].Queue = 0
	got := run(t, s)
	near(t, "failed share", float64(got.FailedReads)/float64(got.Requests), 0.5, 0.015)
}

func TestConsumersRetransmitOverLoss(t *testing.T) {
	for retries := range 3 {
		got := run(t, onEdges(t, "a z 1ms\n", "topology.loss=0.2", fmt.Sprint("consumers.retries=", retries)))
		near(t, "failed share", float64(got.FailedReads)/float64(got.Requests), math.Pow(1-0.8*0.8, float64(retries+1)), 0.01)
	}
}

// Under none, a cache that holds everything is stale for each object from its first update on.
func TestStaleReadsAreJudgedFromOutside(t *testing.T) {
	got := run(t, load(t, "single", "consistency.scheme=none", "catalog={objects: 10, zipf: 0}",
		"updates={distribution: constant, mean: 10s}", "warmup=1000", "requests=1000"))
	near(t, "stale reads", float64(got.StaleReads), 1000, 0)
}

func TestMulticastReachesTheOriginOnce(t *testing.T) {
	const diamond = "a b 1ms\na c 1ms\nb z 1ms\nc z 1ms\n"
	best, all := run(t, onEdges(t, diamond)), run(t, onEdges(t, diamond, "forwarding=multicast"))
	near(t, "origin load", all.OriginObjectsPerS, best.OriginObjectsPerS, 0.1)
	near(t, "failed reads", float64(all.FailedReads), 0, 0)
	if all.NetworkBytesPerS <= best.NetworkBytesPerS {
		t.Errorf("multicast carried %v bytes a second, best route %v", all.NetworkBytesPerS, best.NetworkBytesPerS)
	}
}

func TestSteadyRunAllocatesAndLeaksNothing(t *testing.T) {
	for _, scheme := range consistency.Names() {
		w, err := newWorld(load(t, "abilene", "consistency.scheme="+scheme, "warmup=0", "requests=60000", "catalog.objects=500"))
		if err != nil {
			t.Fatal(err)
		}
		w.RunFor(200 * time.Second)
		// A table still grows now and then, when it meets its largest load so far.
		if allocations := testing.AllocsPerRun(200, func() { w.RunFor(100 * time.Millisecond) }); allocations != 0 {
			t.Errorf("%s: %v allocations for 22 requests", scheme, allocations)
		}
		for q := &w.inFlight; !w.cast.Consumers.IsDone() || !q.slow.isEmpty() || !q.fast.isEmpty() || len(q.heap) > 0; {
			w.Step(ndn.Never)
		}
		cached := 0
		for _, r := range w.routers {
			cached += r.Counters().Cached
		}
		if w.pool.Live() > cached {
			t.Errorf("%s: %d messages are live for %d copies", scheme, w.pool.Live(), cached)
		}
	}
}

func BenchmarkAbilene(b *testing.B) {
	for _, scheme := range consistency.Names() {
		b.Run(scheme, func(b *testing.B) {
			sets := []string{"consistency.scheme=" + scheme}
			if scheme == "none" {
				sets = append(sets, "updates=none")
			}
			s := load(b, "abilene", sets...)
			for b.Loop() {
				run(b, s)
			}
			b.ReportMetric(float64(b.N)*float64(s.Warmup+s.Requests)/b.Elapsed().Seconds(), "requests/s")
		})
	}
}
