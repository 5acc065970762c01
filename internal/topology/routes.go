package topology

import (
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
	case c.less(other):
		return -1
	case other.less(c):
		return 1
	}
	return 0
}

// less is small enough to be inlined, which Compare is not.
func (c Cost) less(other Cost) bool {
	if c.Weight != other.Weight {
		return c.Weight < other.Weight
	}
	return c.Delay < other.Delay || c.Delay == other.Delay && c.Hops < other.Hops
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

// RoutesTo is Routing.To, for one destination.
func (g *Graph) RoutesTo(node int) [][]NextHop { return g.NewRouting().To(node) }

// Routing finds a graph's routes. Its memory serves one destination after another.
type Routing struct {
	links    []Link
	adjacent adjacency
	distance []Cost
	seen     []bool
	open     frontier
	routes   [][]NextHop
	hops     []NextHop
}

// NewRouting takes the graph as it is now.
func (g *Graph) NewRouting() *Routing {
	n := len(g.Nodes)
	return &Routing{
		links: g.Links, adjacent: g.adjacency(), distance: make([]Cost, n), seen: make([]bool, n), open: make(frontier, 0, n),
		routes: make([][]NextHop, n), hops: make([]NextHop, 0, len(g.Links)), // a link leads nearer from one end at most
	}
}

// To gives each node its next hops towards node, best first: by cost, then by
// node order. They are the neighbours strictly nearer to node, so no choice among
// them can form a loop. The destination itself and nodes that cannot reach it
// have none. An unstated delay counts as zero. The next call overwrites the result.
func (r *Routing) To(node int) [][]NextHop {
	r.measure(node)
	hops := r.hops[:0]
	for n, own := range r.distance {
		first := len(hops)
		for _, e := range r.adjacent.of(n) {
			if theirs := r.distance[e.neighbour]; theirs.less(own) {
				hops = append(hops, NextHop{e.link, e.neighbour, theirs.across(&r.links[e.link])})
			}
		}
		if r.routes[n] = nil; len(hops) > first {
			r.routes[n] = slices.Clip(hops[first:])
		}
		if len(hops) > first+1 {
			slices.SortFunc(r.routes[n], compareHops)
		}
	}
	return r.routes
}

func compareHops(a, b NextHop) int {
	if a.Cost != b.Cost {
		return a.Cost.Compare(b.Cost)
	}
	return a.Neighbour - b.Neighbour
}

// measure is Dijkstra's algorithm. Nodes out of reach are left at the zero
// cost: their neighbours are too, so none of them is nearer than another.
func (r *Routing) measure(node int) {
	clear(r.distance)
	clear(r.seen)
	r.seen[node] = true
	r.open.push(reached{node: node})
	for len(r.open) > 0 {
		at := r.open.pop()
		if at.cost != r.distance[at.node] {
			continue
		}
		for _, e := range r.adjacent.of(at.node) {
			cost := at.cost.across(&r.links[e.link])
			if !r.seen[e.neighbour] || cost.less(r.distance[e.neighbour]) {
				r.seen[e.neighbour], r.distance[e.neighbour] = true, cost
				r.open.push(reached{e.neighbour, cost})
			}
		}
	}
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
	for ; i > 0 && r.cost.less(h[(i-1)/2].cost); i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i], *f = r, h
}

func (f *frontier) pop() reached {
	h, size := *f, len(*f)-1
	top, last, i := h[0], h[size], 0
	for child := 1; child < size; i, child = child, 2*child+1 {
		if child+1 < size && h[child+1].cost.less(h[child].cost) {
			child++
		}
		if !h[child].cost.less(last.cost) {
			break
		}
		h[i] = h[child]
	}
	h[i], *f = last, h[:size]
	return top
}
