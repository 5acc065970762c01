package live

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/actors"
	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/sim"
)

// The test binary is its own router.
var routerCommand = []string{os.Args[0], "serve-router"}

func TestMain(m *testing.M) {
	if len(os.Args) != 2 || os.Args[1] != routerCommand[1] {
		os.Exit(m.Run())
	}
	if err := ServeRouter(context.Background(), os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func load(t *testing.T, sets ...string) *scenario.Scenario {
	t.Helper()
	sweep, err := scenario.Load("testdata/agreement.yaml", sets, nil)
	if err != nil {
		t.Fatal(err)
	}
	return sweep.Points[0].Scenario
}

func runBoth(t *testing.T, sets ...string) (played, simulated metrics.Figures) {
	t.Helper()
	s := load(t, sets...)
	simulated, err := sim.Run(t.Context(), s, sim.Options{})
	if err != nil {
		t.Fatal(err)
	}
	// A run that the machine froze for long has played another workload.
	const longStall, attempts = 200 * time.Millisecond, 3
	for attempt := 1; ; attempt++ {
		result, err := Run(t.Context(), s, routerCommand)
		if err != nil {
			t.Fatal(err)
		}
		if result.Lag.Worst < longStall || attempt == attempts {
			t.Logf("hit ratio %.4f live, %.4f simulated; %+v", result.Figures.HitRatio, simulated.HitRatio, result.Lag)
			return result.Figures, simulated
		}
	}
}

func checkNear(t *testing.T, figure string, played, simulated, tolerance float64) {
	t.Helper()
	if !(math.Abs(played-simulated) <= tolerance) {
		t.Errorf("%s is %.4f live and %.4f simulated; want them within %.4f", figure, played, simulated, tolerance)
	}
}

func TestAgreesWithSim(t *testing.T) {
	settings := []string{"forwarding=multicast"}
	for _, scheme := range consistency.Names() {
		settings = append(settings, "consistency.scheme="+scheme)
	}
	for _, setting := range settings {
		t.Run(setting, func(t *testing.T) {
			t.Parallel()
			played, simulated := runBoth(t, setting)
			if played.Requests != simulated.Requests || played.FailedReads > 0 {
				t.Errorf("%d of %d reads failed, want 0 of %d", played.FailedReads, played.Requests, simulated.Requests)
			}
			checkNear(t, "hit ratio", played.HitRatio, simulated.HitRatio, 0.02)
			checkNear(t, "look-up hit ratio", played.LookupHitRatio, simulated.LookupHitRatio, 0.05)
			// Counting warm-up too would add a third.
			bytes := simulated.NetworkBytesPerS * simulated.DurationS
			checkNear(t, "link bytes", played.NetworkBytesPerS*played.DurationS, bytes, 0.2*bytes)
		})
	}
}

// Which of a read's two copies is answered first is a race, which the simulator
// decides by link delays alone. So no two ways are near in length, by a busy machine's standards.
func TestProbCHAgreesWithSim(t *testing.T) {
	uneven, err := filepath.Abs("testdata/uneven.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, hedge := range []string{"false", "true"} {
		t.Run("hedge="+hedge, func(t *testing.T) {
			t.Parallel()
			played, simulated := runBoth(t, "cache.placement=prob-ch", "cache.hedge="+hedge, "consistency.scheme=none",
				fmt.Sprintf("topology.source='%s'", uneven), "origins=[a]")
			if played.Requests != simulated.Requests || played.FailedReads > 0 {
				t.Errorf("%d of %d reads failed, want 0 of %d", played.FailedReads, played.Requests, simulated.Requests)
			}
			checkNear(t, "hit ratio", played.HitRatio, simulated.HitRatio, 0.05)
			checkNear(t, "look-up hit ratio", played.LookupHitRatio, simulated.LookupHitRatio, 0.05)
			sent := simulated.OriginObjectsPerS * simulated.DurationS
			checkNear(t, "objects from the origin", played.OriginObjectsPerS*played.DurationS, sent, 0.2*sent)
		})
	}
}

func TestMovesAgreeWithSim(t *testing.T) {
	const moves = `mobility.moves=[{at: 0.5s, producer: 0, to: c, reach: [b, c]}, {at: 0.7s, consumer: 0, to: d},
		{at: 1s, producer: 1, to: d}, {at: 1.3s, producer: 0, to: b}, {at: 1.5s, consumer: 0, to: b}]`
	for _, scheme := range mobility.Names() {
		t.Run(scheme, func(t *testing.T) {
			t.Parallel()
			played, simulated := runBoth(t, moves, "mobility.scheme="+scheme, "consistency.scheme=strict",
				"warmup=30", "requests=550", "consumers.timeout=1s")
			if played.Handovers != 3 || played.ConsumerHandovers != 2 || played.FailedReads > 0 || played.StaleReads > 0 {
				t.Errorf("want 3 and 2 handovers, and no failed or stale read: %+v", played)
			}
			checkNear(t, "hit ratio", played.HitRatio, simulated.HitRatio, 0.1)
			checkNear(t, "path stretch", played.PathStretch, simulated.PathStretch, 0.15)
			// A late timer shortens a gap or lengthens it. One never mended would last until the next move.
			checkNear(t, "handover time", played.HandoverMsMean, 1.75*simulated.HandoverMsMean, 1.25*simulated.HandoverMsMean+50)
			// A busy machine adds retransmissions.
			if sent, want := played.ControlPacketsPerS*played.DurationS, simulated.ControlPacketsPerS*simulated.DurationS; sent < want/2 || sent > 3*want {
				t.Errorf("%.0f control packets, against %.0f simulated", sent, want)
			}
		})
	}
}

func TestLinksAreEmulated(t *testing.T) {
	// One consumer, one link from the origin, whose few reads seldom meet.
	oneLink := []string{
		"origins=a", "consumers={at: b, each: 1, rate: 50}", "catalog={objects: 100000, zipf: 0}", "warmup=0", "requests=20",
	}
	for _, setting := range []string{"topology.delay=100ms", "topology.bandwidth=100kbps"} {
		t.Run(setting, func(t *testing.T) {
			t.Parallel()
			// A busy machine can only add to latency.
			if played, simulated := runBoth(t, append([]string{setting}, oneLink...)...); played.LatencyMsMean < 0.5*simulated.LatencyMsMean {
				t.Errorf("reads took %.0f ms, against %.0f ms simulated", played.LatencyMsMean, simulated.LatencyMsMean)
			}
		})
	}
	t.Run("a queue of 0", func(t *testing.T) {
		t.Parallel()
		path := filepath.Join(t.TempDir(), "link.txt")
		if err := os.WriteFile(path, []byte("from to bandwidth queue\na b 100kbps 0\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		// An answer takes 80 ms to send, and the reads all begin in about 20.
		played, simulated := runBoth(t, append([]string{"topology.source='" + path + "'"},
			append(oneLink, "consumers.rate=1000", "consumers.retries=0", "consumers.timeout=2s")...)...)
		if played.FailedReads < 10 || simulated.FailedReads < 10 {
			t.Errorf("%d reads of 20 failed, and %d simulated; want most", played.FailedReads, simulated.FailedReads)
		}
	})
	t.Run("loss", func(t *testing.T) {
		t.Parallel()
		if played, _ := runBoth(t, append(oneLink, "topology.loss=1", "consumers.timeout=100ms")...); played.FailedReads != 20 {
			t.Errorf("%d reads failed on a link that loses everything, want 20", played.FailedReads)
		}
	})
}

// A setting that gob cannot see, such as an unexported field, would be lost in silence.
func TestRoutersGetTheirWholeConfig(t *testing.T) {
	s := load(t, "cache.at=[b, d]", "cache.replacement=fifo", "cache.placement=prob-ch", "mobility.moves=[{at: 1s, to: b}]")
	plans, err := planRouters(s)
	if err != nil {
		t.Fatal(err)
	}
	configs, err := actors.RouterConfigs(s)
	if err != nil {
		t.Fatal(err)
	}
	for node, want := range configs {
		var pipe bytes.Buffer
		var got order
		if err := gob.NewEncoder(&pipe).Encode(order{Listen: &plans[node]}); err != nil {
			t.Fatal(err)
		}
		if err := gob.NewDecoder(&pipe).Decode(&got); err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(got.Listen.Core, want) {
			t.Errorf("router %d got %+v, want %+v", node, got.Listen.Core, want)
		}
	}
}

func TestSocketPathsFit(t *testing.T) {
	for length := range 200 {
		t.Setenv("TMPDIR", "/"+strings.Repeat("x", length))
		prefix, err := newFolderPrefix()
		if err != nil {
			t.Fatal(err)
		}
		plan := routerPlan{Folder: fmt.Sprint(prefix, MaxRouters)}
		var p port
		for _, p.Endpoint.URI = range []string{plan.originSocket(MaxRouters), plan.socket(fmt.Sprint("link", MaxRouters*MaxRouters))} {
			if err := p.Endpoint.Validate(); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestRouterThatCannotStartIsQuoted(t *testing.T) {
	s := load(t)
	s.Cache.Replacement = "clairvoyant"
	_, err := Start(t.Context(), s, routerCommand)
	if err == nil || !strings.Contains(err.Error(), `the router "`) || !strings.Contains(err.Error(), "clairvoyant") {
		t.Errorf("got %v, want the router's name and its complaint", err)
	}
}

func TestKilledRouterFailsTheRun(t *testing.T) {
	n, err := Start(t.Context(), load(t, "requests=100000"), routerCommand)
	if err != nil {
		t.Fatal(err)
	}
	_, err = n.Play(t.Context(), func(int) { _ = n.routers[1].cmd.Process.Kill() })
	if err == nil || !strings.Contains(err.Error(), `the router "b" stopped`) {
		t.Errorf("got %v, want to hear that b stopped", err)
	}
	if err := n.Close(); err != nil {
		t.Error(err)
	}
	if left, _ := filepath.Glob(strings.TrimSuffix(n.routers[0].plan.Folder, "0") + "*"); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestStallIsReported(t *testing.T) {
	n, err := Start(t.Context(), load(t, "warmup=0", "requests=100"), routerCommand)
	if err != nil {
		t.Fatal(err)
	}
	defer n.Close()
	result, err := n.Play(t.Context(), func(int) {
		n.driver.Do(func(time.Duration, *ndn.Outbox) { time.Sleep(200 * time.Millisecond) })
	})
	if doubts := result.Doubts(); err != nil || len(doubts) != 1 || !strings.Contains(doubts[0].Error(), "began late") {
		t.Errorf("got %v and the doubts %v, want one about late requests", err, doubts)
	}
}
