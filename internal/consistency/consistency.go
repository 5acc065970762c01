// Package consistency keeps cached heads in step with their origin.
//
// A scheme has two halves. Its [Authority] runs in the origin and puts a promise
// on each answer. The [Keeper] of that promise runs in every router. Routers are
// therefore not configured with a scheme: they keep whichever promise arrives.
package consistency

import (
	"fmt"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Scheme is one way to keep copies consistent.
type Scheme struct {
	Name string
	// Asks is the promise that a consumer who knows the scheme puts on its
	// Interests. One who does not is served as well, at the cost of a packet.
	Asks         ndn.Promise
	NewAuthority func(Origin, Settings) Authority
}

var schemes = []Scheme{
	{"none", ndn.Plain, promising(ndn.Forever)},
	{"nocache", ndn.Plain, promising(ndn.Uncached)},
	{"ttl", ndn.Plain, promising(ndn.Expiring)},
	{"reactive", ndn.Plain, promising(ndn.Validated)},
	{"remove", ndn.Subscribed, proactive(remove, remove)},
	{"renew", ndn.Subscribed, proactive(push, push)},
	{"optional-renew", ndn.Subscribed, proactive(push, remove)},
	{"pior", ndn.Subscribed, proactive(push, doNotCache)},
}

// NewKeepers makes a router's keepers.
func NewKeepers(router Router) *Keepers {
	return &Keepers{
		ndn.Uncached:   uncached{},
		ndn.Forever:    forever{},
		ndn.Expiring:   expiring{},
		ndn.Validated:  validated{},
		ndn.Subscribed: &subscriber{router: router},
	}
}

// Keepers holds a router's keeper of each promise about heads.
type Keepers [ndn.Subscribed + 1]Keeper

// Of returns a promise's keeper. One that this release does not know cannot be kept, so it is not cached.
func (k *Keepers) Of(promise ndn.Promise) Keeper {
	if int(promise) >= len(k) || k[promise] == nil {
		return k[ndn.Uncached]
	}
	return k[promise]
}

// Settings tune the origin's half of a scheme. Each scheme reads those it needs.
type Settings struct {
	// TTL is how long a copy stands under ttl.
	TTL time.Duration
	// Popular reports whether an object is among those worth pushing. Nil means none is.
	Popular func(subject ndn.Name) bool
	// TableSize bounds the names whose copies the origin tracks.
	TableSize int
	// TableExpiry is how long a face list table entry lasts after its last subscription.
	TableExpiry time.Duration
	// PushEachPath sends one packet for each recorded path, as the PIOR paper does,
	// instead of one for the tree of them.
	PushEachPath bool
}

// Names lists the schemes.
func Names() []string {
	names := make([]string, len(schemes))
	for i, s := range schemes {
		names[i] = s.Name
	}
	return names
}

// Find returns the named scheme.
func Find(name string) (Scheme, error) {
	for _, s := range schemes {
		if s.Name == name {
			return s, nil
		}
	}
	return Scheme{}, fmt.Errorf("unknown consistency scheme %q: choose from %s", name, strings.Join(Names(), ", "))
}
