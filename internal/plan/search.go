package plan

import (
	"context"
	"math"
	"slices"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/model"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

const (
	// Searches stop within these factors of the answer. The figures change little with the number pushed.
	sizePrecision  = 1.01
	renewPrecision = 1.1
	// maxRenewPerSlot bounds the number pushed, as a multiple of one cache's size.
	maxRenewPerSlot = 8
	maxRounds       = 4
)

// search explores one scheme.
type search struct {
	scenario *scenario.Scenario
	scheme   string
	chooses  bool
	goal     Goal
	known    map[[2]int]Setting
	// err is the first failure. Later predictions are skipped, so that the search runs out at once.
	err error
}

func newSearch(s *scenario.Scenario, name string, goal Goal) *search {
	scheme, err := consistency.Find(name)
	return &search{scenario: s, scheme: name, chooses: scheme.Chooses, goal: goal, known: map[[2]int]Setting{}, err: err}
}

func (s *search) at(ctx context.Context, size, renew int) Setting {
	if renew = min(renew, s.scenario.Catalog.Objects); !s.chooses {
		renew = 0
	}
	setting, ok := s.known[[2]int{size, renew}]
	if ok {
		return setting
	}
	setting = Setting{Scheme: s.scheme, CacheSize: size, Renew: renew}
	if s.err == nil {
		s.err = ctx.Err()
	}
	if s.err != nil {
		return setting
	}
	var p *model.Prediction
	if p, s.err = model.Predict(apply(s.scenario, s.scheme, size, renew), model.Options{}); s.err != nil {
		return setting
	}
	setting.HitRatio, setting.OriginObjects, setting.OriginBytes = p.HitRatio, p.Origin.Objects(), p.Origin.Bytes()
	setting.Reaches = s.goal.shortfall(setting) <= 0
	s.known[[2]int{size, renew}] = setting
	return setting
}

// run finds the smallest cache that reaches the goal, or else the nearest setting.
// It shrinks the cache and retunes the number pushed by turns.
func (s *search) run(ctx context.Context, maxCache int) Setting {
	if none := s.at(ctx, 0, 0); none.Reaches {
		return none
	}
	size := min(maxCache, s.scenario.Catalog.Objects)
	best := s.at(ctx, size, size)
	switch {
	case best.Reaches:
	case s.chooses:
		best = s.retune(ctx, best)
	case s.goal.Figure != HitRatio:
		// A larger cache can cost the origin more, in pushes and removals.
		best = s.nearest(best, size, func(size int) Setting { return s.at(ctx, size, 0) })
	}
	if !best.Reaches {
		return best
	}
	best = s.shrink(ctx, best)
	if !s.chooses {
		return best
	}
	for range maxRounds {
		before := best.CacheSize
		if best = s.shrink(ctx, s.retune(ctx, best)); float64(best.CacheSize)*sameSize >= float64(before) {
			break
		}
	}
	return least(best, best.Renew, renewPrecision, func(renew int) Setting { return s.at(ctx, best.CacheSize, renew) })
}

// shrink makes the cache as small as the goal allows, and the number pushed in proportion.
func (s *search) shrink(ctx context.Context, from Setting) Setting {
	perSlot := float64(from.Renew) / float64(max(from.CacheSize, 1))
	return least(from, from.CacheSize, sizePrecision, func(size int) Setting {
		return s.at(ctx, size, int(math.Round(perSlot*float64(size))))
	})
}

// retune finds the best number to push for a setting's cache.
func (s *search) retune(ctx context.Context, from Setting) Setting {
	limit := int(min(maxRenewPerSlot*int64(from.CacheSize), int64(s.scenario.Catalog.Objects)))
	return s.nearest(from, limit, func(renew int) Setting { return s.at(ctx, from.CacheSize, renew) })
}

// least finds the least number whose setting reaches the goal, given that the setting best, of high, does.
// It steps down ever faster, since the answer is often near, and then bisects.
func least(best Setting, high int, precision float64, at func(int) Setting) Setting {
	low, step := -1, precision
	for high > low+1 && float64(high) > precision*float64(low) {
		try := int(float64(high) / step)
		if low >= 0 {
			try = max(low+1, int(math.Sqrt(float64(low)*float64(high))))
		}
		if setting := at(try); setting.Reaches {
			best, high, step = setting, try, min(step*step*step, 4)
		} else {
			low = try
		}
	}
	return best
}

// nearest finds the number up to limit that does best by the goal, by golden-section
// search on a logarithmic scale. It returns best if it finds nothing better.
func (s *search) nearest(best Setting, limit int, at func(int) Setting) Setting {
	shortfall := func(x float64) float64 {
		setting := at(int(math.Round(math.Expm1(x))))
		if s.goal.shortfall(setting) < s.goal.shortfall(best) {
			best = setting
		}
		return s.goal.shortfall(setting)
	}
	low, high := 0.0, math.Log1p(float64(limit))
	shortfall(low)
	left, right := high-high/math.Phi, high/math.Phi
	atLeft, atRight := shortfall(left), shortfall(right)
	for high-low > math.Log(renewPrecision) {
		if atLeft < atRight {
			high, right, atRight = right, left, atLeft
			left = high - (high-low)/math.Phi
			atLeft = shortfall(left)
		} else {
			low, left, atLeft = left, right, atRight
			right = low + (high-low)/math.Phi
			atRight = shortfall(right)
		}
	}
	return best
}

// around gives a setting with other numbers pushed, in order.
func (s *search) around(ctx context.Context, best Setting) []Setting {
	numbers := []int{best.Renew}
	for _, perSlot := range []float64{0, 0.25, 0.5, 1, 2, 4} {
		numbers = append(numbers, int(min(perSlot*float64(best.CacheSize), float64(s.scenario.Catalog.Objects))))
	}
	slices.Sort(numbers)
	var settings []Setting
	for _, renew := range slices.Compact(numbers) {
		settings = append(settings, s.at(ctx, best.CacheSize, renew))
	}
	return settings
}
