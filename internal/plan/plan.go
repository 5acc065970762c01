// Package plan searches the model for the scheme, cache size and number of pushed
// objects that reach a goal. docs/planning.md states the rule it recommends by.
package plan

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/freshet-ndn/freshet/internal/model"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// Figure is what a goal is set on, named as in results.
type Figure string

// A goal is a floor on the hit ratio, or a cap on one of the others.
const (
	HitRatio      Figure = "hit_ratio"
	OriginObjects Figure = "origin_objects_per_s"
	OriginBytes   Figure = "origin_bytes_per_s"
)

// Goal is a bound on a figure.
type Goal struct {
	Figure Figure  `json:"figure"`
	Bound  float64 `json:"bound"`
}

// Of returns the figure that the goal is set on.
func (g Goal) Of(s Setting) float64 {
	switch g.Figure {
	case OriginObjects:
		return s.OriginObjects
	case OriginBytes:
		return s.OriginBytes
	}
	return s.HitRatio
}

// shortfall is positive if a setting misses the goal.
func (g Goal) shortfall(s Setting) float64 {
	if g.Figure == HitRatio {
		return g.Bound - s.HitRatio
	}
	return g.Of(s) - g.Bound
}

// Setting is one choice, and what the model predicts of it.
type Setting struct {
	Scheme    string `json:"consistency.scheme"`
	CacheSize int    `json:"cache.size"`
	// Renew is 0 under a scheme that does not choose which objects to push.
	Renew         int     `json:"consistency.renew"`
	HitRatio      float64 `json:"hit_ratio"`
	OriginObjects float64 `json:"origin_objects_per_s"`
	OriginBytes   float64 `json:"origin_bytes_per_s"`
	Reaches       bool    `json:"reaches_goal"`
}

// Request is what to plan for.
type Request struct {
	Goal Goal
	// Schemes has at least one.
	Schemes []string
	// MaxCache caps each cache, in objects.
	MaxCache int
}

// DefaultSchemes are those that cache, and never serve a copy past an update they know of.
var DefaultSchemes = []string{"reactive", "remove", "renew", "optional-renew", "pior", strict}

const strict = "strict"

// Plan is the outcome of a search.
type Plan struct {
	Goal Goal `json:"goal"`
	// Best is the recommendation or, if no setting reaches the goal, the nearest.
	Best Setting `json:"best"`
	// Schemes has each scheme's smallest cache that reaches the goal, or else its nearest setting.
	Schemes []Setting `json:"schemes"`
	// Pushes is Best with other numbers of objects pushed. It is empty if its scheme has no such number.
	Pushes []Setting `json:"pushes"`
}

// Check refuses a scenario that the model does not cover under one of the schemes.
func Check(s *scenario.Scenario, r Request) error {
	for _, scheme := range r.Schemes {
		if err := model.Check(apply(s, scheme, min(r.MaxCache, 1), 0)); err != nil {
			return err
		}
	}
	return nil
}

// Make searches every scheme, each on a goroutine of its own. It ignores the scenario's scheme, cache size and renew.
func Make(ctx context.Context, s *scenario.Scenario, r Request) (*Plan, error) {
	p := &Plan{Goal: r.Goal, Schemes: make([]Setting, len(r.Schemes)), Pushes: []Setting{}}
	searches := make([]*search, len(r.Schemes))
	var group sync.WaitGroup
	for i, scheme := range r.Schemes {
		searches[i] = newSearch(s, scheme, r.Goal)
		group.Go(func() { p.Schemes[i] = searches[i].run(ctx, r.MaxCache) })
	}
	group.Wait()
	p.Best = recommend(r.Goal, p.Schemes)
	if chosen := searches[slices.Index(r.Schemes, p.Best.Scheme)]; chosen.chooses {
		p.Pushes = chosen.around(ctx, p.Best)
	}
	for _, search := range searches {
		if search.err != nil {
			return nil, search.err
		}
	}
	return p, nil
}

// sameSize is the factor within which the model cannot tell cache sizes apart: 5% more cache gains about 2% more hits.
const sameSize = 1.05

// recommend takes the smallest cache that reaches the goal. Among those of the
// same size, it takes strict, and otherwise the fewest bytes from the origin.
func recommend(goal Goal, settings []Setting) Setting {
	reaching := slices.DeleteFunc(slices.Clone(settings), func(s Setting) bool { return !s.Reaches })
	if len(reaching) == 0 {
		return slices.MinFunc(settings, func(a, b Setting) int { return cmp.Compare(goal.shortfall(a), goal.shortfall(b)) })
	}
	smallest := slices.MinFunc(reaching, func(a, b Setting) int { return cmp.Compare(a.CacheSize, b.CacheSize) })
	tied := slices.DeleteFunc(reaching, func(s Setting) bool { return float64(s.CacheSize) > sameSize*float64(smallest.CacheSize) })
	if i := slices.IndexFunc(tied, func(s Setting) bool { return s.Scheme == strict }); i >= 0 {
		return tied[i]
	}
	return slices.MinFunc(tied, func(a, b Setting) int { return cmp.Compare(a.OriginBytes, b.OriginBytes) })
}

func apply(s *scenario.Scenario, scheme string, cacheSize, renew int) *scenario.Scenario {
	changed := *s
	changed.Consistency.Scheme, changed.Cache.Size, changed.Consistency.Renew = scheme, cacheSize, renew
	changed.Cache.Capacities = nil
	return &changed
}
