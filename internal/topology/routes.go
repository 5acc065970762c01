package topology

import (
	"cmp"
	"container/heap"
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
	return cmp.Or(cmp.Compare(c.Weight, other.Weight), cmp.Compare(c.Delay, other.Delay), cmp.Compare(c.Hops, other.Hops))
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
	open := &frontier{{node: node}}
	for open.Len() > 0 {
		at := heap.Pop(open).(reached)
		if at.cost != distance[at.node] {
			continue
		}
		for _, e := range adjacent.of(at.node) {
			cost := at.cost.across(&g.Links[e.link])
			if !seen[e.neighbour] || cost.Compare(distance[e.neighbour]) < 0 {
				seen[e.neighbour], distance[e.neighbour] = true, cost
				heap.Push(open, reached{e.neighbour, cost})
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

// frontier is a heap.Interface with the nearest node on top.
type frontier []reached

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].cost.Compare(f[j].cost) < 0 }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(x any)        { *f = append(*f, x.(reached)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
