package sim

import (
	"reflect"
	"testing"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

func TestShortcutsAndPrefetchingChangeNoFigure(t *testing.T) {
	for _, sets := range [][]string{
		{"consistency.scheme=strict", "consistency.table_size=300"},
		{"consistency.scheme=strict", "origins=[r0, r7]", "cache.placement=hash", "cache.replacement=sieve"},
		{"consistency.scheme=optional-renew", "consistency.table_size=300"},
		{"consistency.scheme=reactive", "cache.placement=move-down"},
	} {
		// The rate keeps enough packets in flight for each to take every step.
		s := load(t, "../../examples/scale.yaml", append([]string{"topology.source=scale-free:40", "consumers.rate=500",
			"catalog.objects=2000", "cache.size=10", "updates.mean=200ms", "consistency.lease=100ms", "warmup=1000", "requests=5000"}, sets...)...)
		figures := func(prepare func(*world)) metrics.Figures {
			w, err := newWorld(s)
			if err != nil {
				t.Fatal(err)
			}
			for prepare(w); !w.cast.Consumers.IsDone(); {
				w.Step(ndn.Never)
			}
			return w.finish(Options{})
		}
		want := figures(func(*world) {})
		got := figures(func(w *world) {
			w.shortcut()
			w.startPrefetching()
		})
		if !reflect.DeepEqual(got, want) || want.HitRatio == 0 {
			t.Errorf("%v: got %+v, want %+v", sets, got, want)
		}
	}
}
