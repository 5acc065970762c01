package sim

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/model"
)

// modelTolerance is the refined model's promise for one cache.
const modelTolerance = 0.02

func predict(t *testing.T, equations model.Equations, sets ...string) *model.Prediction {
	t.Helper()
	p, err := model.Predict(load(t, "single", sets...), model.Options{Equations: equations})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func modelPoint(scheme, distribution string, mean int, zipf float64, capacity int, more ...string) []string {
	return append([]string{
		"consistency.scheme=" + scheme, "updates.distribution=" + distribution, fmt.Sprintf("updates.mean=%ds", mean),
		fmt.Sprint("catalog.zipf=", zipf), fmt.Sprint("cache.size=", capacity),
	}, more...)
}

// modelErrors simulates a point for long enough to see about that many hits, and
// returns the relative errors of hit ratio, origin objects and origin bytes, by equations.
func modelErrors(t *testing.T, point []string, hits float64) (errors [2][3]float64) {
	t.Helper()
	ratio := predict(t, model.Refined, point...).HitRatio
	requests := int(min(hits/ratio, 100*hits) + 2*hits)
	got := run(t, load(t, "single", append(slices.Clone(point), "warmup=20000", fmt.Sprint("requests=", requests))...))
	for _, equations := range []model.Equations{model.Refined, model.Paper} {
		p := predict(t, equations, point...)
		errors[equations] = [3]float64{p.HitRatio/got.HitRatio - 1, p.Origin.Objects()/got.OriginObjectsPerS - 1, p.Origin.Bytes()/got.OriginBytesPerS - 1}
	}
	for _, e := range errors[model.Refined] {
		if !(math.Abs(e) <= modelTolerance) {
			t.Errorf("%v: hit ratio, objects and bytes are off by %+.4f", point, errors[model.Refined])
			break
		}
	}
	return errors
}

func TestModelMatchesAtTheHardestPoints(t *testing.T) {
	for _, point := range [][]string{
		modelPoint("optional-renew", "constant", 10, 0.8, 100),
		modelPoint("optional-renew", "exponential", 5, 0.8, 100),
		modelPoint("optional-renew", "constant", 5, 0.6, 70),
		modelPoint("optional-renew", "exponential", 10, 0.8, 200, "consistency.renew=71"),
		modelPoint("remove", "uniform", 5, 1.1, 50),
		modelPoint("reactive", "normal", 10, 1.1, 3),
		modelPoint("renew", "exponential", 100, 1.1, 1),
		modelPoint("strict", "uniform", 10, 0.8, 100),
		modelPoint("pior", "uniform", 100, 0.8, 1000, "consistency.renew=1000", "consistency.table_expiry=5m"),
	} {
		t.Run(strings.Join(point, ","), func(t *testing.T) {
			t.Parallel()
			t.Logf("refined, paper: %+.4f", modelErrors(t, point, 40_000))
		})
	}
}

func TestModelPredictsStaleReads(t *testing.T) {
	for _, point := range [][]string{
		modelPoint("ttl", "exponential", 10, 0.8, 100),
		modelPoint("ttl", "uniform", 30, 0.8, 200, "consistency.ttl=12s"),
		modelPoint("none", "constant", 10, 0.8, 100),
	} {
		got, p := run(t, load(t, "single", append(point, "warmup=20000", "requests=400000")...)), predict(t, model.Refined, point...)
		near(t, fmt.Sprint(point, " hit ratio"), p.HitRatio, got.HitRatio, modelTolerance*got.HitRatio)
		stale := float64(got.StaleReads) / float64(got.Requests)
		near(t, fmt.Sprint(point, " stale share"), *p.StaleShare, stale, 0.03*stale)
	}
}

var gridDistributions = []string{"constant", "uniform", "exponential"}

// modelGrid has every combination if full, and else takes the distributions in turn.
func modelGrid(full bool) (points [][]string) {
	for z, zipf := range []float64{0.6, 0.8, 1.1} {
		for m, mean := range []int{1, 5, 10, 100} {
			for s, scheme := range []string{"reactive", "remove", "renew", "optional-renew"} {
				for c, capacity := range []int{50, 200, 1000} {
					for d, distribution := range gridDistributions {
						if full || d == (z+m+s+c)%len(gridDistributions) {
							points = append(points, modelPoint(scheme, distribution, mean, zipf, capacity))
						}
					}
				}
			}
		}
	}
	return points
}

// aboutToFill has points whose valid copies just fit, by the capacity or by how many are pushed.
func aboutToFill(t *testing.T) (points [][]string) {
	for _, distribution := range gridDistributions {
		for _, zipf := range []float64{0.6, 0.8, 1.1} {
			for _, mean := range []int{5, 10, 100} {
				for _, scheme := range []string{"remove", "optional-renew"} {
					valid := predict(t, model.Paper, modelPoint(scheme, distribution, mean, zipf, 5000)...).Single.Occupancy
					if capacity := int(valid) + 1; capacity >= 50 && capacity <= 1000 {
						points = append(points, modelPoint(scheme, distribution, mean, zipf, capacity))
					}
				}
			}
			for _, mean := range []int{1, 10} {
				point := modelPoint("optional-renew", distribution, mean, zipf, 200)
				if limit := predict(t, model.Paper, point...).Single.PushLimit; limit != nil {
					points = append(points, append(point, fmt.Sprint("consistency.renew=", *limit)))
				}
			}
		}
	}
	return points
}

func TestModelMatchesOverTheGrid(t *testing.T) {
	if os.Getenv("FRESHET_GRID") == "" {
		t.Skip("takes minutes; set FRESHET_GRID=third, or full")
	}
	points := append(aboutToFill(t), modelGrid(os.Getenv("FRESHET_GRID") == "full")...)
	var worst, total [2][3]float64
	var where [2][3][]string
	for _, point := range points {
		errors := modelErrors(t, point, 30_000)
		t.Logf("%v: %+.4f", point, errors)
		for equations := range errors {
			for figure, e := range errors[equations] {
				if total[equations][figure] += math.Abs(e); math.Abs(e) > math.Abs(worst[equations][figure]) {
					worst[equations][figure], where[equations][figure] = e, point
				}
			}
		}
	}
	for equations, name := range []string{"refined", "paper"} {
		for figure, what := range []string{"hit ratio", "origin objects", "origin bytes"} {
			t.Logf("%d points, %s, %s: mean %.2f%%, worst %+.2f%% at %v", len(points), name, what,
				100*total[equations][figure]/float64(len(points)), 100*worst[equations][figure], where[equations][figure])
		}
	}
}
