package router

import (
	"encoding/binary"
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
	// listed is the place of a configured route in its face's list.
	listed int32
	cost   uint64
}

type fib struct {
	recent recentRoute
	// byFace lists the prefixes routed to each face.
	byFace slab.ByFace[[]slab.Handle]
	// routes holds each prefix's next hops, cheapest first, and oldest first among equals.
	routes     prefixTable[[]nextHop]
	size       int
	strategies prefixTable[Strategy]
	moved      prefixTable[movedRoute]
}

// recentRoute is a prefix of the greatest length in use, and its first choice. Comparing
// a name with it is cheaper than a look-up. The zero value has none, and any change sets that.
type recentRoute struct {
	face ndn.FaceID
	// The prefix has from 8 to 16 bytes, so that its first and last eight cover it.
	size        int32
	first, last uint64
}

const wordSize = 8

func (r *recentRoute) covers(name ndn.Name) bool {
	return r.face != 0 && len(name) >= int(r.size) &&
		binary.LittleEndian.Uint64(name) == r.first && binary.LittleEndian.Uint64(name[r.size-wordSize:]) == r.last
}

// firstChoice returns a name's best configured next hop, or zero if it has none or its scope or a strategy may have a say.
func (f *fib) firstChoice(name ndn.Name) ndn.FaceID {
	if f.recent.covers(name) {
		return f.recent.face
	}
	if f.strategies.Len() > 0 || isScoped(name) {
		return 0
	}
	h := f.routes.longest(name)
	if h == 0 {
		return 0
	}
	prefix, face := f.routes.Name(h), (*f.routes.At(h))[0].face
	if len(prefix) == f.routes.lengths[0].bytes && len(prefix) >= wordSize && len(prefix) <= 2*wordSize {
		f.recent = recentRoute{face, int32(len(prefix)), binary.LittleEndian.Uint64(prefix), binary.LittleEndian.Uint64(prefix[len(prefix)-wordSize:])}
	}
	return face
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
func (f *fib) isUpstream(face ndn.FaceID) bool { return f.byFace.Find(face) != nil }

func (f *fib) markUpstream(face ndn.FaceID) { f.byFace.Ensure(face) }

// hopTo returns the place of face among an entry's next hops, or -1. Entry zero has none.
func (f *fib) hopTo(h slab.Handle, face ndn.FaceID) int {
	if h == 0 {
		return -1
	}
	return slices.IndexFunc(*f.routes.At(h), func(hop nextHop) bool { return hop.face == face })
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
	h := f.routes.exact(prefix)
	if i := f.hopTo(h, face); i >= 0 {
		if (*f.routes.At(h))[i].cost == cost {
			return nil
		}
		f.remove(h, face)
		h = f.routes.exact(prefix)
	}
	if f.size >= MaxRoutes {
		return fmt.Errorf("the router already has %d routes, its limit", MaxRoutes)
	}
	if h == 0 {
		h = f.routes.add(prefix)
	}
	hops, list := f.routes.At(h), f.byFace.Ensure(face)
	i := len(*hops)
	for i > 0 && (*hops)[i-1].cost > cost {
		i--
	}
	*hops = slices.Insert(*hops, i, nextHop{face: face, listed: int32(len(*list)), cost: cost})
	*list = append(*list, h)
	f.size++
	f.recent.face = 0
	return nil
}

// PreferredFace returns the first next hop for a name, or zero.
func (r *Router) PreferredFace(name ndn.Name) ndn.FaceID { return bestHop(r.fib.nextHops(name), 0) }

// RemoveRoute undoes AddRoute. It does nothing if there is no such route.
func (r *Router) RemoveRoute(prefix ndn.Name, face ndn.FaceID) {
	if h := r.fib.routes.exact(prefix); r.fib.hopTo(h, face) >= 0 {
		r.fib.remove(h, face)
	}
}

// remove drops a route that exists. The last in its face's list takes its place there.
func (f *fib) remove(h slab.Handle, face ndn.FaceID) {
	hops, i, list := f.routes.At(h), f.hopTo(h, face), f.byFace.Find(face)
	hole, last := (*hops)[i].listed, (*list)[len(*list)-1]
	(*list)[hole], (*f.routes.At(last))[f.hopTo(last, face)].listed = last, hole
	*list = (*list)[:len(*list)-1]
	if *hops = slices.Delete(*hops, i, i+1); len(*hops) == 0 {
		f.routes.remove(h)
	}
	f.size--
	f.recent.face = 0
}

func (f *fib) removeFace(face ndn.FaceID) {
	for list := f.byFace.Find(face); list != nil && len(*list) > 0; {
		f.remove((*list)[0], face)
	}
	f.byFace.Remove(face)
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
	*choices.At(h), r.fib.recent.face = strategy, 0
	return nil
}
