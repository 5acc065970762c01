// Package placement decides which routers keep a copy of what passes through
// them. A strategy is one file and one line of the table below.
package placement

import (
	"fmt"
	"strings"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Strategy is one router's share of a placement.
type Strategy interface {
	// Admit reports whether to store an answer that the router may store and does not hold.
	Admit(answer *ndn.Packet) bool
}

var strategies = []struct {
	name string
	make func() Strategy
}{
	{"everywhere", newEverywhere},
}

// Names lists the strategies. The first is the default.
func Names() []string {
	names := make([]string, len(strategies))
	for i, s := range strategies {
		names[i] = s.name
	}
	return names
}

// New makes the named strategy, or the default for an empty name.
func New(name string) (Strategy, error) {
	for _, s := range strategies {
		if s.name == name || name == "" {
			return s.make(), nil
		}
	}
	return nil, fmt.Errorf("unknown placement %q: choose from %s", name, strings.Join(Names(), ", "))
}
