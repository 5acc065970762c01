package router

import "github.com/freshet-ndn/freshet/internal/mobility"

// Counters is what a router has seen since it started, and how full its tables are.
type Counters struct {
	// Packets received. Control counts the consistency and mobility schemes' own.
	Interests, Data, Nacks, Control uint64
	// Lookups counts the reads that consulted the content store, and Hits those it answered.
	Lookups, Hits uint64
	// Aggregated counts the Interests that joined a pending one.
	Aggregated uint64
	// AskedAgain counts the Interests sent anew for readers who joined too late for an answer.
	AskedAgain uint64
	// Hedged counts the Interests that followed their names because their lane was overdue.
	Hedged uint64
	// Satisfied counts the pending Interests that were answered, and Expired those that nothing answered in time.
	Satisfied, Expired uint64

	// Packets dropped or refused, by cause.
	Unsolicited, RefusedControl, OutOfScope, HopLimitReached, Looped, NoRoute, PendingFull uint64 `metric:"drop"`
	// Forged counts the Data and pushes that lacked their owner's signature, and Replayed the pushes and
	// grants that were no newer than what the router had. A forged push is also among RefusedControl.
	Forged, Replayed uint64 `metric:"drop"`
	// Unauthenticated counts the promises, control packets and reports of links that had to be authenticated and were not.
	Unauthenticated uint64 `metric:"drop"`

	// Entries now in the content store and the pending Interest table.
	Cached, Pending int
	// CachedBytes is what the copies count for against Config.CacheBytes.
	CachedBytes int64

	Mobility mobility.Counters
}

// Counters returns a snapshot.
func (r *Router) Counters() Counters {
	c := r.counters
	c.Cached, c.Pending = r.store.entries.Len(), r.pit.Len()
	c.CachedBytes = r.store.policy.Bytes()
	if r.mobility != nil {
		c.Mobility = r.mobility.Counters()
	}
	return c
}
