package topology

import (
	"fmt"
	"math"
	"slices"
	"time"
)

const (
	earthRadius = 6371 // km
	// delayPerKilometre is that of light in fibre, at two thirds of its speed in a vacuum.
	delayPerKilometre = 5 * time.Microsecond
	// settlingRounds is how often each router without a place moves amid its neighbours.
	settlingRounds = 100
)

// place puts the node at the coordinates given, unless one is blank.
func (n *Node) place(across quantity, x string, up quantity, y string) (err error) {
	if blank(x) || blank(y) {
		return nil
	}
	if n.At.X, err = across.parse(x, ""); err != nil {
		return err
	}
	n.At.Y, err = up.parse(y, "")
	n.Placed = true
	return err
}

// vector is a place in space, where means can be taken across the date line.
type vector [3]float64

const degree = math.Pi / 180

func (g *Graph) vector(p Point) vector {
	if !g.Geographic {
		return vector{p.X, p.Y}
	}
	sin, cos := math.Sincos(p.Y * degree)
	return vector{cos * math.Cos(p.X*degree), cos * math.Sin(p.X*degree), sin}
}

func (g *Graph) point(v vector) Point {
	if !g.Geographic {
		return Point{v[0], v[1]}
	}
	return Point{math.Atan2(v[1], v[0]) / degree, math.Atan2(v[2], math.Hypot(v[0], v[1])) / degree}
}

// EstimatePlaces returns the nodes, with those that have no place put amid their
// neighbours. Only a component without any place stays unplaced.
func (g *Graph) EstimatePlaces() []Node {
	nodes, adjacent, at := slices.Clone(g.Nodes), g.adjacency(), make([]vector, len(g.Nodes))
	var order []int
	for n, node := range nodes {
		if node.Placed {
			at[n], order = g.vector(node.At), append(order, n)
		}
	}
	stated := len(order)
	for i := 0; i < len(order); i++ {
		for _, e := range adjacent.of(order[i]) {
			if n := e.neighbour; !nodes[n].Placed {
				nodes[n].Placed, at[n], order = true, at[order[i]], append(order, n)
			}
		}
	}
	for range settlingRounds {
		for _, n := range order[stated:] {
			var mean vector
			for _, e := range adjacent.of(n) {
				for axis, value := range at[e.neighbour] {
					mean[axis] += value / float64(len(adjacent.of(n)))
				}
			}
			at[n] = mean
		}
	}
	for _, n := range order[stated:] {
		nodes[n].At = g.point(at[n])
	}
	return nodes
}

// kilometres is the distance along a great circle, by the haversine formula.
func kilometres(p, q Point) float64 {
	north, east := math.Sin((q.Y-p.Y)*degree/2), math.Sin((q.X-p.X)*degree/2)
	haversine := north*north + math.Cos(p.Y*degree)*math.Cos(q.Y*degree)*east*east
	return 2 * earthRadius * math.Asin(math.Sqrt(min(1, haversine)))
}

// deriveDelays gives the links of a map that state no delay that of their length.
// Estimating the missing places keeps a junction from becoming a short cut across
// an ocean. A dead end's estimate is its neighbour's place, which tells nothing.
func (g *Graph) deriveDelays() (notes []string) {
	if !g.Geographic {
		return nil
	}
	nodes := g.EstimatePlaces()
	derived, estimated, unknown := 0, 0, 0
	for i := range g.Links {
		l := &g.Links[i]
		if l.Delay != UnstatedDelay {
			continue
		}
		length := kilometres(nodes[l.A].At, nodes[l.B].At)
		if !g.Nodes[l.A].Placed || !g.Nodes[l.B].Placed {
			if !nodes[l.A].Placed || length < 1 {
				unknown++
				continue
			}
			estimated++
		}
		l.Delay = time.Duration(length * float64(delayPerKilometre)).Round(time.Microsecond)
		derived++
	}
	if derived > 0 {
		notes = append(notes, fmt.Sprintf("derived delays from coordinates, at %v a kilometre (%d of %d links)", delayPerKilometre, derived, len(g.Links)))
	}
	if estimated > 0 {
		notes = append(notes, fmt.Sprintf("took routers without coordinates to lie amid their neighbours (%d of those links)", estimated))
	}
	if unknown > 0 {
		notes = append(notes, fmt.Sprintf("links of unknown length take topology.delay (%d of %d)", unknown, len(g.Links)))
	}
	return notes
}
