package topology

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"
)

func randomGraph(r *rand.Rand, nodes, links, delays int) *Graph {
	g, seen := &Graph{Nodes: make([]Node, nodes)}, map[[2]int]bool{}
	for range links {
		a, b := r.IntN(nodes), r.IntN(nodes)
		if ends := [2]int{min(a, b), max(a, b)}; a != b && !seen[ends] {
			seen[ends] = true
			g.Links = append(g.Links, Link{A: a, B: b, Delay: time.Duration(r.IntN(delays)) * time.Millisecond})
		}
	}
	return g
}

// naiveDistances is Bellman-Ford. Nodes out of reach are absent.
func naiveDistances(g *Graph, to int) map[int]Cost {
	distance := map[int]Cost{to: {}}
	for range g.Nodes {
		for _, l := range g.Links {
			for _, ends := range [][2]int{{l.A, l.B}, {l.B, l.A}} {
				near, reachable := distance[ends[0]]
				via := Cost{near.Weight + l.Weight, near.Delay + l.Delay, near.Hops + 1}
				if old, known := distance[ends[1]]; reachable && (!known || via.Compare(old) < 0) {
					distance[ends[1]] = via
				}
			}
		}
	}
	return distance
}

func naiveNextHops(g *Graph, from int, distance map[int]Cost) []NextHop {
	var hops []NextHop
	for neighbour := range g.Nodes {
		for i, l := range g.Links {
			joins := l.A == from && l.B == neighbour || l.B == from && l.A == neighbour
			if d, reachable := distance[neighbour]; joins && reachable && d.Compare(distance[from]) < 0 {
				hops = append(hops, NextHop{i, neighbour, Cost{d.Weight + l.Weight, d.Delay + l.Delay, d.Hops + 1}})
			}
		}
	}
	slices.SortStableFunc(hops, func(a, b NextHop) int { return a.Cost.Compare(b.Cost) })
	return hops
}

func TestRoutesAndComponentsMatchNaiveOnes(t *testing.T) {
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 0))
		g := randomGraph(r, 1+r.IntN(15), r.IntN(30), 1+r.IntN(4))
		for i := range g.Links {
			g.Links[i].Weight = float64(r.IntN(1 + int(seed%3)))
		}
		to := r.IntN(len(g.Nodes))
		distance, component := naiveDistances(g, to), g.Components()
		for n, got := range g.RoutesTo(to) {
			if want := naiveNextHops(g, n, distance); !slices.Equal(got, want) {
				t.Fatalf("seed %d, node %d: got %v, want %v", seed, n, got, want)
			}
			d, reachable := distance[n]
			if reachable && n != to && (len(got) == 0 || got[0].Cost != d) {
				t.Fatalf("seed %d, node %d: %v does not start with the shortest way, %v", seed, n, got, d)
			}
			if reachable != (component[n] == component[to]) {
				t.Fatalf("seed %d, node %d: wrong component", seed, n)
			}
		}
	}
}

func TestARoutingForgetsEarlierDestinations(t *testing.T) {
	g := randomGraph(rand.New(rand.NewPCG(1, 0)), 60, 55, 5) // in several parts
	routing := g.NewRouting()
	for node := range g.Nodes {
		if got, want := routing.To(node), g.RoutesTo(node); !reflect.DeepEqual(got, want) {
			t.Fatalf("to node %d: got %v, want %v", node, got, want)
		}
	}
	if allocations := testing.AllocsPerRun(10, func() { routing.To(0) }); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkRoutesTo10000Nodes(b *testing.B) {
	g := randomGraph(rand.New(rand.NewPCG(1, 0)), 10_000, 30_000, 20)
	for b.Loop() {
		g.RoutesTo(0)
	}
}

// BenchmarkAllRoutesOf1000Nodes makes the network, and every router's routes to every other.
func BenchmarkAllRoutesOf1000Nodes(b *testing.B) {
	for b.Loop() {
		g := mustLoad(b, "scale-free:1000").Graph.WithDefaults(LinkDefaults{Delay: time.Millisecond})
		routing := g.NewRouting()
		for node := range g.Nodes {
			routing.To(node)
		}
	}
}
