package consistency

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Lease is a snapshot of a router's lease on one prefix.
type Lease struct {
	Prefix ndn.Name
	// Face leads to the grantor.
	Face ndn.FaceID
	// Left is zero once the lease has lapsed.
	Term, Left time.Duration
	// Holders counts the faces to which it is lent at present.
	Holders int
}

// Leases lists the leases that the router holds or is asking for, oldest first.
func (k *Keepers) Leases(now time.Duration) []Lease {
	var leases []Lease
	for _, s := range k.leaseholder.sessions {
		lease := Lease{Prefix: slices.Clone(s.ledger.prefix), Face: s.face, Term: s.ledger.term, Left: max(s.ledger.until, now) - now}
		for _, c := range s.ledger.channels {
			if now < c.leasedUntil {
				lease.Holders++
			}
		}
		leases = append(leases, lease)
	}
	return leases
}
