// Package replacement decides what a full cache evicts. A policy is one file and
// one line of the table below, and inherits the conformance tests.
package replacement

import (
	"fmt"
	"strings"

	"github.com/freshet-ndn/freshet/internal/slab"
)

// Policy orders one cache's entries. The cache owns them, and tells the policy
// what happens to each. Replacing a copy with its next version is not an event.
type Policy interface {
	// Insert reports a new entry.
	Insert(entry slab.Handle)
	// Touch reports a read of an entry.
	Touch(entry slab.Handle)
	// Evict chooses an entry of a cache that is not empty, and forgets it.
	Evict() slab.Handle
	// Remove reports that an entry was invalidated.
	Remove(entry slab.Handle)
}

var policies = []struct {
	name string
	make func() Policy
}{
	{"lru", newLRU},
	{"fifo", newFIFO},
}

// Names lists the policies. The first is the default.
func Names() []string {
	names := make([]string, len(policies))
	for i, p := range policies {
		names[i] = p.name
	}
	return names
}

// New makes the named policy, or the default for an empty name.
func New(name string) (Policy, error) {
	for _, p := range policies {
		if p.name == name || name == "" {
			return p.make(), nil
		}
	}
	return nil, fmt.Errorf("unknown replacement %q: choose from %s", name, strings.Join(Names(), ", "))
}
