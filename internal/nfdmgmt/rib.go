package nfdmgmt

import (
	"cmp"
	"container/heap"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
)

// Origins of routes.
const (
	OriginApp    = 0
	OriginStatic = 255
)

// Flags of routes.
const (
	// ChildInherit makes a route serve the longer prefixes that have routes of their own, too.
	ChildInherit = 1
	// Capture keeps the routes of shorter prefixes from this one and those below it.
	Capture = 2
)

// maxInherited bounds the next hops that a prefix passes down, so that a full RIB fits the FIB.
const maxInherited = 8

type route struct {
	prefix              string
	face                ndn.FaceID
	origin, cost, flags uint64
	expires             time.Duration
	// payer is whose share of the table it counts against.
	payer *share
	index int // in the expiry heap
}

// ribEntry is a prefix that has routes.
type ribEntry struct {
	prefix string
	// routes is oldest first.
	routes []*route
	// hops is what the forwarder has been given, and bequest what longer prefixes inherit.
	hops, bequest []router.NextHop
}

// rib holds routes by prefix, face and origin, and works out next hops from them by NFD's rules.
type rib struct {
	setNextHops func(prefix ndn.Name, hops []router.NextHop)
	// entries is in the order of the prefixes' bytes, so each is followed by those below it.
	entries  []*ribEntry
	byFace   map[ndn.FaceID]map[*route]struct{}
	byExpiry expiryHeap
}

func (r *rib) search(prefix string) (int, bool) {
	return slices.BinarySearchFunc(r.entries, prefix, func(e *ribEntry, prefix string) int { return strings.Compare(e.prefix, prefix) })
}

func (r *rib) find(prefix string, face ndn.FaceID, origin uint64) *route {
	if i, found := r.search(prefix); found {
		for _, route := range r.entries[i].routes {
			if route.face == face && route.origin == origin {
				return route
			}
		}
	}
	return nil
}

// add adds a route that find does not know.
func (r *rib) add(added *route) {
	i, found := r.search(added.prefix)
	if !found {
		r.entries = slices.Insert(r.entries, i, &ribEntry{prefix: added.prefix})
	}
	r.entries[i].routes = append(r.entries[i].routes, added)
	if r.byFace[added.face] == nil {
		r.byFace[added.face] = map[*route]struct{}{}
	}
	r.byFace[added.face][added] = struct{}{}
	added.payer.add(+1)
	heap.Push(&r.byExpiry, added)
	r.refresh(i)
}

// renew gives a route new terms. It keeps its place among those of equal cost.
func (r *rib) renew(old, terms *route) {
	old.cost, old.flags, old.expires = terms.cost, terms.flags, terms.expires
	heap.Fix(&r.byExpiry, old.index)
	i, _ := r.search(old.prefix)
	r.refresh(i)
}

func (r *rib) remove(removed *route) {
	heap.Remove(&r.byExpiry, removed.index)
	removed.payer.add(-1)
	delete(r.byFace[removed.face], removed)
	i, _ := r.search(removed.prefix)
	entry := r.entries[i]
	entry.routes = slices.DeleteFunc(entry.routes, func(other *route) bool { return other == removed })
	if r.refresh(i); len(entry.routes) == 0 {
		r.entries = slices.Delete(r.entries, i, i+1)
	}
}

// routesOf lists a face's routes, the longest prefixes first.
func (r *rib) routesOf(face ndn.FaceID) []*route {
	return slices.SortedFunc(maps.Keys(r.byFace[face]), func(a, b *route) int {
		return cmp.Or(strings.Compare(b.prefix, a.prefix), cmp.Compare(a.origin, b.origin))
	})
}

func (r *rib) removeFace(face ndn.FaceID) {
	for _, route := range r.routesOf(face) {
		r.remove(route)
	}
	delete(r.byFace, face)
}

// refresh works out the next hops of an entry whose routes have changed, and of those that inherit from it.
func (r *rib) refresh(i int) {
	top := r.entries[i]
	inherited, before := r.inheritedBy(top.prefix), top.bequest
	if top.hops == nil {
		before = inherited // it is new
	}
	if r.settle(top, inherited); slices.Equal(top.bequest, before) {
		return
	}
	ancestors := []*ribEntry{top}
	for _, entry := range r.entries[i+1:] {
		if !strings.HasPrefix(entry.prefix, top.prefix) {
			return
		}
		for !strings.HasPrefix(entry.prefix, ancestors[len(ancestors)-1].prefix) {
			ancestors = ancestors[:len(ancestors)-1]
		}
		r.settle(entry, ancestors[len(ancestors)-1].bequest)
		ancestors = append(ancestors, entry)
	}
}

func (r *rib) inheritedBy(prefix string) (inherited []router.NextHop) {
	for above := range ndn.Name(prefix).Prefixes() {
		if i, found := r.search(prefix[:len(above)]); found && len(above) < len(prefix) {
			inherited = r.entries[i].bequest
		}
	}
	return inherited
}

func (r *rib) settle(entry *ribEntry, inherited []router.NextHop) {
	if slices.ContainsFunc(entry.routes, func(route *route) bool { return route.flags&Capture != 0 }) {
		inherited = nil
	}
	entry.bequest = mergeHops(entry.routes, ChildInherit, inherited)
	entry.bequest = entry.bequest[:min(len(entry.bequest), maxInherited)]
	var hops []router.NextHop
	if len(entry.routes) > 0 {
		hops = mergeHops(entry.routes, 0, inherited)
	}
	if !slices.Equal(hops, entry.hops) {
		entry.hops = hops
		r.setNextHops(ndn.Name(entry.prefix), hops)
	}
}

// mergeHops takes each face's cheapest route among those that have flags, or failing
// that its inherited hop. The result is cheapest first, and inherited last among equals.
func mergeHops(routes []*route, flags uint64, inherited []router.NextHop) (hops []router.NextHop) {
	place := map[ndn.FaceID]int{}
	for _, route := range routes {
		switch i, seen := place[route.face]; {
		case route.flags&flags != flags:
		case seen:
			hops[i].Cost = min(hops[i].Cost, route.cost)
		default:
			place[route.face] = len(hops)
			hops = append(hops, router.NextHop{Face: route.face, Cost: route.cost})
		}
	}
	for _, hop := range inherited {
		if _, seen := place[hop.Face]; !seen {
			hops = append(hops, hop)
		}
	}
	slices.SortStableFunc(hops, func(a, b router.NextHop) int { return cmp.Compare(a.Cost, b.Cost) })
	return hops
}

func (r *rib) deadline() time.Duration {
	if len(r.byExpiry) == 0 {
		return ndn.Never
	}
	return r.byExpiry[0].expires
}

func (r *rib) expire(now time.Duration) {
	for r.deadline() <= now {
		r.remove(r.byExpiry[0])
	}
}

// expiryHeap holds every route, the next to expire first.
type expiryHeap []*route

func (h expiryHeap) Len() int           { return len(h) }
func (h expiryHeap) Less(i, j int) bool { return h[i].expires < h[j].expires }

func (h expiryHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].index, h[j].index = i, j
}

func (h *expiryHeap) Push(x any) {
	x.(*route).index = len(*h)
	*h = append(*h, x.(*route))
}

func (h *expiryHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = slices.Delete(*h, len(*h)-1, len(*h))
	return last
}
