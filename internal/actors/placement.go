package actors

import (
	"iter"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/topology"
)

// Place tells each router, in node order, what its placement needs to know of the
// network. The routers of one component that have a cache make up one ring.
func Place(graph *topology.Graph, configs []router.Config) error {
	var (
		betweenness []float64
		component   []int
		rings       = map[int]*placement.Ring{}
	)
	for node := range configs {
		c := &configs[node].Placement
		needs := placement.NeedsOf(c.Name)
		if needs.Betweenness {
			if betweenness == nil {
				betweenness = graph.Betweenness()
			}
			c.Betweenness = betweenness[node]
		}
		if !needs.Ring {
			continue
		}
		if component == nil {
			component = graph.Components()
		}
		if rings[component[node]] == nil {
			var members []string
			for other := range configs {
				if component[other] == component[node] && isOnRing(&configs[other]) {
					members = append(members, graph.Nodes[other].Name)
				}
			}
			ring, err := placement.NewRing(members, c.Settings.Ring.Points)
			if err != nil {
				return err
			}
			rings[component[node]] = ring
		}
		c.Ring, c.Router = rings[component[node]], graph.Nodes[node].Name
	}
	return nil
}

func isOnRing(c *router.Config) bool {
	return placement.NeedsOf(c.Placement.Name).Ring && (c.CacheSize > 0 || c.CacheBytes > 0)
}

// Route is one router's next hop for a prefix.
type Route struct {
	// Node and Link index the graph's.
	Node, Link int
	Prefix     ndn.Name
	Cost       uint64
}

// RoutesTo yields every router's routes for a prefix that is served at home.
func RoutesTo(routing *topology.Routing, home int, prefix ndn.Name) iter.Seq[Route] {
	return func(yield func(Route) bool) {
		for node, hops := range routing.To(home) {
			for rank, hop := range hops {
				if !yield(Route{node, hop.Link, prefix, uint64(rank)}) {
					return
				}
			}
		}
	}
}

// ringHops bounds a router's next hops to one member of a ring, since every router has routes to every member.
const ringHops = 2

// RingRoutes yields the routes that lead to the members of rings.
func RingRoutes(graph *topology.Graph, configs []router.Config) iter.Seq[Route] {
	return func(yield func(Route) bool) {
		routing := graph.NewRouting()
		for member := range configs {
			if !isOnRing(&configs[member]) {
				continue
			}
			for route := range RoutesTo(routing, member, placement.RouterPrefix(graph.Nodes[member].Name)) {
				if route.Cost < ringHops && !yield(route) {
					return
				}
			}
		}
	}
}
