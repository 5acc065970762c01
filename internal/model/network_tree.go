package model

import (
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/topology"
)

// tree is the best routes to one origin, reduced to the caches that its requests
// reach. Shares are of all consumers' requests.
type tree struct {
	// caches has every child before its parent.
	caches []*station
	// top are the caches with none above them, and bypass the share that meets no cache.
	top    []*station
	bypass float64
	// approach is the mean way from a consumer to its first cache, or else the origin; whole, that to the origin.
	approach, whole way
}

// station is a cache's place in a tree.
type station struct {
	router   int
	children []*station
	// direct is the share that meets this cache first, and below the share whose route passes it.
	direct, below float64
	// onward leads to the next cache, or else the origin.
	onward way
}

// way is a length in links and in seconds.
type way struct{ hops, delay float64 }

func (w *way) add(times float64, other way) {
	w.hops += times * other.hops
	w.delay += times * other.delay
}

func newTree(s *scenario.Scenario, routing *topology.Routing, origin int) *tree {
	routers := len(s.Graph.Nodes)
	parent, link := make([]int, routers), make([]way, routers)
	branches := make([][]int, routers)
	for router, hops := range routing.To(origin) {
		if len(hops) > 0 {
			parent[router], link[router] = hops[0].Neighbour, way{1, s.Graph.Links[hops[0].Link].Delay.Seconds()}
			branches[parent[router]] = append(branches[parent[router]], router)
		}
	}
	// The origin is one more node, a link without delay above its router.
	parent[origin], link[origin] = routers, way{hops: 1}
	downwards := []int{origin}
	for i := 0; i < len(downwards); i++ {
		downwards = append(downwards, branches[downwards[i]]...)
	}

	// What reaches each node from its branches.
	arriving := make([]station, routers+1)
	for _, router := range s.ConsumerNodes {
		share := 1 / float64(len(s.ConsumerNodes))
		arriving[router] = station{direct: share, below: share}
	}
	hasCache := make([]bool, routers)
	for _, router := range s.CacheNodes {
		hasCache[router] = s.Cache.Size > 0
	}
	t := &tree{}
	for i := len(downwards) - 1; i >= 0; i-- {
		router := downwards[i]
		here, above := &arriving[router], &arriving[parent[router]]
		direct, senders := here.direct, here.children
		if hasCache[router] && here.below > 0 {
			here.router = router
			t.caches = append(t.caches, here)
			direct, senders = 0, []*station{here}
		}
		for _, sender := range senders {
			sender.onward.add(1, link[router])
		}
		t.approach.add(direct, link[router])
		t.whole.add(here.below, link[router])
		above.direct += direct
		above.below += here.below
		above.children = append(above.children, senders...)
	}
	t.top, t.bypass = arriving[routers].children, arriving[routers].direct
	return t
}
