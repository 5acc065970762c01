package router

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

var (
	localhost = ndn.Name(nil).Append(ndn.ComponentGeneric, []byte("localhost"))
	localhop  = ndn.Name(nil).Append(ndn.ComponentGeneric, []byte("localhop"))
)

// hopChoice says whether an Interest may go again where it has been.
type hopChoice bool

const (
	anyHop     hopChoice = true
	untriedHop hopChoice = false
)

// forward sends an entry's Interest upstream on behalf of the reader on face
// from, and reports whether it had anywhere to go.
func (r *Router) forward(now time.Duration, entry *pending, from ndn.FaceID, p *ndn.Packet, choice hopChoice) bool {
	hops := r.fib.nextHops(p.Name)
	if hops == nil && p.Hint != nil {
		hops = r.fib.nextHops(p.Hint)
	}
	onlyLocal := p.HasHopLimit && p.HopLimit == 0 ||
		p.Name.HasPrefix(localhost) || p.Name.HasPrefix(localhop) && !r.localFaces[from]
	multicast := r.fib.strategy(p.Name) == Multicast

	sent := false
	var longestAgo *try
	for _, hop := range hops {
		if hop.face == from || onlyLocal && !r.localFaces[hop.face] {
			continue
		}
		switch tried := entry.tryOn(hop.face); {
		case tried == nil || multicast && choice == anyHop:
			if r.sendInterest(now, entry, from, p, hop.face, hops[0].face); !multicast {
				return true
			}
			sent = true
		case choice == anyHop && (longestAgo == nil || tried.sent < longestAgo.sent):
			longestAgo = tried
		}
	}
	if longestAgo != nil {
		r.sendInterest(now, entry, from, p, longestAgo.face, hops[0].face)
		return true
	}
	return sent
}

func (r *Router) sendInterest(now time.Duration, entry *pending, from ndn.FaceID, p *ndn.Packet, to, best ndn.FaceID) {
	attempt := try{face: to, nonce: p.Nonce, sent: now}
	if t := entry.tryOn(to); t == nil {
		entry.tries = append(entry.tries, attempt)
	} else {
		if t.nonce != p.Nonce {
			r.deadNonces.add(now, p.Message, t.nonce)
		}
		*t = attempt
	}
	entry.lastSent = now

	up := r.out.Add(to, p.Message)
	up.Nonce, up.HasNonce, up.HopLimit, up.HasHopLimit = p.Nonce, true, p.HopLimit, p.HasHopLimit
	up.Token = ndn.NumberedToken(entry.token)
	if !p.AsksForHead() {
		return
	}
	up.Flags = ndn.FromRouter
	if to == best {
		up.Flags |= ndn.Holder
	}
	if len(p.Name) <= consistency.MaxSubjectSize {
		up.Report = r.hits.Take(to, r.out)
	}
	switch {
	case entry.conditional:
		up.Flags, up.Have = up.Flags|ndn.Conditional, entry.have
	case entry.held.Message != nil:
		up.Flags, up.Have = up.Flags|ndn.Conditional, entry.held.Version
	}
	if p.Promise != ndn.Plain {
		r.keepers.Of(p.Promise).Forward(from, p, up)
	}
}
