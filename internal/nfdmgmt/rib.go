package nfdmgmt

import (
	"container/heap"
	"errors"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Limits on registered routes.
const (
	MaxRoutes        = 65536
	MaxRoutesPerFace = 4096
	// MaxPrefixComponents is NFD's limit.
	MaxPrefixComponents = 32
	MaxPrefixSize       = 1024
)

var errTooManyRoutes = errors.New("too many routes")

// Forwarder is the router under management.
type Forwarder interface {
	// AddRoute copies prefix. It changes the cost of a route that is already there.
	AddRoute(prefix ndn.Name, face ndn.FaceID, cost uint64) error
	RemoveRoute(prefix ndn.Name, face ndn.FaceID)
}

type route struct {
	prefix  string
	face    ndn.FaceID
	origin  uint64
	cost    uint64
	expires time.Duration
	index   int // in the expiry heap
}

// rib holds routes by face, prefix and origin. The forwarder gets the cheapest
// for each face and prefix, so that one origin cannot withdraw another's route.
type rib struct {
	forwarder Forwarder
	faces     map[ndn.FaceID]*faceRoutes
	byExpiry  expiryHeap
}

type faceRoutes struct {
	byPrefix map[string][]*route
	count    int
}

// add adds a route to an open face, or replaces the one from the same origin.
func (r *rib) add(added *route) error {
	routes := r.faces[added.face]
	old, cost := r.find(added.prefix, added.face, added.origin), added.cost
	if old == nil && (routes.count >= MaxRoutesPerFace || len(r.byExpiry) >= MaxRoutes) {
		return errTooManyRoutes
	}
	for _, other := range routes.byPrefix[added.prefix] {
		if other != old {
			cost = min(cost, other.cost)
		}
	}
	if err := r.forwarder.AddRoute(ndn.Name(added.prefix), added.face, cost); err != nil {
		return err
	}
	if old != nil {
		old.cost, old.expires = added.cost, added.expires
		heap.Fix(&r.byExpiry, old.index)
		return nil
	}
	routes.byPrefix[added.prefix] = append(routes.byPrefix[added.prefix], added)
	routes.count++
	heap.Push(&r.byExpiry, added)
	return nil
}

func (r *rib) find(prefix string, face ndn.FaceID, origin uint64) *route {
	for _, route := range r.faces[face].byPrefix[prefix] {
		if route.origin == origin {
			return route
		}
	}
	return nil
}

func (r *rib) remove(removed *route) {
	heap.Remove(&r.byExpiry, removed.index)
	routes := r.faces[removed.face]
	routes.count--
	rest := slices.DeleteFunc(routes.byPrefix[removed.prefix], func(other *route) bool { return other == removed })
	if len(rest) == 0 {
		delete(routes.byPrefix, removed.prefix)
		r.forwarder.RemoveRoute(ndn.Name(removed.prefix), removed.face)
		return
	}
	routes.byPrefix[removed.prefix] = rest
	cost := rest[0].cost
	for _, other := range rest {
		cost = min(cost, other.cost)
	}
	_ = r.forwarder.AddRoute(ndn.Name(removed.prefix), removed.face, cost) // a change of cost needs no room
}

func (r *rib) addFace(face ndn.FaceID) {
	r.faces[face] = &faceRoutes{byPrefix: map[string][]*route{}}
}

// removeFace forgets a face's routes. The forwarder drops its own.
func (r *rib) removeFace(face ndn.FaceID) {
	for _, routes := range r.faces[face].byPrefix {
		for _, route := range routes {
			heap.Remove(&r.byExpiry, route.index)
		}
	}
	delete(r.faces, face)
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
