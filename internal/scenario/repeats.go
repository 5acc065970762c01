package scenario

import (
	"math"
	"slices"
	"strconv"

	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

const (
	repeatsKey = "repeats"
	maxRepeats = 1000
	// MaxRuns is the limit on a sweep's points times its repeats.
	MaxRuns = 100_000
)

// Repeats is how many times each point is run.
func (s *Sweep) Repeats() int { return len(s.Points[0].Runs) }

// repeat returns a point's scenario at each of its seeds. Each is resolved anew,
// since the seed also picks routers.
func (p *plan) repeat(first *Scenario, used settings, varied []*assignment, ns *networks, data *dataFiles) ([]*Scenario, error) {
	seed := used.of("seed")
	if first.Seed > math.MaxUint64-uint64(first.Repeats-1) {
		return nil, used.blame("seed").Errorf("%d repeats from seed %d would pass the last seed, %d", first.Repeats, first.Seed, uint64(math.MaxUint64))
	}
	runs := []*Scenario{first}
	for i := 1; i < first.Repeats; i++ {
		next, err := seed.key.assign(&yamlfile.Node{Place: seed.source.Place, Kind: yamlfile.Scalar, Text: strconv.FormatUint(first.Seed+uint64(i), 10)})
		if err != nil {
			return nil, err
		}
		s, _, err := p.resolve(append(slices.Clip(varied), next), ns, data)
		if err != nil {
			return nil, err
		}
		runs = append(runs, s)
	}
	return runs, nil
}
