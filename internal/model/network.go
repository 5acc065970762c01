package model

import (
	"fmt"
	"math"

	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/workload"
)

const (
	// bandWidth is the ratio of popularity within which a network takes objects as alike.
	bandWidth = 1.2
	// maxPairs bounds the routers times the classes, and so time and memory.
	maxPairs = 500_000
)

// network is a scenario as the equations see it.
type network struct {
	scenario  *scenario.Scenario
	intervals *workload.Intervals
	ages      ages
	trees     []*tree
	classes   []routedClass
}

// routedClass is objects of one origin. Rate is the requests for one of them from all consumers.
type routedClass struct {
	Class
	tree *tree
}

// passage is what one cache does with one object. Rates are a second.
type passage struct {
	lookups, hits float64
	// misses go on to the next cache. Refreshes, new versions for stale copies at
	// or below this cache, come from the origin with no look-up on the way.
	misses, refreshes float64
	// stale is the rate of stale reads below, were every answer from above current.
	stale float64
}

// solvedNetwork is a fixed point, under either kind of equations.
type solvedNetwork interface {
	// passages gives those of a class, by router. They are valid until the next call.
	passages(class int) []passage
	// characteristicTimes gives each router's.
	characteristicTimes() []float64
}

func predictNetwork(s *scenario.Scenario, options Options) (*Prediction, error) {
	n, err := newNetwork(s)
	if err != nil {
		return nil, err
	}
	solve := solveMissStreams
	if options.Equations == Paper {
		solve = solvePoissonStreams
	}
	solved, err := solve(n)
	if err != nil {
		return nil, err
	}
	return n.prediction(solved, options.Equations), nil
}

func newNetwork(s *scenario.Scenario) (*network, error) {
	routers, routing := len(s.Graph.Nodes), s.Graph.NewRouting()
	n := &network{scenario: s, intervals: s.Intervals(), trees: make([]*tree, min(len(s.OriginNodes), s.Catalog.Objects))}
	for _, band := range bands(s) {
		for origin, class := range splitBand(s, band) {
			if class.Count == 0 {
				continue
			}
			if routers*(len(n.classes)+1) > maxPairs {
				return nil, fmt.Errorf("the model does not cover a network this large: %d routers times over %d classes of objects, "+
					"which grow with the origins, is past its limit of %d", routers, len(n.classes), maxPairs)
			}
			if n.trees[origin] == nil {
				n.trees[origin] = newTree(s, routing, s.OriginNodes[origin])
			}
			n.classes = append(n.classes, routedClass{class, n.trees[origin]})
		}
	}
	n.ages = newAges(n.intervals, min(1/s.RequestRate(), n.lifetime()))
	return n, nil
}

// bands joins neighbouring groups of one rule, since every router multiplies their cost.
func bands(s *scenario.Scenario) [][]workload.Group {
	var bands [][]workload.Group
	for groups := s.Popularity().Groups(s.Consistency.Renew); len(groups) > 0; {
		first, size := groups[0], 1
		for size < len(groups) && groups[size].Share*bandWidth >= first.Share && ruleFor(s, groups[size].First) == ruleFor(s, first.First) {
			size++
		}
		bands, groups = append(bands, groups[:size]), groups[size:]
	}
	return bands
}

// splitBand deals a band's objects to the origins in turn, as the simulator does.
func splitBand(s *scenario.Scenario, band []workload.Group) []Class {
	origins := len(s.OriginNodes)
	classes := make([]Class, origins)
	for _, g := range band {
		for i := range min(origins, g.Count) {
			class, count := &classes[(g.First+i)%origins], (g.Count-i+origins-1)/origins
			class.Count += count
			class.Rate += (g.Share*s.RequestRate() - class.Rate) * float64(count) / float64(class.Count)
			class.Rule = ruleFor(s, g.First)
		}
	}
	return classes
}

// lifetime is how long a copy may answer after it came, whatever the updates.
func (n *network) lifetime() float64 {
	if schemes[n.scenario.Consistency.Scheme].other == Expiring {
		return ttlOf(n.scenario)
	}
	return math.Inf(1)
}

// loneCache is a router's cache with Poisson requests at the given rate for each class.
func (n *network) loneCache(rate func(class int) float64) Cache {
	c := Cache{Capacity: n.scenario.Cache.Size, Intervals: n.intervals, TTL: n.lifetime(), Groups: make([]Class, len(n.classes))}
	for i, class := range n.classes {
		c.Groups[i] = Class{class.Count, rate(i), class.Rule}
	}
	return c
}

// maxSweeps bounds the search for a fixed point.
const maxSweeps = 300

var errNoFixedPoint = fmt.Errorf("the model found no fixed point for this network in %d rounds", maxSweeps)
