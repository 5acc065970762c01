package topology

import (
	"iter"
	"math/rand/v2"
	"slices"
)

const (
	// searchBudget is how many nodes and link ends the searches behind one figure
	// may visit. It affords a search from every node of a network of about 4,000.
	searchBudget = 100_000_000
	minSearches  = 16
	// maxPaths is where counts of paths saturate. A large grid has more than a float holds.
	maxPaths = 1e300
)

// Degrees returns the number of links at each node.
func (g *Graph) Degrees() []int {
	degrees := make([]int, len(g.Nodes))
	for _, l := range g.Links {
		degrees[l.A]++
		degrees[l.B]++
	}
	return degrees
}

// Betweenness gives each node its share, from 0 to 1, of the paths of fewest hops
// between all pairs of other nodes: equation 3 of Qin, Yang and Liu (HotICN 2018),
// by Brandes's algorithm. Past searchBudget it is estimated from a fixed sample
// of sources.
func (g *Graph) Betweenness() []float64 { return g.betweennessFrom(g.sources()) }

func (g *Graph) betweennessFrom(sources []int) []float64 {
	n := len(g.Nodes)
	share := make([]float64, n)
	if n < 3 {
		return share
	}
	s, beyond := g.newSearch(), make([]float64, n)
	for _, source := range sources {
		s.from(source)
		for _, node := range slices.Backward(s.order[1:]) {
			sum := 0.0
			for _, e := range s.adjacent.of(node) {
				if s.hops[e.neighbour] == s.hops[node]+1 {
					sum += beyond[e.neighbour]
				}
			}
			through := sum * min(s.paths[node], maxPaths)
			share[node] += through
			beyond[node] = (1 + through) / s.paths[node]
		}
	}
	for i := range share {
		share[i] = min(1, share[i]*float64(n)/float64(len(sources))/float64(n-1)/float64(n-2))
	}
	return share
}

// sources returns every node, or as many as searchBudget affords.
func (g *Graph) sources() []int {
	n := len(g.Nodes)
	afforded := max(minSearches, searchBudget/max(1, n+2*len(g.Links)))
	nodes := rand.New(rand.NewPCG(1, 0)).Perm(n)[:min(n, afforded)]
	slices.Sort(nodes)
	return nodes
}

const unreached = -1

// search is a breadth-first search whose memory serves one source after another.
type search struct {
	adjacent adjacency
	order    []int     // the nodes reached, nearest first
	hops     []int     // from the source, or unreached
	paths    []float64 // how many paths have that many hops
}

func (g *Graph) newSearch() *search {
	n := len(g.Nodes)
	return &search{adjacent: g.adjacency(), hops: slices.Repeat([]int{unreached}, n), paths: make([]float64, n)}
}

func (s *search) from(source int) {
	for _, node := range s.order {
		s.hops[node] = unreached
	}
	s.order, s.hops[source], s.paths[source] = append(s.order[:0], source), 0, 1
	for i := 0; i < len(s.order); i++ {
		node := s.order[i]
		hops, paths := s.hops[node]+1, min(s.paths[node], maxPaths)
		for _, e := range s.adjacent.of(node) {
			switch s.hops[e.neighbour] {
			case unreached:
				s.order, s.hops[e.neighbour], s.paths[e.neighbour] = append(s.order, e.neighbour), hops, paths
			case hops:
				s.paths[e.neighbour] += paths
			}
		}
	}
}

// HopsFrom yields each of sources with the hops from it to every node, negative
// where there is no path. The slice is reused.
func (g *Graph) HopsFrom(sources []int) iter.Seq2[int, []int] {
	return func(yield func(int, []int) bool) {
		s := g.newSearch()
		for _, source := range sources {
			if s.from(source); !yield(source, s.hops) {
				return
			}
		}
	}
}

// Diameter returns the most hops between two nodes that a path joins. Past
// searchBudget it is a lower bound, and not exact.
func (g *Graph) Diameter() (hops int, exact bool) {
	s, sources, farthest := g.newSearch(), g.sources(), 0
	reach := func(source int) {
		s.from(source)
		if last := s.order[len(s.order)-1]; s.hops[last] > hops {
			hops, farthest = s.hops[last], last
		}
	}
	for _, source := range sources {
		reach(source)
	}
	if len(sources) < len(g.Nodes) {
		reach(farthest) // the end of a long path is likely the end of the longest
	}
	return hops, len(sources) == len(g.Nodes)
}
