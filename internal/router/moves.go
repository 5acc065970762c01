package router

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// movedRoute overrides the configured routes of a prefix whose producer has moved.
type movedRoute struct {
	// hops has one next hop, or none while the producer is lost. Interests then wait if hold is set.
	hops []nextHop
	hold bool
}

// nowhere is the face of the try that keeps an entry waiting for its producer.
const nowhere ndn.FaceID = 0

// park keeps an entry waiting if its producer is expected back, and reports whether it is.
func (r *Router) park(now time.Duration, entry *pending, p *ndn.Packet) bool {
	if moved := r.fib.movedRoute(p.Name); moved == nil || !moved.hold {
		return false
	}
	if t := entry.tryOn(nowhere, 0); t != nil {
		t.nack = 0
	} else {
		entry.tries = append(entry.tries, try{face: nowhere, nonce: p.Nonce, sent: now})
	}
	return true
}

// withDetour puts the way to a pushed copy, if there is one, before hops. The result lasts until the next call.
func (r *Router) withDetour(now time.Duration, interest *ndn.Message, hops []nextHop) []nextHop {
	face := r.mobility.Detour(now, interest)
	if face == 0 || len(hops) > 0 && hops[0].face == face {
		return hops
	}
	r.detourFaces[face] = true
	r.detoured = append(append(r.detoured[:0], nextHop{face: face}), hops...)
	return r.detoured
}

// redirect sends an entry's Interest by its present routes, unless it is already on one of them.
func (r *Router) redirect(now time.Duration, h slab.Handle) {
	entry := r.pit.At(h)
	routes := r.fib.nextHops(entry.interest.Name)
	hops, stranded := r.withDetour(now, entry.interest, routes), false
	for i := range entry.tries {
		switch t := &entry.tries[i]; {
		case t.lane != 0 || t.nack != 0:
		case slices.ContainsFunc(hops, func(hop nextHop) bool { return hop.face == t.face }):
			return
		default:
			// The try stays on record, since its answer may be on the way.
			t.nack, stranded = ndn.NackNoRoute, true
		}
	}
	if !stranded {
		return
	}
	// A reader that has become the next hop has a new route of its own.
	r.pit.dropReaders(entry, func(rd *reader) bool {
		return rd.expires < now || rd.lane == 0 && len(routes) > 0 && rd.face == routes[0].face
	})
	if len(entry.readers) == 0 {
		r.abandon(now, h)
		return
	}
	// The new route may lead back through a router that has seen the reader's nonce.
	rd := &entry.readers[0]
	interest := r.recall(entry, rd)
	interest.Nonce = r.random.Uint32()
	if !r.forwardIn(now, entry, 0, rd.face, interest, anyHop) {
		r.failOver(now, h)
	}
}

// mobileHost is the router as its mobility agent sees it.
type mobileHost Router

func (h *mobileHost) Pool() *ndn.Pool          { return h.pool }
func (h *mobileHost) Outbox() *ndn.Outbox      { return h.out }
func (h *mobileHost) Neighbours() []ndn.FaceID { return h.remoteFaces }

func (h *mobileHost) Upstream(prefix ndn.Name, except ndn.FaceID) ndn.FaceID {
	return bestHop(h.fib.configuredHops(prefix), except)
}

func (h *mobileHost) SetRoute(now time.Duration, prefix ndn.Name, route mobility.Route) {
	f := &h.fib
	at := f.moved.exact(prefix)
	if at == 0 {
		at = f.moved.add(prefix)
	} else if moved := f.moved.At(at); bestHop(moved.hops, 0) == route.Face && moved.hold == route.Hold {
		return
	}
	moved := f.moved.At(at)
	if moved.hops, moved.hold = moved.hops[:0], route.Hold; route.Face != 0 {
		moved.hops = append(moved.hops, nextHop{face: route.Face})
		f.markUpstream(route.Face)
	}
	h.rerouted(now, prefix)
}

func (h *mobileHost) ClearRoute(now time.Duration, prefix ndn.Name) {
	if at := h.fib.moved.exact(prefix); at != 0 {
		h.fib.moved.remove(at)
		h.rerouted(now, prefix)
	}
}

func (h *mobileHost) rerouted(now time.Duration, prefix ndn.Name) {
	for keeper := range h.keepers.All() {
		keeper.Rerouted(prefix)
	}
	h.Redirect(now, prefix)
}

func (h *mobileHost) Redirect(now time.Duration, prefix ndn.Name) {
	h.handles = h.pit.timers.AppendHandles(h.handles[:0])
	for _, entry := range h.handles {
		if h.pit.At(entry).interest.Name.HasPrefix(prefix) {
			(*Router)(h).redirect(now, entry)
		}
	}
}

func (h *mobileHost) Wants(name ndn.Name, promise ndn.Promise) (float64, bool) {
	if h.store.capacity == 0 || h.store.findNamed(name, name.Hash()) != 0 {
		return 0, false
	}
	if promise.IsHead() {
		subject, version, _ := name.SplitHead()
		if held := h.store.findHead(subject, subject.Hash()); held != 0 && h.store.at(held).Version > version {
			return 0, false
		}
		name = subject
	}
	trend, _ := h.store.policy.Trendiness(name)
	return float64(trend.Sum) / float64(max(trend.Depth, 1)), true
}

func (h *mobileHost) Store(now time.Duration, from ndn.FaceID, data *ndn.Message, promise ndn.Promise) bool {
	if _, wanted := h.Wants(data.Name, promise); !wanted || !(*Router)(h).isGenuine(data) {
		return false
	}
	pushed := ndn.Packet{Message: data, Header: ndn.Header{Promise: promise}}
	h.arrived.Arrive(now, from, &pushed)
	return (*Router)(h).admit(&h.arrived, &pushed, true)
}
