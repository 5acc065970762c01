package sim

import (
	"fmt"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

func onAbilene(t *testing.T, scheme string, sets ...string) metrics.Figures {
	t.Helper()
	return run(t, load(t, "abilene", append([]string{"consistency.scheme=" + scheme}, sets...)...))
}

func atMost(t *testing.T, what string, got, limit float64) {
	t.Helper()
	if !(got <= limit) {
		t.Errorf("%s is %.6g, want at most %.6g", what, got, limit)
	}
}

// farthestRoundTrip is in milliseconds, from the first origin.
func farthestRoundTrip(s *scenario.Scenario) (ms float64) {
	for _, hops := range s.Graph.RoutesTo(s.OriginNodes[0]) {
		if len(hops) > 0 {
			ms = max(ms, 2000*hops[0].Cost.Delay.Seconds())
		}
	}
	return ms
}

func TestStrictCostsLittleOnAbilene(t *testing.T) {
	t.Parallel()
	s := load(t, "abilene", "consistency.scheme=strict")
	got := run(t, s)
	atMost(t, "stale and failed reads", float64(got.StaleReads+got.FailedReads), 0)
	atMost(t, "origin bytes", got.OriginBytesPerS, 1.05*onAbilene(t, "optional-renew").OriginBytesPerS)
	atMost(t, "p99 write", got.WriteMsP99, 1.5*farthestRoundTrip(s))
}

// A holder is cut off again and again, or too few writes would meet it to show at the 99th percentile.
func TestCutOffHolderDelaysAWriteByOneLease(t *testing.T) {
	t.Parallel()
	for _, holder := range []string{"New York", "Denver"} {
		var script []string
		for at := 20; at < 200; at += 10 {
			script = append(script, fmt.Sprintf("{at: %ds, for: 5s, kind: partition, where: %s}", at, holder))
		}
		s := load(t, "abilene", "consistency.scheme=strict", "warmup=4000", "requests=40000", "faults.script=["+strings.Join(script, ", ")+"]")
		got, lease := run(t, s), 1000*s.Consistency.Lease.Seconds()
		atMost(t, "stale reads", float64(got.StaleReads), 0)
		atMost(t, "p99 write", got.WriteMsP99, 1.5*farthestRoundTrip(s)+lease)
		if got.WriteMsP99 < lease/4 {
			t.Errorf("p99 write is %v ms: writes did not wait for %s", got.WriteMsP99, holder)
		}
	}
}

func TestDepthCostsStrictFewHits(t *testing.T) {
	t.Parallel()
	chain := "a r1\nr28 z\n"
	for i := 1; i < 28; i++ {
		chain += fmt.Sprintf("r%d r%d\n", i, i+1)
	}
	for _, at := range []string{"all", "z"} {
		hitRatio := func(scheme string) float64 {
			return run(t, onEdges(t, chain, "consistency.scheme="+scheme, "consumers={at: "+at+", rate: 20}",
				"catalog={objects: 5000, zipf: 0.8}", "warmup=10000", "requests=30000")).HitRatio
		}
		near(t, "hit ratio with consumers at "+at, hitRatio("strict"), hitRatio("optional-renew"), 0.01)
	}
}

func TestLearnedPopularityComesNearKnown(t *testing.T) {
	for _, scheme := range []string{"strict", "optional-renew", "pior"} {
		t.Run(scheme, func(t *testing.T) {
			t.Parallel()
			known := onAbilene(t, scheme, "requests=100000")
			learned := onAbilene(t, scheme, "requests=100000", "consistency.popularity=learned")
			near(t, "hit ratio", learned.HitRatio, known.HitRatio, 0.01)
			near(t, "origin bytes", learned.OriginBytesPerS, known.OriginBytesPerS, 0.03*known.OriginBytesPerS)
		})
	}
}
