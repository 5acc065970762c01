package model

import (
	"fmt"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// Options says how to predict.
type Options struct{ Equations Equations }

// Prediction is a scenario's long-run figures.
type Prediction struct {
	HitRatio, LookupHitRatio float64
	Origin                   Load
	// StaleShare is the part of all reads that are stale.
	StaleShare *float64
	// LatencyMsMean and HopsMean are nil for a scenario of one router.
	LatencyMsMean, HopsMean *float64
	// Single is set for a scenario of one router.
	Single *Single
}

// Load is what the origins send a second.
type Load struct {
	// Answers and Pushes are full objects, of ObjectSize bytes. Signals are all other packets.
	Answers, Pushes, Signals float64
	ObjectSize               int
}

// Objects is the full objects a second.
func (l Load) Objects() float64 { return l.Answers + l.Pushes }

// Packets is all packets a second.
func (l Load) Packets() float64 { return l.Objects() + l.Signals }

// Bytes is the bytes a second, as the simulator counts them.
func (l Load) Bytes() float64 {
	return l.Objects()*float64(l.ObjectSize) + l.Signals*metrics.SignalCost
}

// Predict solves the model for a scenario, or refuses it as Check does.
func Predict(s *scenario.Scenario, options Options) (*Prediction, error) {
	if err := Check(s); err != nil {
		return nil, err
	}
	if len(s.Graph.Nodes) > 1 {
		return predictNetwork(s, options)
	}
	return predictSingle(s, options), nil
}

// Check refuses a scenario that the model does not cover.
func Check(s *scenario.Scenario) error {
	if what := uncovered(s); what != "" {
		return fmt.Errorf("the model does not cover %s", what)
	}
	return nil
}

func uncovered(s *scenario.Scenario) string {
	scheme, known := schemes[s.Consistency.Scheme]
	switch {
	case !known:
		return "consistency.scheme " + s.Consistency.Scheme
	case scheme.popular != scheme.other && s.Consistency.Renew == consistency.Auto:
		return "consistency.renew auto, only a number"
	case s.Mobility != nil:
		return "mobility"
	case s.Trace != nil:
		return "a trace (trace.file)"
	case s.HasMixedSizes():
		return "objects of mixed sizes (catalog.sizes.distribution)"
	case s.Cache.Capacities != nil:
		return "caches of unequal sizes (cache.size for each router, or a cache.total that does not divide evenly)"
	case s.Cache.Replacement != "lru":
		return "cache.replacement " + s.Cache.Replacement + ", only lru"
	case s.Cache.Placement != "everywhere":
		return "cache.placement " + s.Cache.Placement + ", only everywhere"
	case s.Catalog.Shift.Every > 0 && s.Catalog.Shift.Share > 0:
		return "popularity that shifts (catalog.shift.every)"
	case s.Consumers.Stride > 1:
		return "reads of siblings in turn (consumers.stride)"
	case s.Faults.Any():
		return "faults"
	case s.Forwarding != scenario.BestRoute && len(s.Graph.Links) > 0:
		return "forwarding " + s.Forwarding + ", only " + scenario.BestRoute
	case scheme.popular != scheme.other && s.Consistency.Popularity != scenario.Known:
		return "consistency.popularity " + s.Consistency.Popularity + ", only " + scenario.Known
	case scheme.isTracked() && s.Consistency.TableSize < trackedNames(s):
		return "a consistency.table_size smaller than what the caches hold"
	}
	for _, link := range s.Graph.Links {
		if link.Loss > 0 {
			return "links that lose packets (topology.loss)"
		}
		if link.Bandwidth > 0 {
			return "links of limited bandwidth (topology.bandwidth)"
		}
	}
	return ""
}

// trackedNames bounds the objects of one origin that are cached at once.
func trackedNames(s *scenario.Scenario) int {
	objects := s.Catalog.Objects
	if schemes[s.Consistency.Scheme].other == Uncached {
		objects = min(objects, s.Consistency.Renew)
	}
	return min(objects/len(s.OriginNodes), s.Cache.Size*len(s.CacheNodes))
}

// scheme is the rule for the top consistency.renew objects, and for the others.
type scheme struct{ popular, other Rule }

const strict = "strict"

var schemes = map[string]scheme{
	"none":           {Ignored, Ignored},
	"nocache":        {Uncached, Uncached},
	"ttl":            {Expiring, Expiring},
	"reactive":       {Validated, Validated},
	"remove":         {Removed, Removed},
	"renew":          {Pushed, Pushed},
	"optional-renew": {Pushed, Removed},
	"pior":           {Pushed, Uncached},
	strict:           {Pushed, Removed},
}

func (s scheme) isTracked() bool { return s.popular == Pushed || s.popular == Removed }

// ruleFor is the rule for the object of a rank, from 0.
func ruleFor(s *scenario.Scenario, rank int) Rule {
	if rank < s.Consistency.Renew {
		return schemes[s.Consistency.Scheme].popular
	}
	return schemes[s.Consistency.Scheme].other
}

// ttlOf is the freshness that heads carry under ttl, in seconds. NDN counts it in whole milliseconds.
func ttlOf(s *scenario.Scenario) float64 {
	return max(s.Consistency.TTL.Truncate(time.Millisecond), time.Millisecond).Seconds()
}
