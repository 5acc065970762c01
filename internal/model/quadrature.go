package model

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/freshet-ndn/freshet/internal/workload"
)

// updates integrates against the chance that an object goes unchanged.
type updates struct {
	intervals *workload.Intervals
	breaks    []float64
	// A panel that is short beside its age needs fewer nodes.
	short, long []node
}

// node is a point of a quadrature rule.
type node struct{ age, weight, unchanged float64 }

// maxBreaks is how many kinks get a panel's border each. More than that are each
// slight, as in measured intervals, and are left to bisection.
const maxBreaks = 16

func newUpdates(intervals *workload.Intervals) updates {
	u := updates{intervals: intervals, short: legendre(3), long: legendre(5)}
	if intervals != nil {
		if breaks := intervals.Breaks(); len(breaks) <= maxBreaks {
			u.breaks = breaks
		}
	}
	return u
}

// legendre is the Gauss-Legendre rule on [0, 1].
func legendre(points int) []node {
	ages, weights := make([]float64, points), make([]float64, points)
	quad.Legendre{}.FixedLocations(ages, weights, 0, 1)
	rule := make([]node, points)
	for i := range rule {
		rule[i] = node{age: ages[i], weight: weights[i]}
	}
	return rule
}

func (u *updates) unchanged(age float64) float64 {
	if u.intervals == nil {
		return 1
	}
	return min(max(u.intervals.Residual(age), 0), 1)
}

// quadrature appends nodes for the ages from one to another.
func (u *updates) quadrature(nodes []node, from, to float64) []node {
	if u.intervals == nil {
		return nodes
	}
	for _, kink := range u.breaks {
		if from < kink && kink < to {
			return u.quadrature(u.quadrature(nodes, from, kink), kink, to)
		}
	}
	// Updates may be so much faster than requests that they would fall between nodes.
	if to > u.intervals.Mean() && to > 2*from {
		return u.quadrature(u.quadrature(nodes, from, to/2), to/2, to)
	}
	const maxBisections = 6
	return u.bisect(nodes, from, to, maxBisections)
}

// bisect halves a panel until that no longer changes its integral.
func (u *updates) bisect(nodes []node, from, to float64, depth int) []node {
	rule, middle := u.long, (from+to)/2
	if to < 1.2*from {
		rule = u.short
	}
	const tolerance = 1e-7
	halves := u.area(rule, from, middle) + u.area(rule, middle, to)
	if depth > 0 && math.Abs(u.area(rule, from, to)-halves) > tolerance*max(halves, u.intervals.Mean()/100) {
		return u.bisect(u.bisect(nodes, from, middle, depth-1), middle, to, depth-1)
	}
	for _, n := range rule {
		age := from + n.age*(to-from)
		nodes = append(nodes, node{age, n.weight * (to - from), u.unchanged(age)})
	}
	return nodes
}

func (u *updates) area(rule []node, from, to float64) (sum float64) {
	for _, n := range rule {
		sum += n.weight * u.unchanged(from+n.age*(to-from))
	}
	return sum * (to - from)
}
