package router

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// NextHop is a face that a prefix's Interests may take.
type NextHop struct {
	Face ndn.FaceID
	Cost uint64
}

// Route is a prefix's next hops, in the order they are tried.
type Route struct {
	Prefix ndn.Name
	Hops   []NextHop
	// Moved is whether mobility has set them, in place of any that were configured.
	Moved bool
}

// Routes returns a copy of the routes in force, in the order of their prefixes.
func (r *Router) Routes() []Route {
	var routes []Route
	add := func(prefix ndn.Name, hops []nextHop, moved bool) {
		route := Route{Prefix: append(ndn.Name{}, prefix...), Moved: moved}
		for _, hop := range hops {
			route.Hops = append(route.Hops, NextHop{hop.face, hop.cost})
		}
		routes = append(routes, route)
	}
	f := &r.fib
	for _, h := range f.moved.Handles() {
		add(f.moved.Name(h), f.moved.At(h).hops, true)
	}
	for _, h := range f.routes.Handles() {
		if prefix := f.routes.Name(h); f.moved.exact(prefix) == 0 {
			add(prefix, *f.routes.At(h), false)
		}
	}
	slices.SortFunc(routes, func(a, b Route) int { return a.Prefix.Compare(b.Prefix) })
	return routes
}

// SetNextHops replaces a prefix's configured next hops. Among those of equal cost, the first is preferred.
func (r *Router) SetNextHops(prefix ndn.Name, hops []NextHop) error {
	for _, hop := range slices.Clone(r.fib.exactHops(prefix)) {
		r.RemoveRoute(prefix, hop.face)
	}
	for _, hop := range hops {
		if err := r.AddRoute(prefix, hop.Face, hop.Cost); err != nil {
			return err
		}
	}
	return nil
}

// StrategyChoice is the strategy for the names under a prefix.
type StrategyChoice struct {
	Prefix   ndn.Name
	Strategy Strategy
}

// StrategyChoices returns a copy of the choices, in the order of their prefixes. The first is for /.
func (r *Router) StrategyChoices() []StrategyChoice {
	table := &r.fib.strategies
	choices := []StrategyChoice{{ndn.Name{}, r.fib.strategy(nil)}}
	for _, h := range table.Handles() {
		if prefix := table.Name(h); len(prefix) > 0 {
			choices = append(choices, StrategyChoice{slices.Clone(prefix), *table.At(h)})
		}
	}
	slices.SortFunc(choices, func(a, b StrategyChoice) int { return a.Prefix.Compare(b.Prefix) })
	return choices
}

// UnsetStrategy undoes SetStrategy. It does nothing if there is no such choice.
func (r *Router) UnsetStrategy(prefix ndn.Name) {
	if h := r.fib.strategies.exact(prefix); h != 0 {
		r.fib.strategies.remove(h)
	}
}

// CacheStatus describes the content store.
type CacheStatus struct {
	// Capacity is in packets, and Bytes is the content now held.
	Capacity int
	Bytes    int64
	// Admits is whether it takes new entries, and Serves whether it answers reads.
	Admits, Serves bool
}

// Cache describes the content store.
func (r *Router) Cache() CacheStatus {
	s := &r.store
	return CacheStatus{Capacity: s.capacity, Bytes: s.policy.Bytes(), Admits: !s.admitsNone, Serves: !s.servesNone}
}

// SwitchCache turns the content store's two jobs on or off. Either way, the copies it holds are kept coherent.
func (r *Router) SwitchCache(admits, serves bool) {
	r.store.admitsNone, r.store.servesNone = !admits, !serves
}

// ResizeCache gives the content store config's CacheSize, CacheBytes and Replacement, and
// evicts what no longer fits. A policy's segments are sized when it is made, so a new one
// takes over, and of the old one's knowledge gets only its order of eviction.
func (r *Router) ResizeCache(now time.Duration, config Config, out *ndn.Outbox) error {
	resized, err := newStore(config)
	if err != nil {
		return err
	}
	r.out, r.now = out, now
	s := &r.store
	for s.entries.Len() > resized.capacity {
		r.evict(s.policy.Evict())
	}
	for resized.capacity > 0 && config.CacheBytes > 0 && s.policy.Bytes() > config.CacheBytes {
		r.evict(s.policy.Evict())
	}
	kept := make([]slab.Handle, s.entries.Len())
	for i := range kept {
		kept[i] = s.policy.Evict()
	}
	s.capacity, s.policy = resized.capacity, resized.policy
	for _, h := range kept {
		name, _ := filedUnder(s.at(h))
		s.policy.Offer(name, s.footprint(s.at(h))) // all of them fit
		s.policy.Insert(h)
	}
	return nil
}

// EraseCached evicts at most limit entries whose names start with prefix. It reports how many, and whether more remain.
func (r *Router) EraseCached(now time.Duration, prefix ndn.Name, limit int, out *ndn.Outbox) (erased int, more bool) {
	r.out, r.now = out, now
	for _, h := range r.store.entries.Handles() {
		if !r.store.holds(h) || !r.store.at(h).Name.HasPrefix(prefix) {
			continue
		}
		if erased == limit {
			return erased, true
		}
		r.giveUp(h)
		erased++
	}
	return erased, false
}
