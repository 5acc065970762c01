package topology

import (
	"cmp"
	"slices"
	"time"
)

// Cost is the length of a path. Counting hops as well as delay makes every
// link lengthen a path, so routes stay free of loops where delays are zero.
type Cost struct {
	Weight float64
	Delay  time.Duration
	Hops   int
}

// Compare orders costs by weight, then by delay, then by hops.
func (c Cost) Compare(other Cost) int {
	switch {
	case c.Weight != other.Weight:
		return cmp.Compare(c.Weight, other.Weight)
	case c.Delay != other.Delay:
		return cmp.Compare(c.Delay, other.Delay)
	}
	return cmp.Compare(c.Hops, other.Hops)
}

func (c Cost) across(l *Link) Cost {
	return Cost{Weight: c.Weight + l.Weight, Delay: c.Delay + max(l.Delay, 0), Hops: c.Hops + 1}
}

// NextHop is one way from a node towards a destination.
type NextHop struct {
	Link      int  // index into Graph.Links
	Neighbour int  // the node at the link's far end
	Cost      Cost // of the whole way, this link included
}

// RoutesTo gives each node its next hops towards node, best first: by cost,
// then by node order. They are the neighbours strictly nearer to node, so no
// choice among them can form a loop. The destination itself and nodes that
// cannot reach it have none. An unstated delay counts as zero.
func (g *Graph) RoutesTo(node int) [][]NextHop {
	adjacent := g.adjacency()
	distance := g.distancesTo(node, adjacent)
	routes := make([][]NextHop, len(g.Nodes))
	hops := make([]NextHop, 0, len(g.Links)) // a link leads nearer from one end at most
	for n := range g.Nodes {
		first := len(hops)
		for _, e := range adjacent.of(n) {
			if distance[e.neighbour].Compare(distance[n]) < 0 {
				hops = append(hops, NextHop{e.link, e.neighbour, distance[e.neighbour].across(&g.Links[e.link])})
			}
		}
		if len(hops) == first {
			continue
		}
		routes[n] = slices.Clip(hops[first:])
		slices.SortFunc(routes[n], func(a, b NextHop) int {
			return cmp.Or(a.Cost.Compare(b.Cost), cmp.Compare(a.Neighbour, b.Neighbour))
		})
	}
	return routes
}

// distancesTo is Dijkstra's algorithm. Nodes out of reach are left at the zero
// cost: their neighbours are too, so none of them is nearer than another.
func (g *Graph) distancesTo(node int, adjacent adjacency) []Cost {
	distance := make([]Cost, len(g.Nodes))
	seen := make([]bool, len(g.Nodes))
	seen[node] = true
	open := append(make(frontier, 0, len(g.Nodes)), reached{node: node})
	for len(open) > 0 {
		at := open.pop()
		if at.cost != distance[at.node] {
			continue
		}
		for _, e := range adjacent.of(at.node) {
			cost := at.cost.across(&g.Links[e.link])
			if !seen[e.neighbour] || cost.Compare(distance[e.neighbour]) < 0 {
				seen[e.neighbour], distance[e.neighbour] = true, cost
				open.push(reached{e.neighbour, cost})
			}
		}
	}
	return distance
}

type edge struct{ link, neighbour int }

// adjacency keeps all nodes' edges in one slice, node by node.
type adjacency struct {
	start []int
	edges []edge
}

func (a adjacency) of(node int) []edge { return a.edges[a.start[node]:a.start[node+1]] }

func (g *Graph) adjacency() adjacency {
	start := make([]int, len(g.Nodes)+1)
	for _, l := range g.Links {
		start[l.A+1]++
		start[l.B+1]++
	}
	for n := range g.Nodes {
		start[n+1] += start[n]
	}
	edges, next := make([]edge, 2*len(g.Links)), slices.Clone(start)
	for i, l := range g.Links {
		edges[next[l.A]] = edge{i, l.B}
		next[l.A]++
		edges[next[l.B]] = edge{i, l.A}
		next[l.B]++
	}
	return adjacency{start, edges}
}

type reached struct {
	node int
	cost Cost
}

// frontier is a binary heap with the nearest node on top. container/heap would
// allocate for each entry, and hash placement needs routes to every node.
type frontier []reached

func (f *frontier) push(r reached) {
	h := append(*f, r)
	i := len(h) - 1
	for ; i > 0 && r.cost.Compare(h[(i-1)/2].cost) < 0; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i], *f = r, h
}

func (f *frontier) pop() reached {
	h, size := *f, len(*f)-1
	top, last, i := h[0], h[size], 0
	for child := 1; child < size; i, child = child, 2*child+1 {
		if child+1 < size && h[child+1].cost.Compare(h[child].cost) < 0 {
			child++
		}
		if last.cost.Compare(h[child].cost) <= 0 {
			break
		}
		h[i] = h[child]
	}
	h[i], *f = last, h[:size]
	return top
}
