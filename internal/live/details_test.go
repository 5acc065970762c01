package live

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/sim"
)

func TestANameFetchedTwiceIsOneMissAndOneHitAsInSim(t *testing.T) {
	edges, trace := filepath.Join(t.TempDir(), "edges.txt"), filepath.Join(t.TempDir(), "twice.csv")
	for path, text := range map[string]string{edges: "a z 1ms\n", trace: "time,key\n1,x\n2,x\n"} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	sweep, err := scenario.Load("single", []string{
		"topology.source=" + edges, "origins=[a]", "consumers.at=[z]", "consumers.timeout=10s", "trace.file=" + trace,
		"updates=none", "consistency.scheme=remove", "warmup=0", "requests=2",
	}, nil)
	if err != nil {
		t.Fatal(err)
	}
	s, simulated := sweep.Points[0].Scenario, metrics.Details{}
	figures, err := sim.Run(t.Context(), s, sim.Options{Details: &simulated})
	if err != nil {
		t.Fatal(err)
	}
	played, err := Run(t.Context(), s, routerCommand)
	if err != nil {
		t.Fatal(err)
	}
	routers := played.Details.Routers
	if !slices.Equal(routers.Numbers("lookups"), []float64{1, 2}) || !slices.Equal(routers.Numbers("hits"), []float64{0, 1}) ||
		!slices.Equal(played.Details.Timeline.Numbers("hit_ratio"), []float64{0, 1}) {
		t.Errorf("got %+v", played.Details)
	}
	for i, rate := range simulated.Links.Numbers("bytes_per_s") {
		bytes := played.Details.Links.Numbers("bytes_per_s")[i] * played.Figures.DurationS
		checkNear(t, "bytes from "+simulated.Links.Rows[i][0].Text, bytes, rate*figures.DurationS, 1e-6)
	}
}
