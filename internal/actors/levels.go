package actors

import (
	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// cacheLevels counts the caches on readers' ways to an origin's router, by how many
// others lie between them and it. The deepest level takes in all that are deeper.
func cacheLevels(s *scenario.Scenario, origin int) (levels []int) {
	routes := s.Graph.RoutesTo(origin)
	hasCache := make([]bool, len(routes))
	for i, node := range s.CacheNodes {
		hasCache[node] = s.Cache.Capacities == nil || s.CapacityOf(i) != scenario.Capacity{}
	}
	// depths holds the caches from a node to the origin, both included, or -1 until it is reached.
	depths := make([]int, len(routes))
	for node := range depths {
		depths[node] = -1
	}
	var reach func(node int) int
	reach = func(node int) int {
		if depths[node] >= 0 {
			return depths[node]
		}
		var depth int
		if len(routes[node]) > 0 {
			depth = reach(routes[node][0].Neighbour)
		}
		if hasCache[node] {
			if depth = min(depth+1, consistency.MaxCacheLevels); depth > len(levels) {
				levels = append(levels, 0)
			}
			levels[depth-1]++
		}
		depths[node] = depth
		return depth
	}
	for _, node := range s.ConsumerNodes {
		reach(node)
	}
	return levels
}
