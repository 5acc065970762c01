package actors

import (
	"math/rand/v2"

	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// Streams of randomness, so that one use of a scenario's seed does not disturb another.
const (
	routerStream = 0x726f75746572
	originStream = 0x6f726967696e
	nonceStream  = 0x6e6f6e6365
)

// RouterConfigs returns each router's settings, in node order.
func RouterConfigs(s *scenario.Scenario) []router.Config {
	seeds := rand.NewPCG(s.Seed, routerStream)
	configs := make([]router.Config, len(s.Graph.Nodes))
	for i := range configs {
		configs[i] = router.Config{Replacement: s.Cache.Replacement, Placement: s.Cache.Placement, Seed: seeds.Uint64()}
	}
	for i, node := range s.CacheNodes {
		configs[node].CacheSize = s.CapacityOf(i).Objects
	}
	return configs
}
