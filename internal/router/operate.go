package router

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Leases lists the router's leases.
func (r *Router) Leases(now time.Duration) []consistency.Lease { return r.keepers.Leases(now) }

// SetTrust replaces Config.Trust, in a router without SyntheticData. It evicts
// the copies under each owner that comes or goes, as other keys let them in.
func (r *Router) SetTrust(now time.Duration, trust ndn.Trust, out *ndn.Outbox) {
	changed := slices.Concat(ownersOnlyIn(r.owners, trust), ownersOnlyIn(trust, r.owners))
	if len(changed) == 0 {
		return
	}
	r.out, r.now, r.owners = out, now, trust
	if r.mobility != nil {
		r.mobility.SetTrust(trust)
	}
	for _, h := range r.store.entries.Handles() {
		if r.store.holds(h) && changed.Covers(r.store.at(h).Name) {
			r.giveUp(h)
		}
	}
}

func ownersOnlyIn(a, b ndn.Trust) ndn.Trust {
	return slices.DeleteFunc(slices.Clone(a), func(o ndn.Owner) bool {
		return slices.ContainsFunc(b, func(other ndn.Owner) bool { return o.Prefix.Equal(other.Prefix) && o.Key.Equal(other.Key) })
	})
}
