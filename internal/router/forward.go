package router

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// hopChoice says whether an Interest may go again where it has been.
type hopChoice bool

const (
	anyHop     hopChoice = true
	untriedHop hopChoice = false
)

// plainHop is where forward would send a new entry's Interest if it is of no special kind, as most are. Else it is zero.
func (r *Router) plainHop(entry *pending, p *ndn.Packet) ndn.FaceID {
	if entry.way != (way{}) || p.Hint != nil || r.mobility != nil || isLastHop(p) {
		return 0
	}
	return r.fib.firstChoice(p.Name)
}

// forward sends an entry's Interest upstream on behalf of the reader on face
// from, and reports whether it had anywhere to go.
func (r *Router) forward(now time.Duration, h slab.Handle, from ndn.FaceID, p *ndn.Packet, choice hopChoice) bool {
	entry := r.pit.At(h)
	if entry.steered {
		return r.steer(now, h, from, p, choice)
	}
	return r.forwardIn(now, entry, entry.lane, from, p, choice)
}

// routesFor returns the next hops in a lane, or with none those for the Interest's name or hint.
func (r *Router) routesFor(p *ndn.Packet, lane ndn.Lane) (hops []nextHop, multicast bool) {
	if lane != 0 {
		// A shorter prefix, such as a default route, would not lead to the lane's router.
		if prefix := r.steering.Prefix(lane); prefix != nil {
			hops = r.fib.exactHops(prefix)
		}
		return hops, false
	}
	towards := p.Name
	// A route of the name's own stands for NFD's producer region, where a hint has done its job.
	if p.Hint != nil && !r.fib.hasOwnRoute(p.Name) {
		towards = p.Hint
	}
	return r.fib.nextHops(towards), r.fib.strategy(p.Name) == Multicast
}

// hasOwnRoute reports whether name has a route other than the default one.
func (f *fib) hasOwnRoute(name ndn.Name) bool {
	h := f.routes.longest(name)
	return h != 0 && len(f.routes.Name(h)) > 0 || f.movedRoute(name) != nil
}

func (r *Router) forwardIn(now time.Duration, entry *pending, lane ndn.Lane, from ndn.FaceID, p *ndn.Packet, choice hopChoice) bool {
	hops, multicast := r.routesFor(p, lane)
	mobile := r.mobility != nil && lane == 0
	if mobile {
		hops = r.withDetour(now, p.Message, hops)
	}
	onlyLocal := isLastHop(p) || isLocalhost(p.Name) || isLocalhop(p.Name) && !r.localFaces[from]
	// Where an Interest leaves a lane, its way on may be the way it came.
	mayTurnBack := p.Lane != 0 && lane == 0

	sent := false
	var longestAgo *try
	for _, hop := range hops {
		if hop.face == from && !mayTurnBack || onlyLocal && !r.localFaces[hop.face] {
			continue
		}
		switch tried := entry.tryOn(hop.face, lane); {
		case tried == nil || multicast && choice == anyHop:
			if r.sendInterest(now, entry, from, p, lane, hop.face, hops[0].face); !multicast {
				return true
			}
			sent = true
		case choice == anyHop && (longestAgo == nil || tried.sent < longestAgo.sent):
			longestAgo = tried
		}
	}
	if longestAgo != nil {
		r.sendInterest(now, entry, from, p, lane, longestAgo.face, hops[0].face)
		return true
	}
	return sent || mobile && r.park(now, entry, p)
}

func (r *Router) sendInterest(now time.Duration, entry *pending, from ndn.FaceID, p *ndn.Packet, lane ndn.Lane, to, best ndn.FaceID) {
	t := entry.tryOn(to, lane)
	if t == nil {
		t = slab.Append(&entry.tries)
	} else if t.nonce != p.Nonce {
		r.deadNonces.add(now, r.pit.shareOf(from), deadNonceKey(p.Message, lane, t.nonce))
	}
	t.face, t.from, t.nonce, t.nack, t.lane, t.sent = to, from, p.Nonce, 0, lane, now
	entry.lastSent = now

	up := r.out.Add(to, p.Message)
	up.Nonce, up.HasNonce, up.HopLimit, up.HasHopLimit = p.Nonce, true, p.HopLimit, p.HasHopLimit
	up.Token, up.Lane = ndn.NumberedToken(entry.token), lane
	if !r.plain {
		up.Trail = r.placement.Onward(entry.trail)
	}
	if !p.AsksForHead() {
		return
	}
	if lane != 0 {
		// Nothing in a lane holds a copy, so to the router at its end this is an application's Interest.
		up.Promise = p.Promise
		return
	}
	up.Flags = ndn.FromRouter
	if to == best {
		up.Flags |= ndn.Holder
	}
	if r.hits.InUse() && len(p.Name) <= consistency.MaxSubjectSize {
		up.Report = r.hits.Take(to, r.out)
	}
	switch {
	case entry.conditional:
		up.Flags, up.Have = up.Flags|ndn.Conditional, entry.have
	case entry.held.Message != nil:
		up.Flags, up.Have = up.Flags|ndn.Conditional, entry.held.Version
	}
	if p.Promise != ndn.Plain && !entry.steered {
		r.keepers.Of(p.Promise).Forward(from, p, up)
	}
}
