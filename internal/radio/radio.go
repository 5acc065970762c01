// Package radio moves nodes over a plane of access routers, and says when each
// changes its point of attachment. A radio here is a range and nothing more. The
// package has no clock, so the simulator and a live run play the same moves.
package radio

import (
	"math"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/topology"
)

// Node is a producer or a consumer.
type Node struct {
	Producer bool
	// Index counts a scenario's origins, or its consumers, from 0.
	Index int
}

// Move is one handover. Times count from the start of warm-up, and routers index the graph's nodes.
type Move struct {
	Node
	// The link to From has been up from Since, and drops at Down. That to To comes up at Up.
	Since, Down, Up time.Duration
	// From and To are the same if the node comes back to the router that it left.
	From, To int
	// Reach holds the routers that the node can hear as it leaves, From first. Callers must not change it.
	Reach []int
}

// Cell is an access router.
type Cell struct {
	Router int
	At     topology.Point
}

// Plane is a square with access routers in it. Lengths are in metres.
type Plane struct {
	Side, Range float64
	Cells       []Cell
}

// joinShare is how far into a router's range a node must be to attach. Without
// that margin, one on the very edge would join and leave for ever in no time.
const joinShare = 0.99

// Spread stretches the places of some routers over a square, so that those of a grid lie in the middles of equal cells.
func Spread(graph *topology.Graph, routers []int, side float64) []Cell {
	xs, ys := make([]float64, len(routers)), make([]float64, len(routers))
	for i, router := range routers {
		xs[i], ys[i] = graph.Nodes[router].At.X, graph.Nodes[router].At.Y
	}
	stretch(xs, side)
	stretch(ys, side)
	cells := make([]Cell, len(routers))
	for i, router := range routers {
		cells[i] = Cell{router, topology.Point{X: xs[i], Y: ys[i]}}
	}
	return cells
}

func stretch(values []float64, side float64) {
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	low, high := distinct[0], distinct[len(distinct)-1]
	margin := side / float64(2*len(distinct))
	for i, v := range values {
		if values[i] = margin; high > low {
			values[i] += (v - low) / (high - low) * (side - 2*margin)
		}
	}
}

// nearest returns the closest cell that a node at a place can join, or nil.
func (p *Plane) nearest(at topology.Point) (best *Cell) {
	least := square(joinShare * p.Range)
	for i := range p.Cells {
		if d := squaredDistance(at, p.Cells[i].At); d < least {
			best, least = &p.Cells[i], d
		}
	}
	return best
}

// reach lists the routers in range of a place, after that of the present cell.
func (p *Plane) reach(at topology.Point, present *Cell) []int {
	routers := []int{present.Router}
	for _, c := range p.Cells {
		if c.Router != present.Router && squaredDistance(at, c.At) <= square(p.Range) {
			routers = append(routers, c.Router)
		}
	}
	return routers
}

// product is rounded before it is used, so that no machine fuses it with a sum and gets other moves.
func product(a, b float64) float64 { return float64(a * b) }

func square(x float64) float64 { return product(x, x) }

func squaredDistance(a, b topology.Point) float64 { return square(a.X-b.X) + square(a.Y-b.Y) }

func toDuration(seconds float64) time.Duration {
	return time.Duration(math.Round(seconds * float64(time.Second)))
}
