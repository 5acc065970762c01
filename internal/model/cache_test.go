package model

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/testenv"
)

var bothEquations = map[string]Equations{"refined": Refined, "paper": Paper}

// fataler is what testing.TB and rapid.T share.
type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

// singleWith is the built-in single, under optional-renew unless sets say otherwise.
func singleWith(t fataler, sets ...string) *scenario.Scenario {
	t.Helper()
	if !strings.Contains(strings.Join(sets, " "), "consistency.scheme") {
		sets = append(sets, "consistency.scheme=optional-renew")
	}
	sweep, err := scenario.Load("single", sets, nil)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return sweep.Points[0].Scenario
}

func mustPredict(t fataler, s *scenario.Scenario, equations Equations) *Prediction {
	t.Helper()
	p, err := Predict(s, Options{Equations: equations})
	if err != nil {
		t.Fatalf("%v", err)
	}
	return p
}

func within(t fataler, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s is %g, want %g within %g", what, got, want, tolerance)
	}
}

func TestPaperEquationsMatchTheirClosedForms(t *testing.T) {
	for _, row := range testenv.Expected(t, "model.csv") {
		p := mustPredict(t, singleWith(t, "consistency.scheme="+row["scheme"], "consistency.renew="+row["renew"],
			"updates.distribution="+row["distribution"], "updates.mean="+row["mean_s"]+"s", "cache.size="+row["cache_size"]), Paper)
		within(t, fmt.Sprint(row, " hit ratio"), p.HitRatio, row.Number(t, "paper_hit_ratio"), 1e-6)
		// The table has four decimals.
		within(t, fmt.Sprint(row, " load"), p.Origin.Objects(), row.Number(t, "paper_origin_objects_per_s"), 6e-5)
	}
}

func TestPushLimit(t *testing.T) {
	for _, equations := range bothEquations {
		for capacity, want := range map[int]int{100: -1, 200: 71, 300: 189, 400: 300, 5000: -1} {
			got := -1
			if limit := mustPredict(t, singleWith(t, fmt.Sprint("cache.size=", capacity)), equations).Single.PushLimit; limit != nil {
				got = *limit
			}
			if got != want {
				t.Errorf("M_p0 for %d slots is %d, want %d", capacity, got, want)
			}
		}
	}
}

func TestValidityOverTwentyFourOrdersOfMagnitude(t *testing.T) {
	for distribution, exact := range map[string]func(reads float64) float64{
		"exponential": func(x float64) float64 { return x / (1 + x) },
		"constant": func(x float64) float64 {
			if x < 1e-4 {
				return x/2 - x*x/6
			}
			return 1 + math.Expm1(-x)/x
		},
	} {
		intervals := singleWith(t, "updates.distribution="+distribution, "updates.mean=1s").Intervals()
		for rate := 1e-12; rate < 2e12; rate *= 10 {
			got := Cache{Groups: []Class{{1, rate, Removed}}, Intervals: intervals}.Validities()[0]
			within(t, fmt.Sprint(distribution, " validity at ", rate), got/exact(rate), 1, 1e-6)
		}
	}
}

func TestEquallyPopularObjectsHitInProportion(t *testing.T) {
	for name, equations := range bothEquations {
		for _, c := range [][2]int{{1, 100}, {10, 20}, {100, 5000}, {4999, 5000}, {500_000, 1e9}, {5e8, 1e9}} {
			got := Cache{Capacity: c[0], Groups: []Class{{c[1], 3, Ignored}}}.Solve(equations).Groups[0].Hit
			within(t, fmt.Sprint(name, c), got*float64(c[1])/float64(c[0]), 1, 0.003)
		}
	}
}

func TestRatesTwelveOrdersApart(t *testing.T) {
	for name, equations := range bothEquations {
		got := Cache{Capacity: 100, Groups: []Class{{50, 1e6, Pushed}, {1000, 1e-6, Pushed}}}.Solve(equations)
		within(t, name+" hot", got.Groups[0].Hit, 1, 1e-6)
		within(t, name+" cold", got.Groups[1].Hit, 0.05, 2e-4)
	}
}

func TestCachesOfNoneAndOfAll(t *testing.T) {
	for name, equations := range bothEquations {
		for scheme := range schemes {
			p := mustPredict(t, singleWith(t, "consistency.scheme="+scheme, "cache.size=0"), equations)
			within(t, name+" "+scheme+" without a cache", p.HitRatio, 0, 0)
			within(t, name+" "+scheme+" load", p.Origin.Objects(), 20, 1e-9)
		}
		for _, scheme := range []string{"remove", "reactive"} {
			p := mustPredict(t, singleWith(t, "consistency.scheme="+scheme, "cache.size=9999"), equations)
			within(t, name+" "+scheme+" with room for all", p.HitRatio, p.Single.Validity, 1e-8)
			within(t, "1/characteristic time", 1/p.Single.CharacteristicTime, 0, 0)
		}
		timed := mustPredict(t, singleWith(t, "consistency.scheme=ttl", "catalog.objects=1", "consistency.ttl=10s"), equations)
		within(t, name+" ttl hits", timed.HitRatio, 200.0/201, 1e-9)
		within(t, name+" ttl stale reads", *timed.StaleShare, 200.0/201/math.E, 1e-3)
	}
}

func TestWithoutUpdatesSchemesAreAlike(t *testing.T) {
	for name, equations := range bothEquations {
		want := mustPredict(t, singleWith(t, "consistency.scheme=renew"), equations).HitRatio
		for _, scheme := range []string{"none", "reactive", "remove", "optional-renew", "strict"} {
			s := singleWith(t, "consistency.scheme="+scheme)
			s.Updates = nil
			p := mustPredict(t, s, equations)
			within(t, name+" "+scheme, p.HitRatio, want, 1e-4)
			within(t, name+" "+scheme+" pushes and stale reads", p.Origin.Pushes+*p.StaleShare, 0, 0)
		}
	}
}

func TestExtremeScenariosGiveSoundFigures(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var sets []string
		for _, choices := range []string{
			"consistency.scheme none nocache ttl reactive remove renew optional-renew pior strict",
			"catalog.objects 1 2 101 5000 1000000000", "catalog.zipf 0 0.8 3 10", "catalog.plateau 0 1000000000",
			"cache.size 0 1 2 65 100 5000 300000 999999999", "consistency.renew 0 1 100 1000000000",
			"updates.distribution constant uniform exponential normal log-normal pareto", "updates.mean 1us 10s 8000h",
			"consumers.rate 0.000001 20 1000000", "consistency.ttl 1us 5s 8000h",
		} {
			words := strings.Fields(choices)
			sets = append(sets, words[0]+"="+rapid.SampledFrom(words[1:]).Draw(t, words[0]))
		}
		s := singleWith(t, append(sets, "warmup=0", "requests=10", "consistency.table_size=1000000000")...)
		for name, equations := range bothEquations {
			p := mustPredict(t, s, equations)
			for _, r := range p.Single.Objects {
				if !(0 <= r.Stale && r.Stale <= r.Hit && r.Hit <= r.Held+1e-3 && r.Held <= 1 && r.Pushes >= 0) {
					t.Fatalf("%s: %+v", name, r)
				}
			}
			if !(p.Single.CharacteristicTime >= 0 && p.Single.Occupancy >= 0 && p.Origin.Bytes() >= 0 && p.Origin.Bytes() < math.Inf(1)) {
				t.Fatalf("%s: time %g, occupancy %g, load %+v", name, p.Single.CharacteristicTime, p.Single.Occupancy, p.Origin)
			}
			if s.Consistency.Scheme == "none" {
				held := 0.0
				for _, r := range p.Single.Objects {
					held += float64(r.Count) * r.Held
				}
				slots := float64(min(s.Cache.Size, s.Catalog.Objects))
				within(t, name+" slots of plain LRU", held, slots, 0.05*slots)
			}
		}
	})
}

// One slot holds whatever was asked for last.
func TestOneSlotHitsWhenARequestRepeatsTheLast(t *testing.T) {
	p := mustPredict(t, singleWith(t, "consistency.scheme=none", "catalog.objects=2", "catalog.zipf=3", "cache.size=1"), Refined)
	within(t, "hit ratio", p.HitRatio, (8.0*8+1)/(9*9), 0.001)
}

func TestCheckNamesWhatItRefuses(t *testing.T) {
	for set, key := range map[string]string{
		"cache.replacement=fifo": "fifo", "consistency.popularity=learned": "learned", "consistency.table_size=5": "table_size",
		"consumers.stride=2": "consumers.stride", "faults.rate=0.1": "faults", "catalog.shift.every=1m": "catalog.shift",
	} {
		if err := Check(singleWith(t, set)); err == nil || !strings.Contains(err.Error(), key) {
			t.Errorf("%s: got %v", set, err)
		}
	}
}

func BenchmarkSingle(b *testing.B) {
	for _, size := range [][2]int{{5000, 100}, {5000, 1000}, {1e9, 100}, {1e9, 900_000}, {1e9, 1e8}} {
		for _, scheme := range []string{"optional-renew", "reactive", "ttl"} {
			for _, name := range []string{"paper", "refined"} {
				b.Run(fmt.Sprintf("objects=%d/slots=%d/%s/%s", size[0], size[1], scheme, name), func(b *testing.B) {
					s := singleWith(b, "consistency.scheme="+scheme, fmt.Sprint("catalog.objects=", size[0]), fmt.Sprint("cache.size=", size[1]),
						"consistency.table_size=1000000000")
					for b.Loop() {
						mustPredict(b, s, bothEquations[name])
					}
				})
			}
		}
	}
}

func TestATTLCountsInWholeMilliseconds(t *testing.T) {
	hits := func(ttl string) float64 {
		p, err := Predict(singleWith(t, "consistency.scheme=ttl", "consumers.rate=100000", "consistency.ttl="+ttl), Options{})
		if err != nil {
			t.Fatal(err)
		}
		return p.HitRatio
	}
	within(t, "hit ratio at 10us", hits("10us"), hits("1ms"), 0)
	within(t, "hit ratio at 1500us", hits("1500us"), hits("1ms"), 0)
}
