package model

import (
	"fmt"
	"math"
	"slices"
)

const (
	// tolerance is the relative error at which a fixed point is taken as found.
	tolerance = 1e-4
	// maxStep bounds the factor by which a round changes a characteristic time.
	maxStep = 4
)

// solveMissStreams finds the characteristic times that fill every cache, by Newton's
// method at each cache in each round. Trees of several origins share the caches and
// feed each other both ways, so there is no order in which to solve them once.
func solveMissStreams(n *network) (solvedNetwork, error) {
	m, targets := newMissStreams(n), n.occupancies()
	routers := n.reachedCaches()
	for _, router := range routers {
		// No cache can fill sooner.
		m.setTime(router, float64(n.scenario.Cache.Size)/n.scenario.RequestRate())
	}
	totals, searches := make([]holding, len(m.times)), make([]search, len(m.times))
	for range maxSweeps {
		clear(totals)
		for i, class := range n.classes {
			m.passages(i)
			for _, at := range class.tree.caches {
				totals[at.router].held += float64(class.Count) * m.holdings[at.router].held
				totals[at.router].evictions += float64(class.Count) * m.holdings[at.router].evictions
			}
		}
		settled := true
		for _, router := range routers {
			total, time := totals[router], m.times[router]
			free := targets[router] - total.held
			// A cache that has room and evicts next to nothing would gain nothing by a longer time.
			hasRoom := free > -negligible*total.held && total.evictions <= negligible*n.scenario.RequestRate()
			if hasRoom {
				continue
			}
			step := searches[router].damp(min(max(free/total.evictions, time/maxStep-time), time*maxStep-time))
			if math.Abs(step) > tolerance*time {
				m.setTime(router, time+step)
				settled = false
			}
		}
		if settled {
			return m, nil
		}
	}
	return nil, errNoFixedPoint
}

// search is the course of one characteristic time.
type search struct{ lastStep, turns, halvings float64 }

// damp halves the share of Newton's step that is taken whenever that turns back, and restores
// it ever more slowly. Else it could swing for ever: about a small jump in occupancy, which
// the cells of ages leave, or between caches that feed each other.
func (s *search) damp(step float64) float64 {
	if step*s.lastStep < 0 {
		s.turns++
		s.halvings++
	} else {
		s.halvings = max(s.halvings-1/(1+s.turns*s.turns), 0)
	}
	s.lastStep = step
	return step * math.Exp2(-s.halvings)
}

// reachedCaches lists the routers whose caches any request can reach, nearer ones to the consumers first.
func (n *network) reachedCaches() []int {
	var routers []int
	listed := make([]bool, len(n.scenario.Graph.Nodes))
	for _, t := range n.trees {
		for _, at := range t.caches {
			if !listed[at.router] {
				listed[at.router], routers = true, append(routers, at.router)
			}
		}
	}
	return routers
}

// stations gives each tree's caches by router.
func (n *network) stations() map[*tree][]*station {
	stations := map[*tree][]*station{}
	for _, t := range n.trees {
		stations[t] = make([]*station, len(n.scenario.Graph.Nodes))
		for _, at := range t.caches {
			stations[t][at.router] = at
		}
	}
	return stations
}

// occupancies gives the mean number of slots that each cache may use. Where removals
// leave it about to fill, it evicts at its peaks and so holds less on average. There most
// copies are those asked for since their update, as in a lone cache with all the requests
// below it, so that cache's refined occupancy is the one to meet.
func (n *network) occupancies() []float64 {
	occupancies := slices.Repeat([]float64{float64(n.scenario.Cache.Size)}, len(n.scenario.Graph.Nodes))
	if n.intervals == nil || !slices.ContainsFunc(n.classes, func(c routedClass) bool { return c.Rule == Removed }) {
		return occupancies
	}
	stations, byShares := n.stations(), map[string]float64{}
	for _, router := range n.reachedCaches() {
		below := func(t *tree) float64 {
			if at := stations[t][router]; at != nil {
				return at.below
			}
			return 0
		}
		var shares []byte
		for _, t := range n.trees {
			shares = fmt.Appendf(shares, "%.6g ", below(t))
		}
		if _, known := byShares[string(shares)]; !known {
			lone := n.loneCache(func(i int) float64 { return n.classes[i].Rate * below(n.classes[i].tree) })
			byShares[string(shares)] = lone.usableSlots()
		}
		occupancies[router] = byShares[string(shares)]
	}
	return occupancies
}

// usableSlots is the refined occupancy if chance evictions lower it, and else the capacity.
func (c Cache) usableSlots() float64 {
	// A smaller difference would be lost in the error of the cells of ages.
	const noticeable = 0.002
	if refined := c.Solve(Refined).Occupancy; refined < (1-noticeable)*c.Solve(Paper).Occupancy {
		return refined
	}
	return float64(c.Capacity)
}

// poissonStreams has the paper's equations at each cache, with every miss stream taken as Poisson.
type poissonStreams struct {
	// passed is by class, then router.
	passed [][]passage
	times  []float64
}

func (p *poissonStreams) passages(class int) []passage   { return p.passed[class] }
func (p *poissonStreams) characteristicTimes() []float64 { return p.times }

func solvePoissonStreams(n *network) (solvedNetwork, error) {
	routers := len(n.scenario.Graph.Nodes)
	p := &poissonStreams{make([][]passage, len(n.classes)), make([]float64, routers)}
	for i := range p.passed {
		p.passed[i] = make([]passage, routers)
	}
	stations, reached := n.stations(), n.reachedCaches()
	for range maxSweeps {
		change := 0.0
		for _, router := range reached {
			change += p.solveCache(n, router, stations)
		}
		if change <= tolerance*tolerance*n.scenario.RequestRate() {
			return p, nil
		}
	}
	return nil, errNoFixedPoint
}

// solveCache solves one cache for its children's present misses, and returns by how much its own moved.
func (p *poissonStreams) solveCache(n *network, router int, stations map[*tree][]*station) (change float64) {
	arriving := make([]passage, len(n.classes))
	for i, class := range n.classes {
		if at := stations[class.tree][router]; at != nil {
			arriving[i].lookups = class.Rate * at.direct
			for _, child := range at.children {
				from := p.passed[i][child.router]
				arriving[i].lookups += from.misses
				arriving[i].refreshes += from.refreshes
				arriving[i].stale += from.stale
			}
		}
	}
	solution := n.loneCache(func(i int) float64 { return arriving[i].lookups }).Solve(Paper)
	p.times[router] = solution.CharacteristicTime
	for i, class := range n.classes {
		at := stations[class.tree][router]
		if at == nil {
			continue
		}
		now, o := arriving[i], solution.Groups[i]
		now.hits, now.misses = now.lookups*o.Hit, now.lookups*(1-o.Hit)
		if class.Rule == Validated {
			now.misses = now.lookups * (1 - o.Held)
			now.refreshes += now.lookups * (o.Held - o.Hit)
		}
		now.stale += (class.Rate*at.below - now.stale) * o.Stale
		before := p.passed[i][router]
		change += float64(class.Count) * (math.Abs(now.misses-before.misses) + math.Abs(now.refreshes-before.refreshes))
		p.passed[i][router] = now
	}
	return change
}
