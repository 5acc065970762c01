package router

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

func (r *Router) onNack(now time.Duration, face ndn.FaceID, p *ndn.Packet) {
	r.counters.Nacks++
	for h := r.pit.first(p.Name, p.Hash); h != 0; h = r.pit.next(h) {
		if t := r.pit.At(h).tryOn(face, p.Lane); t != nil && t.nonce == p.Nonce {
			if t.nack = p.Nack; r.mobility != nil {
				r.mobility.Refused(now, face, p.Message)
			}
			own := r.noRouteAt
			r.noRouteAt = p.Detail
			r.failOver(now, h)
			r.noRouteAt = own
			return
		}
	}
	r.counters.Unsolicited++
}

// failOver acts once every face tried has refused an entry's Interest: it tries
// another, or passes the mildest refusal on to the readers.
func (r *Router) failOver(now time.Duration, h slab.Handle) {
	entry, mildest := r.pit.At(h), ndn.NackUnspecified
	for _, t := range entry.tries {
		if t.nack == 0 {
			return
		}
		mildest = min(mildest, t.nack)
	}
	r.pit.dropReaders(entry, func(rd *reader) bool { return rd.expires < now })
	for i := range entry.readers {
		rd := &entry.readers[i]
		if r.forward(now, h, rd.face, r.recall(entry, rd), untriedHop) {
			return
		}
	}
	if mildest != ndn.NackDuplicate || !r.askForOthers(now, h) {
		r.refuseReaders(h, mildest)
	}
}

// askForOthers refuses only the faces whose nonces were duplicates, since one may have
// chosen its nonce to be. It reports whether another reader's Interest has gone instead.
// Each such try costs a reader, or one old refusal would repeat the Interest without end.
func (r *Router) askForOthers(now time.Duration, h slab.Handle) bool {
	entry := r.pit.At(h)
	before := len(entry.readers)
	r.pit.dropReaders(entry, func(rd *reader) bool {
		refused := slices.ContainsFunc(entry.tries, func(t try) bool { return t.from == rd.face && t.nack == ndn.NackDuplicate })
		if refused {
			r.refuse(rd.face, r.recall(entry, rd), ndn.NackDuplicate)
		}
		return refused
	})
	return len(entry.readers) > 0 && len(entry.readers) < before &&
		r.forward(now, h, entry.readers[0].face, r.recall(entry, &entry.readers[0]), anyHop)
}

// refuseReaders ends an entry. Its nonces stay alive: a router downstream may try
// this Interest on another path that leads here.
func (r *Router) refuseReaders(h slab.Handle, reason ndn.NackReason) {
	entry := r.pit.At(h)
	for i := range entry.readers {
		rd := &entry.readers[i]
		r.refuse(rd.face, r.recall(entry, rd), reason)
	}
	r.pit.remove(h)
}

// recall rebuilds the packet that a reader sent, as far as the entry remembers it. It lasts until the next recall.
func (r *Router) recall(entry *pending, rd *reader) *ndn.Packet {
	r.resent = ndn.Packet{
		Message: entry.interest, Token: rd.token,
		Nonce: rd.nonce, HasNonce: true, HopLimit: rd.hopLimit, HasHopLimit: rd.hasHopLimit,
	}
	r.resent.Lane = rd.lane
	return &r.resent
}

func (r *Router) refuse(face ndn.FaceID, interest *ndn.Packet, reason ndn.NackReason) {
	nack := r.out.Add(face, interest.Message)
	nack.Nack, nack.Nonce, nack.HasNonce, nack.Token = reason, interest.Nonce, true, interest.Token
	nack.Lane = interest.Lane
	if reason == ndn.NackNoRoute && interest.AsksForHead() && len(r.noRouteAt) <= ndn.MaxRouterNameSize {
		nack.Detail = r.out.Keep(r.noRouteAt)
	}
}

// abandon ends an entry that left nothing in the store to stop its Interest, should that still be looping.
func (r *Router) abandon(now time.Duration, h slab.Handle) {
	entry := r.pit.At(h)
	for _, t := range entry.tries {
		r.deadNonces.add(now, entry.opener, deadNonceKey(entry.interest, t.lane, t.nonce))
	}
	r.pit.remove(h)
}
