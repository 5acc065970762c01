package plan

import (
	"context"
	"errors"
	"testing"

	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/sim"
)

func load(t *testing.T, source string, sets ...string) *scenario.Scenario {
	t.Helper()
	sweep, err := scenario.Load(source, sets, nil)
	if err != nil {
		t.Fatal(err)
	}
	return sweep.Points[0].Scenario
}

func TestSimulatingTheRecommendationMeetsTheGoal(t *testing.T) {
	for _, c := range []struct {
		source   string
		goal     Goal
		schemes  []string
		accuracy float64
	}{
		{"single", Goal{HitRatio, 0.3}, DefaultSchemes, 0.02},
		{"single", Goal{HitRatio, 0.4}, []string{strict}, 0.02},
		{"single", Goal{OriginObjects, 16}, DefaultSchemes, 0.02},
		{"abilene", Goal{OriginBytes, 150 << 10}, []string{"pior"}, 0.05},
	} {
		t.Run(c.source+" "+string(c.goal.Figure), func(t *testing.T) {
			t.Parallel()
			s := load(t, c.source, "warmup=30000", "requests=200000")
			p, err := Make(t.Context(), s, Request{c.goal, c.schemes, 1000})
			if err != nil || !p.Best.Reaches {
				t.Fatalf("plan %+v, error %v", p, err)
			}
			f, err := sim.Run(t.Context(), apply(s, p.Best.Scheme, p.Best.CacheSize, p.Best.Renew), sim.Options{})
			if err != nil {
				t.Fatal(err)
			}
			got := Setting{HitRatio: f.HitRatio, OriginObjects: f.OriginObjectsPerS, OriginBytes: f.OriginBytesPerS}
			if c.goal.shortfall(got) > c.accuracy*c.goal.Bound {
				t.Errorf("%+v simulates to %g; the goal is %g", p.Best, c.goal.Of(got), c.goal.Bound)
			}
		})
	}
}

func TestSearchFindsWhatTryingEverySettingDoes(t *testing.T) {
	const maxCache = 16
	s := load(t, "single", "catalog.objects=30", "consumers.rate=2")
	for _, goal := range []Goal{{HitRatio, 0.2}, {HitRatio, 0.55}, {HitRatio, 0.95}, {OriginObjects, 1.6}, {OriginBytes, 1500}} {
		for _, scheme := range DefaultSchemes {
			search := newSearch(s, scheme, goal)
			got, smallest := search.run(t.Context(), maxCache), -1
			for size := maxCache; size >= 0; size-- {
				for renew := range s.Catalog.Objects + 1 {
					if search.at(t.Context(), size, renew).Reaches {
						smallest = size
					}
				}
			}
			if search.err != nil || got.Reaches != (smallest >= 0) || got.Reaches && got.CacheSize != smallest {
				t.Errorf("%v: found %+v, but the smallest cache is %d (error %v)", goal, got, smallest, search.err)
			}
		}
	}
}

func TestRecommendationPrefersStrictOnlyAtTheSameSize(t *testing.T) {
	for strictSize, want := range map[int]string{105: strict, 106: "remove"} {
		got := recommend(Goal{HitRatio, 0.3}, []Setting{
			{Scheme: "reactive", CacheSize: 10},
			{Scheme: "renew", CacheSize: 100, OriginBytes: 9, Reaches: true},
			{Scheme: "remove", CacheSize: 102, OriginBytes: 5, Reaches: true},
			{Scheme: strict, CacheSize: strictSize, OriginBytes: 7, Reaches: true},
		})
		if got.Scheme != want {
			t.Errorf("with strict at %d it takes %s, want %s", strictSize, got.Scheme, want)
		}
	}
}

func TestCancellingEndsTheSearch(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Make(ctx, load(t, "single"), Request{Goal{HitRatio, 0.3}, DefaultSchemes, 1000}); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}
