package router

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// MaxRoutes bounds the pairs of prefix and face in the FIB, and the strategy choices.
const MaxRoutes = 1 << 20

// Strategy is how an Interest chooses among its next hops.
type Strategy uint8

const (
	// BestRoute takes the cheapest, and the next when that one refuses or the consumer retransmits.
	BestRoute Strategy = iota
	// Multicast takes all of them.
	Multicast
)

type nextHop struct {
	face ndn.FaceID
	cost uint64
}

type fib struct {
	// routes holds each prefix's next hops, cheapest first, and oldest first among equals.
	routes     prefixTable[[]nextHop]
	byFace     map[ndn.FaceID]map[slab.Handle]struct{}
	size       int
	strategies prefixTable[Strategy]
	moved      prefixTable[movedRoute]
}

func (f *fib) nextHops(name ndn.Name) []nextHop {
	if f.moved.Len() > 0 {
		if moved := f.movedRoute(name); moved != nil {
			return moved.hops
		}
	}
	return f.configuredHops(name)
}

// movedRoute returns the one that name follows, or nil. A longer prefix that is configured has another producer.
func (f *fib) movedRoute(name ndn.Name) *movedRoute {
	h := f.moved.longest(name)
	if h == 0 {
		return nil
	}
	if configured := f.routes.longest(name); configured != 0 && len(f.routes.Name(configured)) > len(f.moved.Name(h)) {
		return nil
	}
	return f.moved.At(h)
}

// bestHop returns the first of hops other than except, or zero.
func bestHop(hops []nextHop, except ndn.FaceID) ndn.FaceID {
	for _, hop := range hops {
		if hop.face != except {
			return hop.face
		}
	}
	return 0
}

func (f *fib) configuredHops(name ndn.Name) []nextHop {
	if h := f.routes.longest(name); h != 0 {
		return *f.routes.At(h)
	}
	return nil
}

func (f *fib) exactHops(prefix ndn.Name) []nextHop {
	if h := f.routes.exact(prefix); h != 0 {
		return *f.routes.At(h)
	}
	return nil
}

// isUpstream reports whether a face is open and has been a next hop.
func (f *fib) isUpstream(face ndn.FaceID) bool { return f.byFace[face] != nil }

func (f *fib) markUpstream(face ndn.FaceID) {
	if f.byFace[face] == nil {
		f.byFace[face] = map[slab.Handle]struct{}{}
	}
}

func (f *fib) strategy(name ndn.Name) Strategy {
	if h := f.strategies.longest(name); h != 0 {
		return *f.strategies.At(h)
	}
	return BestRoute
}

// AddRoute makes face a next hop for prefix, or changes its cost. Adding a route
// again changes nothing, so that renewing the best of equals does not demote it.
func (r *Router) AddRoute(prefix ndn.Name, face ndn.FaceID, cost uint64) error {
	f := &r.fib
	if h := f.routes.exact(prefix); h != 0 && slices.Contains(*f.routes.At(h), nextHop{face, cost}) {
		return nil
	}
	r.RemoveRoute(prefix, face)
	if f.size >= MaxRoutes {
		return fmt.Errorf("the router already has %d routes, its limit", MaxRoutes)
	}
	h := f.routes.exact(prefix)
	if h == 0 {
		h = f.routes.add(prefix)
	}
	hops := f.routes.At(h)
	*hops = append(*hops, nextHop{face, cost})
	slices.SortStableFunc(*hops, func(a, b nextHop) int { return cmp.Compare(a.cost, b.cost) })
	f.markUpstream(face)
	f.byFace[face][h] = struct{}{}
	f.size++
	return nil
}

// PreferredFace returns the first next hop for a name, or zero.
func (r *Router) PreferredFace(name ndn.Name) ndn.FaceID { return bestHop(r.fib.nextHops(name), 0) }

// RemoveRoute undoes AddRoute. It does nothing if there is no such route.
func (r *Router) RemoveRoute(prefix ndn.Name, face ndn.FaceID) {
	h := r.fib.routes.exact(prefix)
	if _, routed := r.fib.byFace[face][h]; routed {
		r.fib.remove(h, face)
	}
}

func (f *fib) remove(h slab.Handle, face ndn.FaceID) {
	hops := f.routes.At(h)
	if *hops = slices.DeleteFunc(*hops, func(hop nextHop) bool { return hop.face == face }); len(*hops) == 0 {
		f.routes.remove(h)
	}
	delete(f.byFace[face], h)
	f.size--
}

// removeFace may go in map order: that decides only which handles are reused, which nothing sees.
func (f *fib) removeFace(face ndn.FaceID) {
	for h := range f.byFace[face] {
		f.remove(h, face)
	}
	delete(f.byFace, face)
}

// SetStrategy chooses the strategy for the names under prefix. The default is BestRoute.
func (r *Router) SetStrategy(prefix ndn.Name, strategy Strategy) error {
	choices := &r.fib.strategies
	h := choices.exact(prefix)
	if h == 0 {
		if choices.Len() >= MaxRoutes {
			return fmt.Errorf("the router already has %d strategy choices, its limit", MaxRoutes)
		}
		h = choices.add(prefix)
	}
	*choices.At(h) = strategy
	return nil
}
