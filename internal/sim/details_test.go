package sim

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

func runInDetail(t *testing.T, s *scenario.Scenario) (metrics.Figures, metrics.Details) {
	t.Helper()
	var details metrics.Details
	figures, err := Run(t.Context(), s, Options{Details: &details, Warmup: new(metrics.Warmup)})
	if err != nil {
		t.Fatal(err)
	}
	return figures, details
}

// total sums the product of some columns over the rows.
func total(table metrics.Table, columns ...string) (sum float64) {
	for row := range table.Rows {
		product := 1.0
		for _, column := range columns {
			product *= table.Numbers(column)[row]
		}
		sum += product
	}
	return sum
}

func TestDetailsChangeNoFigureAndAddUpToThem(t *testing.T) {
	for name, sets := range map[string][]string{
		"stale":    {"abilene", "consistency.scheme=ttl", "updates.mean=2s"},
		"faults":   {"abilene", "consistency.scheme=strict", "faults.rate=2", "consumers.retries=0"},
		"full PIT": {"abilene", "consistency.scheme=pior", "cache.pending=2", "catalog.objects=1000000000"},
		"moves":    {"mobility", "mobility.scheme=t-move"},
	} {
		t.Run(name, func(t *testing.T) {
			s := load(t, sets[0], append(sets[1:], "warmup=1234", "requests=5678")...)
			f, d := runInDetail(t, s)
			if plain := run(t, s); f != plain {
				t.Errorf("with details %+v, without %+v", f, plain)
			}
			same := func(what string, got, want float64) { t.Helper(); near(t, what, got, want, 1e-9*want) }
			requests := float64(f.Requests)
			same("routers' hits", total(d.Routers, "hits"), f.LookupHitRatio*total(d.Routers, "lookups"))
			same("routers' drops", total(d.Routers, "pending_dropped"), float64(f.PendingDropped))
			same("links' bytes", total(d.Links, "bytes_per_s"), f.NetworkBytesPerS)
			same("ranks' requests", total(d.Ranks, "requests"), requests)
			same("ranks' hits", total(d.Ranks, "requests", "hit_ratio"), f.HitRatio*requests)

			same("warm-up's requests", total(d.Timeline, "warmup", "requests"), 1234)
			first := int(total(d.Timeline, "warmup"))
			counted := metrics.Table{Columns: d.Timeline.Columns, Rows: d.Timeline.Rows[first:]}
			same("timeline's requests", total(counted, "requests"), requests)
			same("timeline's hits", total(counted, "requests", "hit_ratio"), f.HitRatio*requests)
			same("timeline's stale reads", total(counted, "stale_reads"), float64(f.StaleReads))
			same("timeline's failed reads", total(counted, "failed_reads"), float64(f.FailedReads))
			times, bytes := d.Timeline.Numbers("time_s"), 0.0
			for i, rate := range counted.Numbers("origin_bytes_per_s") {
				bytes += rate * (times[first+i] - times[first+i-1])
			}
			same("timeline's bytes", bytes, f.OriginBytesPerS*f.DurationS)
			if len(times) != 100 || len(d.Ranks.Rows) > 250 {
				t.Errorf("%d periods and %d groups of ranks", len(times), len(d.Ranks.Rows))
			}
		})
	}
}

func TestLinksAndRoutersAreToldApart(t *testing.T) {
	f, d := runInDetail(t, onEdges(t, "a m 1ms\nm z 1ms\nm idle 1ms\n", "catalog.objects=1000000000", "requests=1000", "warmup=0"))
	bytesARead := map[string]float64{"a m": 1000, "m z": 1000, "z m": metrics.SignalCost, "m a": metrics.SignalCost}
	for i, row := range d.Links.Rows {
		link := fmt.Sprint(row[0], row[1])
		near(t, link, d.Links.Numbers("bytes_per_s")[i]*f.DurationS, 1000*bytesARead[link], 1e-6)
	}
	for i, row := range d.Routers.Rows {
		want := 1000.0
		if row[0].Text == "idle" {
			want = 0
		}
		near(t, "Interests at "+row[0].Text, d.Routers.Numbers("interests_per_s")[i]*f.DurationS, want, 1e-6)
	}
}

func TestRanksFollowAShiftingPopularity(t *testing.T) {
	s := load(t, "single", "consistency.scheme=remove", "catalog.shift={every: 10s, share: 0.5}", "warmup=0", "requests=20000")
	_, d := runInDetail(t, s)
	for rank, requests := range d.Ranks.Numbers("requests")[:3] {
		want := 20000 * s.Popularity().Share(rank)
		near(t, fmt.Sprint("requests for rank ", rank+1), requests, want, 0.2*want)
	}
}

func TestThePITIsCappedAndItsDropsAndSizeAreReported(t *testing.T) {
	busy := func(limit string) (metrics.Figures, metrics.Details) {
		return runInDetail(t, onEdges(t, "a z 100ms\n", "consumers={at: [z], each: 4, rate: 100, retries: 0}", "requests=2000", "cache.pending="+limit))
	}
	f, d := busy("65536")
	// By Little's law 80 are pending on average, and a period's peak is a little above that.
	near(t, "mean peak of the PIT", total(d.Timeline, "pending")/100, 90, 15)
	if f.PendingDropped != 0 {
		t.Errorf("%d drops under the limit", f.PendingDropped)
	}
	f, d = busy("20")
	if peak := slices.Max(d.Routers.Numbers("pending_max")); peak < 10 || peak > 20 || f.PendingDropped == 0 || f.PendingDropped != f.FailedReads {
		t.Errorf("the PIT reached %v of 20, with %d drops and %d failed reads", peak, f.PendingDropped, f.FailedReads)
	}
}

func TestANameFetchedTwiceIsOneMissAndOneHit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "twice.csv")
	if err := os.WriteFile(path, []byte("time,key\n1,a\n2,a\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	f, d := runInDetail(t, load(t, "single", "consistency.scheme=remove", "updates=none", "trace.file="+path, "warmup=0", "requests=2"))
	if total(d.Routers, "lookups") != 2 || total(d.Routers, "hits") != 1 || f.HitRatio != 0.5 || len(d.Ranks.Rows) != 0 {
		t.Errorf("got %+v and %+v", f, d)
	}
}

// On one router, each read is one look-up, whatever else the schemes send.
func TestControlPacketsAreNeitherHitsNorMisses(t *testing.T) {
	for _, scheme := range []string{"remove", "renew", "strict"} {
		f, d := runInDetail(t, load(t, "single", "consistency.scheme="+scheme, "warmup=0", "requests=2000"))
		if lookups := total(d.Routers, "lookups"); f.ExtraPacketShare == 0 || lookups != 2000 || f.LookupHitRatio != f.HitRatio {
			t.Errorf("%s: %v look-ups for %+v", scheme, lookups, f)
		}
	}
}

func verdict(t *testing.T, s *scenario.Scenario) (warmup metrics.Warmup) {
	t.Helper()
	if _, err := Run(t.Context(), s, Options{Warmup: &warmup}); err != nil {
		t.Fatal(err)
	}
	return warmup
}

func TestAShortWarmupIsNoticed(t *testing.T) {
	for sets, evidence := range map[string]string{
		"warmup=0 requests=300":                      "caches held 0 copies",
		"warmup=0 requests=5000":                     "caches held 0 copies",
		"warmup=2000 requests=10000 cache.size=2000": "caches held",
		"warmup=3000 requests=5000":                  "",
		"warmup=0 requests=5000 cache.size=0":        "",
	} {
		got := verdict(t, load(t, "abilene", append(strings.Fields(sets), "consistency.scheme=pior")...))
		if got.TooShort != (evidence != "") || !strings.Contains(got.Evidence, evidence) {
			t.Errorf("%s: %+v", sets, got)
		}
	}
}

func TestBuiltinScenariosWarmUpLongEnough(t *testing.T) {
	if os.Getenv("FRESHET_LONG") == "" {
		t.Skip("simulates every built-in scenario in full, for a minute; set FRESHET_LONG=1")
	}
	for _, name := range scenario.Builtins() {
		sweep, err := scenario.Load(name, nil, nil)
		if err != nil {
			t.Fatal(err)
		}
		for i, point := range sweep.Points {
			if got := verdict(t, point.Scenario); got.TooShort {
				t.Errorf("%s, point %d: %s", name, i+1, got.Evidence)
			}
		}
	}
}

func BenchmarkDetails(b *testing.B) {
	s := load(b, "abilene", "consistency.scheme=pior", "warmup=0", "requests=100000")
	for name, options := range map[string]Options{"off": {}, "on": {Details: new(metrics.Details)}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Run(b.Context(), s, options); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkSetUp1000Routers builds a network with one origin, and with one on every router: a million routes.
func BenchmarkSetUp1000Routers(b *testing.B) {
	for _, origins := range []string{"random", "all"} {
		s := load(b, "abilene", "consistency.scheme=pior", "topology.source=scale-free:1000", "origins="+origins)
		b.Run(origins, func(b *testing.B) {
			for b.Loop() {
				if _, err := newWorld(s); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
