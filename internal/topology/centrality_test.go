package topology

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// naiveBetweenness lists every shortest path. The graph's delays must be zero.
func naiveBetweenness(g *Graph) (share []float64, diameter int) {
	n := len(g.Nodes)
	share = make([]float64, n)
	for to := range n {
		distance := naiveDistances(g, to)
		var pathsFrom func(node int) [][]int
		pathsFrom = func(node int) (paths [][]int) {
			if node == to {
				return [][]int{nil}
			}
			for _, hop := range naiveNextHops(g, node, distance) {
				for _, rest := range pathsFrom(hop.Neighbour) {
					paths = append(paths, append([]int{node}, rest...))
				}
			}
			return paths
		}
		for from := range to {
			paths := pathsFrom(from)
			for _, path := range paths {
				diameter = max(diameter, len(path))
				for _, node := range path[1:] {
					share[node] += 2 / float64(len(paths)*(n-1)*(n-2))
				}
			}
		}
	}
	return share, diameter
}

func TestBetweennessAndDiameterMatchNaiveOnes(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		g := randomGraph(r, 1+r.IntN(12), r.IntN(25), 1)
		want, diameter := naiveBetweenness(g)
		if got := g.Betweenness(); !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
		if got, exact := g.Diameter(); got != diameter || !exact {
			t.Fatalf("seed %d: diameter %d, want %d", seed, got, diameter)
		}
	}
}

func TestSampledBetweennessIsNear(t *testing.T) {
	g := mustLoad(t, "scale-free:1000").Graph
	exact, sampled := g.Betweenness(), g.betweennessFrom(rand.New(rand.NewPCG(1, 0)).Perm(1000)[:300])
	for n := range exact {
		if math.Abs(exact[n]-sampled[n]) > 0.03 {
			t.Errorf("node %d: %v, sampled %v", n, exact[n], sampled[n])
		}
	}
}

func TestBetweennessSurvivesCountlessPaths(t *testing.T) {
	g := mustLoad(t, "grid:600x600").Graph
	// From a corner, the hops less one of each path add up to the crossings.
	sum, want := 0.0, 599.0*600*600-float64(len(g.Nodes)-1)
	for _, share := range g.betweennessFrom([]int{0}) {
		sum += share * float64(len(g.Nodes)-2) * float64(len(g.Nodes)-1) / float64(len(g.Nodes))
	}
	if !(math.Abs(sum/want-1) < 1e-6) {
		t.Errorf("paths cross %v nodes, want %v", sum, want)
	}
}

func BenchmarkBetweennessOf10000Nodes(b *testing.B) {
	g := mustLoad(b, "scale-free:10000").Graph
	for b.Loop() {
		g.Betweenness()
	}
}
