package check

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/scenario"
)

// MaxRouters bounds a topology that is checked.
const MaxRouters = 1000

// DefaultScheme is checked unless another is stated.
const DefaultScheme = "strict"

// Keys that a scenario or a flag can fix. Stating any of networkKeys fixes the topology.
var (
	networkKeys = []string{"topology.source", "origins", "consumers.at", "cache.at"}
	fixableKeys = append([]string{
		"seed", "consistency.scheme", "consistency.lease", "consistency.popularity", "consistency.renew",
		"consistency.ttl", "consistency.table_size", "cache.size", "cache.replacement", "cache.placement",
		"cache.hedge", "forwarding", "topology.delay", "mobility.scheme",
	}, networkKeys...)
)

// StayPut is the values of --set under which a mobility scheme needs no radio, as a check draws its own moves.
var StayPut = []string{"mobility.model=" + scenario.Still, "mobility.nodes=0"}

// Fixed is the settings that all seeds share. Each seed draws the rest.
type Fixed struct {
	*scenario.Scenario
	// Unused lists the keys in the scenario's file that a check has no use for.
	Unused []string

	stated []string
}

// Fix takes from a scenario the keys that it states and does not vary. It refuses a flag that would have no effect.
func Fix(sweep *scenario.Sweep) (Fixed, error) {
	f := Fixed{Scenario: sweep.Points[0].Scenario}
	for _, s := range sweep.Stated() {
		switch {
		case slices.Contains(fixableKeys, s.Key):
			f.stated = append(f.stated, s.Key)
		case slices.Contains(StayPut, strings.TrimPrefix(s.Place.Flag, "--set ")):
		case s.Place.Flag != "":
			return f, s.Place.Errorf("check has no use for %s; it can fix %s", s.Key, strings.Join(fixableKeys, ", "))
		default:
			f.Unused = append(f.Unused, s.Key)
		}
	}
	if f.states("cache.size") && f.Cache.Capacities != nil {
		return f, errors.New("check takes one cache.size for all routers, in objects")
	}
	if routers := len(f.Graph.Nodes); routers > MaxRouters {
		return f, fmt.Errorf("the topology has %d routers, and check takes at most %d", routers, MaxRouters)
	}
	return f, nil
}

// Scheme is the scheme to check.
func (f *Fixed) Scheme() string {
	return or(f, "consistency.scheme", f.Consistency.Scheme, DefaultScheme)
}

func (f *Fixed) states(key string) bool { return slices.Contains(f.stated, key) }

// or is a key's stated value, if it has one.
func or[T any](f *Fixed, key string, stated, drawn T) T {
	if f.states(key) {
		return stated
	}
	return drawn
}
