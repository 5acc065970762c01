package sim

import (
	"bytes"
	"errors"
	"math"
	"testing"

	"github.com/freshet-ndn/freshet/internal/actors"
	"github.com/freshet-ndn/freshet/internal/replacement"
	"github.com/freshet-ndn/freshet/internal/replay"
	"github.com/freshet-ndn/freshet/internal/trace"
)

func TestExportedNamesReplayAsARouterCachesThem(t *testing.T) {
	const requests = 5000
	s := load(t, "single", "warmup=0", "requests=5000", "updates=none", "consistency.scheme=remove",
		"catalog.depth=2", "consumers.each=3", "consumers.stride=4", "cache.replacement=trendiness")
	var text bytes.Buffer
	w := trace.NewWriter(&text, actors.TraceFields(s))
	w.AppendKey = actors.TraceKeys(s)
	if err := errors.Join(actors.Export(t.Context(), s, w.Write), w.Flush()); err != nil {
		t.Fatal(err)
	}
	reader, err := trace.NewReader(&text, "export", trace.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	capacity := replacement.Capacity{Objects: s.Cache.Size}
	result, err := replay.Run(t.Context(), reader, replay.Config{Caches: []replay.Cache{
		{Policy: replacement.Trendiness, Capacity: capacity}, {Policy: "lfu", Capacity: capacity},
	}})
	if err != nil {
		t.Fatal(err)
	}
	// On flat names the two policies would agree.
	want := int64(math.Round((1 - run(t, s).HitRatio) * requests))
	if result.Missed[0].Requests != want || result.Missed[1].Requests == want {
		t.Errorf("misses are %v, want %d for trendiness alone", result.Missed, want)
	}
}
