package scenario

import (
	"fmt"
	"time"

	"github.com/freshet-ndn/freshet/internal/placement"
)

// maxRingPairs bounds routers times caches where there is a ring, since every router has routes to every cache.
const maxRingPairs = 2_000_000

// placementKeys are the settings of cache.placement, with that package's defaults.
func placementKeys() []*key {
	type settings = placement.Settings
	weight := decimal(0, 1e6)
	return []*key{
		tuning("probability", decimal(0, 1), func(s *settings) *float64 { return &s.Probability }),
		tuning("time_window", decimal(1e-3, 1e6), func(s *settings) *float64 { return &s.TimeWindow }),
		tuning("weights.popularity", weight, func(s *settings) *float64 { return &s.Weights.Popularity }),
		tuning("weights.betweenness", weight, func(s *settings) *float64 { return &s.Weights.Betweenness }),
		tuning("weights.distance", weight, func(s *settings) *float64 { return &s.Weights.Distance }),
		tuning("demand.old", decimal(0, 1), func(s *settings) *float64 { return &s.Popularity.Old }),
		tuning("demand.new", weight, func(s *settings) *float64 { return &s.Popularity.New }),
		tuning("demand.threshold", whole(1, 1_000_000_000), func(s *settings) *int { return &s.Popularity.Threshold }),
		tuning("demand.period", duration(time.Millisecond, year), func(s *settings) *time.Duration { return &s.Popularity.Period }),
		tuning("hedge", boolean, func(s *settings) *bool { return &s.Hedge }),
		tuning("hedge_deviations", decimal(0, 100), func(s *settings) *float64 { return &s.HedgeDeviations }),
		tuning("ring.points", whole(1, placement.MaxPoints), func(s *settings) *int { return &s.Ring.Points }),
		tuning("ring.timeout", duration(time.Millisecond, time.Hour), func(s *settings) *time.Duration { return &s.Ring.Timeout }),
		tuning("ring.retry", duration(time.Millisecond, time.Hour), func(s *settings) *time.Duration { return &s.Ring.Retry }),
	}
}

func tuning[T any](name string, decode decoder[T], field func(*placement.Settings) *T) *key {
	defaults := placement.Defaults()
	return define("cache."+name, fmt.Sprint(*field(&defaults)), decode, func(s *Scenario) *T { return field(&s.Cache.Tuning) })
}

func checkPlacement(s *Scenario, st settings) error {
	if err := s.Cache.Tuning.Check(); err != nil {
		return st.blame("cache.weights.popularity").Errorf("cache.weights: %w", err)
	}
	routers, caches := len(s.Graph.Nodes), len(s.CacheNodes)
	if placement.NeedsOf(s.Cache.Placement).Ring && int64(routers)*int64(caches) > maxRingPairs {
		return st.blame("cache.placement").Errorf(
			"%s gives each of %d routers a route to each of %d caches; the limit is %d in all, so name fewer in cache.at",
			s.Cache.Placement, routers, caches, maxRingPairs)
	}
	return nil
}
