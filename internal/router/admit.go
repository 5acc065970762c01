package router

import (
	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// admit offers a solicited answer to the content store, and reports whether it is stored.
// One that the placement has not wanted can still renew a copy, unless it comes in a lane,
// which no update would follow.
func (r *Router) admit(arrived *consistency.Copy, p *ndn.Packet, wanted bool) bool {
	if r.store.capacity == 0 || p.NoCache || p.Lane != 0 {
		return false
	}
	name, hash := filedUnder(arrived)
	if r.store.entries.Newest(hash) != 0 {
		if h := r.store.findPlace(arrived); h != 0 {
			r.store.replace(h, arrived)
			r.refit(h)
			return r.store.holds(h)
		}
	}
	if !wanted || r.store.admitsNone {
		return false
	}
	size := r.store.footprint(arrived)
	if victim := r.store.policy.Displace(size); victim != 0 {
		r.evict(victim)
		r.store.insert(arrived, hash) // into the entry last freed
		return true
	}
	if !r.store.policy.Offer(name, size) {
		return false
	}
	r.makeRoom()
	r.store.policy.Insert(r.store.insert(arrived, hash))
	return true
}

// footprint is what a copy counts for against the cap in bytes.
func (s *store) footprint(c *consistency.Copy) int {
	if s.wholePackets {
		return len(c.Wire)
	}
	return c.Size
}

// refit accounts for an entry's new version, which may push out others or itself.
func (r *Router) refit(h slab.Handle) {
	if r.store.policy.Resize(h, r.store.footprint(r.store.at(h))) {
		r.makeRoom()
	} else {
		r.giveUp(h)
	}
}

// refitLent accounts for the versions that keepers have put in place. It waits until
// they have returned, so that none hears of an eviction in the middle of its work.
func (r *Router) refitLent() {
	for _, h := range r.store.lent {
		if r.store.holds(h) {
			r.refit(h)
		}
	}
	r.store.lent = r.store.lent[:0]
}

func (r *Router) makeRoom() {
	for r.store.policy.Overflows() {
		r.evict(r.store.policy.Evict())
	}
}

// evict drops an entry that the policy has given up.
func (r *Router) evict(h slab.Handle) {
	evicted := r.store.at(h)
	if evicted.Promise.IsHead() {
		r.keepers.Of(evicted.Promise).Evicted(evicted)
	}
	if r.mobility != nil {
		r.mobility.Evicted(r.now, evicted.Message)
	}
	r.store.drop(h)
}

// giveUp drops a copy that the policy has not chosen. To its keeper, that is an eviction.
func (r *Router) giveUp(h slab.Handle) {
	r.store.policy.Remove(h)
	r.evict(h)
}
