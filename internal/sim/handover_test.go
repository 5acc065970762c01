package sim

import (
	"testing"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// moving is a line a, b, c, z with links of 2 ms, the origin at a and a consumer at z. A radio link takes 1 ms.
func moving(t *testing.T, moves string, sets ...string) *scenario.Scenario {
	return onEdges(t, "a b\nb c\nc z", append([]string{"mobility.moves=" + moves, "warmup=0", "requests=1000"}, sets...)...)
}

func TestScriptedMoveReportsItsTimeAndLoss(t *testing.T) {
	// After the gap of 50 ms, the announcement crosses the radio link to c and two links back to a.
	for scheme, want := range map[string]float64{mobility.MapMe: 55, mobility.TMove: 55, mobility.Reannounce: 255} {
		got := run(t, moving(t, "[{at: 2s, to: c}]", "mobility.scheme="+scheme))
		near(t, scheme+"'s handover time", got.HandoverMsMean, want, 1e-9)
		if got.Handovers != 1 || got.InterestsLost != 0 || got.FailedReads != 0 || got.PathStretch != 1 || got.ControlBytesPerS == 0 {
			t.Errorf("%s: got %+v", scheme, got)
		}
	}
	// With one attempt a read, each lost Interest is a failed read. Those of the gap's first 2.5 s time out.
	got := run(t, moving(t, "[{at: 2s, to: c}]", "mobility.gap=3s", "consumers={timeout: 500ms, retries: 0}"))
	near(t, "handover time", got.HandoverMsMean, 3005, 1e-9)
	if got.InterestsLost < 200 || got.InterestsLost > 350 || got.InterestsLost != got.FailedReads {
		t.Errorf("%d Interests lost and %d reads failed, want 250 to 300 of each", got.InterestsLost, got.FailedReads)
	}
}

func TestMapMeStretchesPathsOnARing(t *testing.T) {
	// The update goes from r3 by r2 and r1 to r0, so r6 reaches r3 over four wired links, not three.
	got := run(t, load(t, "abilene", "topology.source=ring:7", "origins=[r0]", "consumers={at: [r6], each: 1, rate: 100}",
		"consistency.scheme=nocache", "mobility.moves=[{at: 1s, to: r3}]", "warmup=300", "requests=200"))
	near(t, "path stretch", got.PathStretch, 5.0/4, 1e-9)
}

func TestMovedConsumerAsksAgainAtOnce(t *testing.T) {
	got := run(t, moving(t, "[{at: 2s, consumer: 0, to: b}]", "mobility.gap=500ms", "consumers.retries=0"))
	if got.ConsumerHandovers != 1 || got.Handovers != 0 || got.FailedReads != 0 || got.InterestsLost != 0 || got.LatencyMsP99 < 200 {
		t.Errorf("got %+v", got)
	}
}

func TestRestartedOriginAnnouncesItself(t *testing.T) {
	got := run(t, moving(t, "[{at: 1s, to: b}, {at: 3s, to: c}]", "faults.script=[{at: 2900ms, for: 500ms, kind: origin-crash, where: a}]"))
	near(t, "the second handover's time", got.HandoverMsP99, 403, 2)
	if got.FailedReads != 0 {
		t.Errorf("%d reads failed", got.FailedReads)
	}
}

// Consumers read more slowly than in the paper, so that 500 handovers take few requests.
func TestFewReadsFailInThePapersSettings(t *testing.T) {
	for source, rate := range map[string]string{"mobility": "0.2", "mobility-large": "0.7"} {
		for _, scheme := range []string{mobility.MapMe, mobility.TMove} {
			for _, size := range []string{"0", "100"} {
				got := run(t, load(t, source, "mobility.scheme="+scheme, "cache.size="+size, "consumers.rate="+rate, "warmup=0", "requests=12000"))
				if got.Handovers < 500 || 100*got.FailedReads >= got.Requests {
					t.Errorf("%s, %s, caches of %s: %d of %d reads failed over %d handovers", source, scheme, size, got.FailedReads, got.Requests, got.Handovers)
				}
			}
		}
	}
}

var brisk = []string{"mobility.speed=10", "cache.size=10", "warmup=200", "requests=2000"}

func TestWireChangesNoMove(t *testing.T) {
	for _, scheme := range mobility.Names() {
		s := load(t, "mobility", append(brisk, "mobility.scheme="+scheme, "consistency.scheme=strict", "updates.mean=2s")...)
		wired, err := Run(t.Context(), s, Options{Wire: true})
		if want := run(t, s); err != nil || wired != want || want.Handovers == 0 || want.StaleReads > 0 {
			t.Errorf("%s: got %+v, %v, want %+v with handovers and no stale read", scheme, wired, err, want)
		}
	}
}

func TestHandoversLeaveNoLinksBehind(t *testing.T) {
	w, err := newWorld(load(t, "mobility", append(brisk, "mobility.scheme=t-move", "consumers.rate=1")...))
	if err != nil {
		t.Fatal(err)
	}
	for !w.cast.Consumers.IsDone() {
		w.Step(ndn.Never)
	}
	var ports, faces int
	for _, h := range w.hosts[1:] {
		ports, faces = ports+len(h.Ports), faces+len(h.faces)+len(h.laterFaces)
	}
	// 20 wired links, 40 consumers, and 10 producers that each hear at most 4 routers.
	const most = 2 * (20 + 40 + 10*4)
	if moves := w.cast.Figures().ConsumerHandovers; moves < 2*most || ports > most || faces > most {
		t.Errorf("%d ports and %d faces after %d moves, want at most %d", ports, faces, moves, most)
	}
}

// BenchmarkLargeMobility simulates the 500-node setting: 30 s of warm-up, and ten minutes.
func BenchmarkLargeMobility(b *testing.B) {
	for _, scheme := range mobility.Names() {
		b.Run(scheme, func(b *testing.B) {
			s := load(b, "mobility-large", "mobility.scheme="+scheme)
			var figures metrics.Figures
			for b.Loop() {
				figures = run(b, s)
			}
			b.ReportMetric(figures.DurationS, "simulated-s")
			b.ReportMetric(float64(figures.Handovers), "handovers")
			b.ReportMetric(float64(figures.FailedReads), "failed-reads")
		})
	}
}
