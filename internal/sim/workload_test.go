package sim

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/actors"
	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/testenv"
	"github.com/freshet-ndn/freshet/internal/topology"
	"github.com/freshet-ndn/freshet/internal/trace"
)

// traceFlag saves a trace, and returns the setting that plays it.
func traceFlag(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "trace.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("trace.file='%s'", path)
}

func TestAnExportedWorkloadGivesTheSameFigures(t *testing.T) {
	for _, more := range [][]string{
		nil,
		{"origins=[Denver, Atlanta]", "catalog.sizes.distribution=log-normal", "cache.size=40kB", "catalog.shift.every=5s"},
	} {
		sets := append([]string{"warmup=1000", "requests=3000", "catalog.objects=500", "updates.mean=4s", "consistency.popularity=learned"}, more...)
		s := load(t, "abilene", append(sets, "consistency.scheme=none")...)
		var text bytes.Buffer
		w := trace.NewWriter(&text, actors.TraceFields(s))
		if err := errors.Join(actors.Export(t.Context(), s, w.Write), w.Flush()); err != nil {
			t.Fatal(err)
		}
		// Other popularity and updates must make no difference.
		played := []string{traceFlag(t, text.String()), "catalog.zipf=0", "updates.distribution=constant"}
		for _, scheme := range consistency.Names() {
			sets := append(slices.Clone(sets), "consistency.scheme="+scheme)
			if got, want := run(t, load(t, "abilene", append(sets, played...)...)), run(t, load(t, "abilene", sets...)); got != want {
				t.Errorf("%s %q:\ngot  %+v\nwant %+v", scheme, more, got, want)
			}
		}
	}
}

func TestATracesWritesGoThroughTheScheme(t *testing.T) {
	file := traceFlag(t, "time,key,op,size\n"+
		"0,k,get,100\n0.1,k,get,100\n0.2,k,set,300\n0.3,k,get,300\n0.4,k,delete,0\n0.5,k,get,0\n0.6,k,set,500\n0.7,k,get,500\n")
	for scheme, want := range map[string]struct {
		stale, notFound uint64
		hits, byteHits  float64
	}{
		"none":     {3, 0, 0.8, 0.8},
		"nocache":  {0, 1, 0, 0},
		"reactive": {0, 1, 0.2, 0.1},
		"remove":   {0, 1, 0.2, 0.1},
		"renew":    {0, 1, 0.8, 0.9},
	} {
		s := load(t, "single", file, "warmup=0", "consistency.scheme="+scheme)
		f := run(t, s)
		if f.Requests != 5 || f.StaleReads != want.stale || f.NotFoundReads != want.notFound || f.HitRatio != want.hits || f.ByteHitRatio != want.byteHits {
			t.Errorf("%s: got %+v, want %+v", scheme, f, want)
		}
		if wire, err := Run(t.Context(), s, Options{Wire: true}); err != nil || wire != f {
			t.Errorf("%s on the wire: %+v, %v", scheme, wire, err)
		}
	}
}

func TestStrictIsNeverStaleOnATrace(t *testing.T) {
	var text strings.Builder
	text.WriteString("key,op\n")
	for i := range 6000 {
		fmt.Fprintf(&text, "k%d,%s\n", i*i%7, []string{"get", "get", "set", "get", "get", "get", "get", "get", "get", "delete", "get"}[i%11])
	}
	sets := []string{traceFlag(t, text.String()), "consumers.rate=20", "origins=[Seattle, Atlanta]"}
	strict, remove := run(t, load(t, "abilene", append(sets, "consistency.scheme=strict")...)), run(t, load(t, "abilene", append(sets, "consistency.scheme=remove")...))
	if strict.StaleReads > 0 || strict.FailedReads > 0 || strict.NotFoundReads == 0 || strict.WriteMsP99 == 0 || remove.StaleReads == 0 {
		t.Errorf("strict %+v\nremove %+v", strict, remove)
	}
}

func TestATraceThatChangesMidRunIsBadInput(t *testing.T) {
	for text, want := range map[string]string{"key,size\n1,5\n2,5\n3,five\n": "trace.csv:4: ", "key,size\n1,5\n": "has become shorter"} {
		s := load(t, "single", traceFlag(t, "key,size\n1,5\n2,5\n3,5\n"), "consistency.scheme=none")
		if err := os.WriteFile(s.Trace.File, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := Run(t.Context(), s, Options{})
		if _, ok := errors.AsType[*scenario.Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestMixedSizesGiveAByteHitRatio(t *testing.T) {
	// A cache of 1500 bytes cannot keep the large object.
	file := traceFlag(t, "key,size\n"+strings.Repeat("small,1000\nlarge,3000\n", 50))
	if f := run(t, load(t, "single", file, "consistency.scheme=none", "cache.size=1500B")); f.HitRatio != 0.5 || f.ByteHitRatio != 0.25 {
		t.Errorf("got %+v", f)
	}
	sets := []string{"consistency.scheme=none", "warmup=1000", "requests=5000", "cache.size=100kB"}
	alike, mixed := run(t, load(t, "single", sets...)), run(t, load(t, "single", append(sets, "catalog.sizes.distribution=exponential")...))
	if alike.ByteHitRatio != alike.HitRatio || mixed.ByteHitRatio == mixed.HitRatio {
		t.Errorf("alike %+v\nmixed %+v", alike, mixed)
	}
	near(t, "the hit ratio of mixed sizes", mixed.HitRatio, alike.HitRatio, 0.05)
}

func TestRequestsOverlap(t *testing.T) {
	// One consumer asks 100 times in each round trip of a second.
	f := run(t, onEdges(t, "a z 500ms\n", "consumers.timeout=5s", "warmup=0", "requests=2000"))
	near(t, "the latency", f.LatencyMsMean, 1000, 1)
	near(t, "the duration", f.DurationS, 20, 2)
}

func TestEverySchemeRunsOnEveryTopology(t *testing.T) {
	for _, row := range testenv.Expected(t, "topologies.csv") {
		sweep, err := scenario.Load("abilene", []string{
			fmt.Sprintf("topology.source='%s'", testenv.Corpus(t, filepath.Join("topologies", row["file"]))),
			"catalog.objects=20", "consumers={each: 1, retries: 20}", "warmup=0", "requests=200",
		}, []string{"consistency.scheme=" + strings.Join(consistency.Names(), ",")})
		if err != nil {
			t.Fatal(err)
		}
		var mayFail uint64
		if slices.ContainsFunc(sweep.Points[0].Scenario.Graph.Links, func(l topology.Link) bool { return l.Loss > 0 }) {
			mayFail = 100
		}
		for _, p := range sweep.Points {
			if f := run(t, p.Scenario); f.Requests != 200 || f.FailedReads > mayFail {
				t.Errorf("%s on %s: %d of %d reads failed", p.Values[0], row["file"], f.FailedReads, f.Requests)
			}
		}
	}
}
