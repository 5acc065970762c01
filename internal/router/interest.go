package router

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// A reader's retransmission is sent on if the last was at least the entry's patience
// ago, which doubles between these bounds, as in NFD. A new reader's waits the longest.
const (
	minPatience = 10 * time.Millisecond
	maxPatience = 250 * time.Millisecond
)

func (r *Router) onInterest(now time.Duration, face ndn.FaceID, p *ndn.Packet) {
	r.counters.Interests++
	if p.HasHopLimit {
		if p.HopLimit == 0 {
			r.counters.HopLimitReached++
			return
		}
		p.HopLimit--
	}
	if !p.HasNonce {
		p.Nonce, p.HasNonce = r.random.Uint32(), true
	}
	var course placement.Course
	if !r.plain {
		course = r.courseOf(now, p)
	}
	var h slab.Handle
	mayBePending := r.pit.Newest(p.Hash) != 0
	if mayBePending {
		h = r.pit.find(face, p, wayOf(p, course))
	}
	if r.deadNonces.any && r.deadNonces.has(now, p.Message, course.Lane, p.Nonce) || h != 0 && r.pit.At(h).hasLooped(face, p.Nonce) {
		r.counters.Looped++
		r.refuse(face, p, ndn.NackDuplicate)
		return
	}
	var answered bool
	var unconfirmed *consistency.Copy
	if r.store.capacity > 0 && !r.store.servesNone && !course.Bypass && !p.Flags.Has(ndn.Conditional) {
		r.counters.Lookups++
		if r.store.mayMatch(p.Message) {
			answered, unconfirmed = r.lookUp(now, face, p)
		}
	}
	switch {
	case answered && h != 0:
		r.stopWaiting(now, h, face, p)
	case answered:
	case h == 0:
		r.onNewInterest(now, face, p, &course, mayBePending, unconfirmed)
	default:
		r.onRepeatedInterest(now, h, face, p, course)
	}
}

// stopWaiting forgets a reader whose retransmission the store has answered. A second
// answer could be an older one, and without a token would pass for that of its next read.
func (r *Router) stopWaiting(now time.Duration, h slab.Handle, face ndn.FaceID, p *ndn.Packet) {
	entry := r.pit.At(h)
	if r.pit.dropReaders(entry, func(rd *reader) bool { return rd.sent(face, p) }); len(entry.readers) == 0 {
		r.abandon(now, h)
	}
}

// lookUp answers an Interest from the content store if it can. Otherwise it
// returns any copy that would do once the origin has confirmed it.
func (r *Router) lookUp(now time.Duration, face ndn.FaceID, p *ndn.Packet) (answered bool, unconfirmed *consistency.Copy) {
	if p.AsksForHead() {
		if h := r.store.findHead(p.Name, p.Hash); h != 0 {
			// Even a copy that must be fetched again has been asked for.
			r.store.policy.Touch(h)
			head := r.store.at(h)
			switch r.keepers.Of(head.Promise).Judge(now, head) {
			case consistency.Serve:
				r.counters.Hits++
				if head.Counted && r.fib.isUpstream(head.Face) {
					r.hits.Add(head.Face, p.Name, p.Hash, 1)
				}
				trail, drop := r.placement.Hit(p.Trail)
				answer := r.giveHead(now, head, consistency.Reader{Face: face, Flags: p.Flags})
				answer.Token, answer.Lane, answer.Trail = p.Token, p.Lane, trail
				answer.Flags |= ndn.FromCache
				if drop {
					r.giveUp(h)
				}
				return true, nil
			case consistency.Confirm:
				return false, head
			case consistency.Fetch:
				return false, nil
			}
		}
	}
	h := r.store.match(now, p.Message)
	if h == 0 {
		return false, nil
	}
	r.counters.Hits++
	r.store.policy.Touch(h)
	stored := r.store.at(h)
	trail, drop := r.placement.Hit(p.Trail)
	if r.giveByName(face, stored, p.Token, p.Lane, trail); drop {
		r.giveUp(h)
	}
	return true, nil
}

func (r *Router) onNewInterest(now time.Duration, face ndn.FaceID, p *ndn.Packet, course *placement.Course, mayBePending bool, unconfirmed *consistency.Copy) {
	h, entry := r.pit.open(now, face, p, mayBePending)
	if h == 0 {
		r.counters.PendingFull++
		r.refuse(face, p, ndn.NackCongestion)
		return
	}
	if !r.plain {
		entry.setCourse(p, *course)
	}
	if unconfirmed != nil {
		entry.held = *unconfirmed
		entry.held.Retain()
	}
	if to := r.plainHop(entry, p); to != 0 && to != face {
		r.sendInterest(now, entry, face, p, 0, to, to)
	} else if !r.forward(now, h, face, p, anyHop) {
		r.counters.NoRoute++
		r.refuse(face, p, ndn.NackNoRoute)
		r.pit.remove(h)
	}
}

func (r *Router) onRepeatedInterest(now time.Duration, h slab.Handle, face ndn.FaceID, p *ndn.Packet, course placement.Course) {
	rd, retransmitted := r.pit.join(now, h, face, p)
	if rd == nil {
		r.counters.PendingFull++
		r.refuse(face, p, ndn.NackCongestion)
		return
	}
	entry, patience := r.pit.At(h), maxPatience
	if entry.bypass = entry.bypass && course.Bypass; p.Trail.Routers < entry.trail.Routers {
		entry.trail = p.Trail
	}
	if retransmitted {
		patience = entry.patience
	}
	if now-entry.lastSent >= min(patience, entry.interest.Lifetime) && r.forward(now, h, face, p, anyHop) {
		entry.patience = min(2*entry.patience, maxPatience)
	} else {
		r.counters.Aggregated++
	}
}
