// Package router is an NDN forwarder with no clock, socket or goroutine. Its
// driver hands it the time and each packet, sends what it appends to the outbox,
// and calls Tick at its deadline. The daemon and the simulator both drive it.
//
// The pipelines are in interest.go, data.go, head.go, nack.go and steer.go. They
// name no consistency or mobility scheme, placement or replacement policy.
package router

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/replacement"
	"github.com/freshet-ndn/freshet/internal/slab"
)

const (
	// MaxCacheSize bounds Config.CacheSize.
	MaxCacheSize = replacement.MaxObjects
	// DefaultPendingLimit is Config.PendingLimit's default.
	DefaultPendingLimit = 1 << 16
	// DefaultHolderLimit is Config.HolderLimit's default.
	DefaultHolderLimit = 1 << 18
)

// Config describes a router. The zero value has no cache.
type Config struct {
	// Name, if any, tells a reader which router had no route.
	Name string
	// CacheSize is the content store's capacity, in packets.
	CacheSize int
	// CacheBytes bounds the content it holds. If only one of the two is set, that is the only bound.
	CacheBytes int64
	// WholePackets counts a copy as its packet, name and signature included, not as its content.
	WholePackets bool
	Replacement  string
	Placement    placement.Config
	// Mobility, if it names a scheme, lets the owners in Trust move their prefixes.
	Mobility mobility.Config
	// Trust's owners must also have signed the Data under their prefixes, unless SyntheticData says
	// that it is a scenario's, which has a size but no author.
	Trust         ndn.Trust
	SyntheticData bool
	// AuthenticatedLinks has promises taken only from local faces and those given to MarkAuthenticated.
	AuthenticatedLinks bool
	// PendingLimit bounds the entries of the pending Interest table, and its bytes at 1 KiB for each.
	PendingLimit int
	// HolderLimit bounds, for each prefix under lease, the objects whose holders the router remembers.
	HolderLimit int
	// Seed decides nonces and PIT tokens. A router that restarts needs a new one,
	// or it could take an answer to its former self for its own.
	Seed uint64
}

// Router is one forwarder. It is not safe for concurrent use.
//
// What most packets use comes first and in place, since a large simulation finds none of it in the processor's cache.
// Prefetch asks for runs of these fields.
type Router struct {
	// out is the outbox of the call in progress, and now the time of the last packet.
	out  *ndn.Outbox
	now  time.Duration
	pool *ndn.Pool
	// mobility is nil unless producers may move.
	mobility   *mobility.Agent
	keepersDue time.Duration
	// plain is whether the placement need not be asked. It never changes.
	plain              bool
	authenticatedLinks bool
	owners             ndn.Trust
	hits               consistency.HitReports
	// arrived is the answer in hand.
	arrived consistency.Copy

	keepers    consistency.Keepers
	counters   Counters
	store      store
	pit        pit
	fib        fib
	deadNonces deadNonces

	placement placement.Strategy
	// steering is the placement again, if it sends Interests to other routers.
	steering placement.Steering
	random   *rand.Rand

	localFaces, authenticatedFaces map[ndn.FaceID]bool
	// remoteFaces is those not local, oldest first. It is kept only for mobility.
	remoteFaces []ndn.FaceID
	// detourFaces have been sent Interests without being next hops.
	detourFaces map[ndn.FaceID]bool

	// noRouteAt is the name on a NoRoute Nack: the router's own, except while it passes on another's.
	noRouteAt []byte

	// Working space, kept here so that no call allocates.
	resent   ndn.Packet
	direct   ndn.Packet
	name     ndn.Name
	handles  []slab.Handle
	detoured []nextHop
	// answered is the faces that were given the Data in hand without a token.
	answered []ndn.FaceID
}

// New makes a router whose own messages come from pool.
func New(config Config, pool *ndn.Pool) (*Router, error) {
	cache, err := newStore(config)
	if err != nil {
		return nil, err
	}
	strategy, err := placement.New(config.Placement, cmp.Or(config.CacheBytes, int64(config.CacheSize)), config.Seed)
	if err != nil {
		return nil, err
	}
	r := &Router{
		store:      cache,
		localFaces: map[ndn.FaceID]bool{},
		placement:  strategy,
		plain:      placement.IsPlain(strategy),
		keepersDue: ndn.Never,
		noRouteAt:  []byte(config.Name),
		pool:       pool,
		random:     rand.New(rand.NewPCG(config.Seed, 0)),

		detourFaces:        map[ndn.FaceID]bool{},
		authenticatedLinks: config.AuthenticatedLinks,
		authenticatedFaces: map[ndn.FaceID]bool{},
	}
	if !config.SyntheticData {
		r.owners = config.Trust
	}
	r.steering, _ = strategy.(placement.Steering)
	r.pit = newPIT(cmp.Or(config.PendingLimit, DefaultPendingLimit), r.random.Uint64())
	r.keepers.Start((*host)(r), cmp.Or(config.HolderLimit, DefaultHolderLimit))
	if config.Mobility.Scheme != "" {
		if r.mobility, err = mobility.NewAgent(config.Mobility, config.Trust, (*mobileHost)(r)); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// Receive handles a packet. It borrows p, and may change its headers.
func (r *Router) Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox) {
	r.out, r.now = out, now
	if len(p.Report) > 0 {
		if r.believes(face) {
			r.hits.Relay((*host)(r), face, p.Report)
		} else {
			r.counters.Unauthenticated++
		}
	}
	switch {
	case isLocalhost(p.Name) && !r.localFaces[face]:
		r.counters.OutOfScope++
	case p.Op != ndn.OpNone:
		r.onControl(now, face, p)
	case p.Kind == ndn.Data:
		r.onData(now, face, p)
	case p.Kind == ndn.Signal:
		r.onConfirmation(now, face, p)
	case p.Nack != 0:
		r.onNack(now, face, p)
	default:
		r.onInterest(now, face, p)
	}
}

func (r *Router) onControl(now time.Duration, face ndn.FaceID, p *ndn.Packet) {
	r.counters.Control++
	if needsBelief(p) && !r.believes(face) {
		r.counters.Unauthenticated++
		return
	}
	var taken bool
	if mobility.IsControl(p) {
		taken = r.mobility != nil && r.mobility.Control(now, face, p)
	} else {
		taken = r.keepers.Of(p.Promise).Control(now, face, p)
	}
	if !taken {
		r.counters.RefusedControl++
	}
	r.refitLent()
}

// FaceUp adds a face. A local one leads to an application on the router's own host.
func (r *Router) FaceUp(_ time.Duration, face ndn.FaceID, local bool, _ *ndn.Outbox) {
	if local {
		r.localFaces[face] = true
	} else if r.mobility != nil && !slices.Contains(r.remoteFaces, face) {
		r.remoteFaces = append(r.remoteFaces, face)
	}
}

// FaceDown removes a face and its routes. Interests that were sent to it try another.
func (r *Router) FaceDown(now time.Duration, face ndn.FaceID, out *ndn.Outbox) {
	r.out = out
	asked := r.wasAsked(face)
	r.fib.removeFace(face)
	delete(r.detourFaces, face)
	delete(r.authenticatedFaces, face)
	delete(r.localFaces, face)
	r.hits.Forget(face)
	for keeper := range r.keepers.All() {
		keeper.FaceDown(now, face)
	}
	if r.mobility != nil {
		r.remoteFaces = slices.DeleteFunc(r.remoteFaces, func(remote ndn.FaceID) bool { return remote == face })
		r.mobility.FaceDown(now, face)
	}
	if asked || r.pit.shareOf(face).readers > 0 {
		r.withdrawFace(now, face)
	}
	r.pit.shares.Remove(face)
}

// withdrawFace takes a closed face out of every pending Interest.
func (r *Router) withdrawFace(now time.Duration, face ndn.FaceID) {
	r.handles = r.pit.timers.AppendHandles(r.handles[:0])
	for _, h := range r.handles {
		entry := r.pit.At(h)
		if r.pit.dropReaders(entry, func(rd *reader) bool { return rd.face == face }); len(entry.readers) == 0 {
			r.abandon(now, h)
		} else if entry.failTriesOn(face) {
			r.failOver(now, h)
		}
	}
}

// Deadline is when Tick is next needed, or ndn.Never.
func (r *Router) Deadline() time.Duration {
	deadline := min(r.pit.timers.Deadline(), r.pit.hedges.Deadline(), r.keepersDue)
	if r.mobility != nil {
		deadline = min(deadline, r.mobility.Deadline())
	}
	return deadline
}

// Tick does what has come due.
func (r *Router) Tick(now time.Duration, out *ndn.Outbox) {
	r.out = out
	for h := r.pit.timers.Due(now); h != 0; h = r.pit.timers.Due(now) {
		r.counters.Expired++
		r.abandon(now, h)
	}
	for h := r.pit.hedges.Due(now); h != 0; h = r.pit.hedges.Due(now) {
		r.onLaneOverdue(now, h)
	}
	if r.mobility != nil {
		r.mobility.Tick(now)
	}
	if r.keepersDue <= now {
		r.keepersDue = ndn.Never
		for keeper := range r.keepers.All() {
			keeper.Tick(now)
		}
	}
}
