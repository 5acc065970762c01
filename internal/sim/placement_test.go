package sim

import (
	"fmt"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/testenv"
)

func TestTreeMatchesIcarus(t *testing.T) {
	var edges string
	for node := 2; node < 16; node++ {
		edges += fmt.Sprintf("n%d n%d\n", node/2, node)
	}
	const leaves = "n8, n9, n10, n11, n12, n13, n14, n15"
	for _, row := range testenv.Expected(t, "icarus-tree.csv") {
		t.Run(row["placement"]+"/"+row["replacement"], func(t *testing.T) {
			t.Parallel()
			got := run(t, onEdges(t, edges, "topology.delay=0s", "origins=[n1]", "consumers.at=["+leaves+"]",
				"cache.at=[n2, n3, n4, n5, n6, n7, "+leaves+"]", "catalog={objects: 5000, zipf: 0.8}", "consistency.scheme=none",
				"warmup=150000", "requests=300000", "cache.placement="+row["placement"], "cache.replacement="+row["replacement"]))
			tolerance := 0.01
			if row["placement"] == "hash" {
				tolerance = 0.015
			}
			t.Logf("hit ratio %.4f, off by %+.4f", got.HitRatio, got.HitRatio-row.Number(t, "hit_ratio"))
			near(t, "hit ratio", got.HitRatio, row.Number(t, "hit_ratio"), tolerance)
		})
	}
}

func TestPlacementsAreTheSameOnTheWire(t *testing.T) {
	for _, name := range placement.Names() {
		s := load(t, "abilene", "cache.placement="+name, "cache.hedge=true", "consistency.scheme=strict", "warmup=0", "requests=3000")
		onWire, err := Run(t.Context(), s, Options{Wire: true})
		if direct := run(t, s); err != nil || onWire != direct || direct.HitRatio == 0 {
			t.Errorf("%s: %+v, but on the wire %+v, %v", name, direct, onWire, err)
		}
	}
}

func TestPlacementsAllocateNothing(t *testing.T) {
	for _, name := range placement.Names() {
		w, err := newWorld(load(t, "abilene", "cache.placement="+name, "consistency.scheme=none", "catalog.objects=100", "cache.size=5"))
		if err != nil {
			t.Fatal(err)
		}
		// Long enough for every router to have met every name.
		w.RunFor(60 * time.Second)
		if allocations := testing.AllocsPerRun(100, func() { w.RunFor(100 * time.Millisecond) }); allocations != 0 {
			t.Errorf("%s: %v allocations for 22 requests", name, allocations)
		}
	}
}

func TestStrictOverHashSparesTheOrigin(t *testing.T) {
	short := []string{"warmup=50000", "requests=50000"}
	pior := run(t, load(t, "abilene", append(short, "consistency.scheme=pior")...))
	strict := run(t, load(t, "abilene", append(short,
		"consistency={scheme: strict, popularity: learned}", "cache={placement: hash, replacement: tinylfu}")...))
	if share := strict.OriginBytesPerS / pior.OriginBytesPerS; share > 0.85 || strict.StaleReads+strict.FailedReads > 0 {
		t.Errorf("%.3f of pior's origin bytes, %d stale reads and %d failed; want at most 0.85, and none", share, strict.StaleReads, strict.FailedReads)
	}
}
