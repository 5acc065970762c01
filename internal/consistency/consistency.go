// Package consistency keeps cached heads in step with their origin.
//
// A scheme has two halves. Its [Authority] runs in the origin and puts a promise
// on each answer. The [Keeper] of that promise runs in every router. Routers are
// therefore not configured with a scheme: they keep whichever promise arrives.
package consistency

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Scheme is one way to keep copies consistent.
type Scheme struct {
	Name string
	// Asks is the promise that a consumer who knows the scheme puts on its
	// Interests. One who does not is served as well, at the cost of a packet.
	Asks ndn.Promise
	// Chooses is whether it treats popular objects differently from the rest.
	Chooses bool
	// CachesOnlyChosen is whether the rest are not cached at all.
	CachesOnlyChosen bool
	// NeverStale is whether no read can return a version that a completed write has replaced.
	NeverStale   bool
	NewAuthority func(Origin, Settings) Authority
}

var schemes = []Scheme{
	{Name: "none", NewAuthority: promising(ndn.Forever)},
	{Name: "nocache", NewAuthority: promising(ndn.Uncached)},
	{Name: "ttl", NewAuthority: promising(ndn.Expiring)},
	{Name: "reactive", NewAuthority: promising(ndn.Validated)},
	{Name: "remove", Asks: ndn.Subscribed, NewAuthority: proactive(remove, remove)},
	{Name: "renew", Asks: ndn.Subscribed, NewAuthority: proactive(push, push)},
	{Name: "optional-renew", Asks: ndn.Subscribed, Chooses: true, NewAuthority: proactive(push, remove)},
	{Name: "pior", Asks: ndn.Subscribed, Chooses: true, CachesOnlyChosen: true, NewAuthority: proactive(push, doNotCache)},
	{Name: "strict", NeverStale: true, Chooses: true, NewAuthority: newStrict},
}

// Keepers holds a router's keeper of each promise about heads. It must not be copied after Start.
type Keepers struct {
	byPromise [ndn.Leased + 1]Keeper
	// These are not behind pointers, each of which would cost a large simulation a cache miss.
	leaseholder leaseholder
	subscriber  subscriber
}

// Start makes the keepers. They track who holds up to holderLimit objects of each prefix.
func (k *Keepers) Start(router Router, holderLimit int) {
	k.subscriber, k.leaseholder = subscriber{router: router}, newLeaseholder(router, holderLimit)
	k.byPromise = [...]Keeper{
		ndn.Plain:      uncached{},
		ndn.ByName:     uncached{},
		ndn.Uncached:   uncached{},
		ndn.Forever:    forever{},
		ndn.Expiring:   expiring{},
		ndn.Validated:  validated{},
		ndn.Subscribed: &k.subscriber,
		ndn.Leased:     &k.leaseholder,
	}
}

// Of returns a promise's keeper. One that this release does not know cannot be kept, so it is not cached.
func (k *Keepers) Of(promise ndn.Promise) Keeper {
	if int(promise) >= len(k.byPromise) {
		promise = ndn.Uncached
	}
	return k.byPromise[promise]
}

// All yields every keeper.
func (k *Keepers) All() iter.Seq[Keeper] { return slices.Values(k.byPromise[ndn.Uncached:]) }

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
	// Lease is the term of strict's leases; zero means DefaultLease.
	Lease time.Duration
	// Seed must differ in every life of an origin.
	Seed    uint64
	Restart Restart
}

// Restart is what an origin knows of its earlier lives. The zero value is a first start.
type Restart struct {
	// Until is when the last lease that an earlier life granted has surely ended.
	Until time.Duration
	// Settled is a version up to which every write is known to have completed.
	Settled uint64
}

func (s *Settings) isPopular(subject ndn.Name) bool { return s.Popular != nil && s.Popular(subject) }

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
