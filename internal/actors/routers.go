package actors

import (
	"math/rand/v2"

	"github.com/freshet-ndn/freshet/internal/placement"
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
func RouterConfigs(s *scenario.Scenario) ([]router.Config, error) {
	seeds, trust := rand.NewPCG(s.Seed, routerStream), owners(s)
	configs := make([]router.Config, len(s.Graph.Nodes))
	for i := range configs {
		configs[i] = router.Config{Replacement: s.Cache.Replacement, Seed: seeds.Uint64(), Mobility: s.MobilityConfig(), Trust: trust, SyntheticData: true}
		configs[i].PendingLimit = s.Cache.Pending
		configs[i].Placement = placement.Config{Name: s.Cache.Placement, Settings: s.Cache.Tuning}
	}
	for i, node := range s.CacheNodes {
		capacity := s.CapacityOf(i)
		configs[node].CacheSize, configs[node].CacheBytes = capacity.Objects, capacity.Bytes
	}
	return configs, Place(s.Graph, configs)
}
