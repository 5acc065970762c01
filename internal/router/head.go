package router

import (
	"math"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// onHead takes a head for the one Interest that its token names. Matching by name
// would let a late or duplicated answer pass for the current version.
func (r *Router) onHead(now time.Duration, arrived *consistency.Copy, p *ndn.Packet) {
	h, entry := r.pit.findBound(p.Subject, p.SubjectHash, arrived.Face, p)
	if h == 0 || !p.IsVersioned() || !entry.interest.AsksForHead() {
		r.counters.Unsolicited++
		return
	}
	if !r.isGenuine(p.Message) {
		return
	}
	if !r.believes(arrived.Face) {
		r.counters.Unauthenticated++
		consistency.Disbelieve(p)
	}
	// A hint can lead to any face, and an owner's signature does not show that a version is current.
	if entry.interest.Hint != nil && !(*host)(r).IsRoutedTo(p.Subject, arrived.Face) {
		consistency.Disbelieve(p)
	}
	arrived.Promise = p.Promise
	if p.Hops < math.MaxUint8 {
		p.Hops++
	}
	keeper := r.keepers.Of(p.Promise)
	terms := keeper.Accept(now, entry.asked, arrived, p)
	wanted := true
	if r.plain {
		p.Trail = ndn.Trail{}
	} else {
		p.Trail, wanted = r.pass(now, entry, p)
	}
	if terms.Store {
		keeper.Placed(arrived, p, r.admit(arrived, p, wanted))
	}
	r.giveToReaders(now, entry, arrived, &p.Header, terms.Latecomers)
	if terms.Latecomers {
		r.finish(now, h)
	} else {
		r.askAgainForLatecomers(now, h)
	}
}

// askAgainForLatecomers serves those who joined an entry after its Interest left.
// Its answer may have left the origin before a write that they know of.
func (r *Router) askAgainForLatecomers(now time.Duration, h slab.Handle) {
	entry := r.pit.At(h)
	if r.pit.dropReaders(entry, func(rd *reader) bool { return !rd.late || rd.expires < now }); len(entry.readers) == 0 {
		r.finish(now, h)
		return
	}
	r.counters.AskedAgain++
	for i := range entry.readers {
		entry.readers[i].late = false
	}
	r.pit.startAsking(now, entry)
	// The reader's own nonce may already have been upstream, as a retransmission.
	interest := r.recall(entry, &entry.readers[0])
	interest.Nonce = r.random.Uint32()
	if !r.forward(now, h, entry.readers[0].face, interest, anyHop) {
		r.refuseReaders(h, ndn.NackNoRoute)
	}
}

// onConfirmation takes the origin's word that the version a Conditional Interest named is current.
func (r *Router) onConfirmation(now time.Duration, face ndn.FaceID, p *ndn.Packet) {
	r.counters.Control++
	h, entry := r.pit.findBound(p.Name, p.Hash, face, p)
	switch {
	case !r.believes(face):
		r.counters.Unauthenticated++
	case h != 0 && entry.held.Message != nil:
		r.counters.Hits += uint64(len(entry.readers))
		trail, drop := r.placement.Hit(entry.trail)
		r.giveToReaders(now, entry, &entry.held, &ndn.Header{Flags: ndn.FromCache, Trail: trail}, true)
		if stored := r.store.findHead(p.Name, p.Hash); drop && stored != 0 {
			r.giveUp(stored)
		}
		r.finish(now, h)
	case h != 0 && entry.conditional:
		for _, rd := range entry.readers {
			r.out.Add(rd.face, p.Message).Token = rd.token
		}
		r.finish(now, h)
	default:
		r.counters.RefusedControl++
	}
}

// giveToReaders answers an entry with a head that has come so far with these headers.
// Their flags say nothing about a lane: the origin knows of no path through one.
func (r *Router) giveToReaders(now time.Duration, entry *pending, head *consistency.Copy, came *ndn.Header, latecomers bool) {
	for i := range entry.readers {
		if rd := &entry.readers[i]; rd.expires >= now && (latecomers || !rd.late) {
			to := consistency.Reader{Face: rd.face, Flags: rd.flags}
			if !entry.shared && rd.lane == 0 {
				to.Upstream = came.Flags
			}
			answer := r.giveHead(now, head, to)
			answer.Token, answer.Lane, answer.Hops, answer.Trail = rd.token, rd.lane, came.Hops, came.Trail
			answer.Flags |= came.Flags & ndn.FromCache
		}
	}
}

// giveHead sends a head with its keeper's label. The caller adds the other headers.
func (r *Router) giveHead(now time.Duration, head *consistency.Copy, to consistency.Reader) *ndn.Packet {
	label := r.keepers.Of(head.Promise).Give(now, head, to)
	if head.Counted {
		label.Flags |= ndn.Counted
	}
	answer := r.out.Add(to.Face, head.Message)
	answer.Promise, answer.Flags, answer.Detail = label.Promise, label.Flags, label.Detail
	return answer
}
