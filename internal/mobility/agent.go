package mobility

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// maxPrefixes bounds the prefixes that a router follows. Announcements of others are refused.
const maxPrefixes = 1 << 16

// Route overrides a prefix's configured routes. With no Face, its Interests wait if Hold is set, and are refused if not.
type Route struct {
	Face ndn.FaceID
	Hold bool
}

// Router is all that an agent can see and do. Every argument is borrowed for the call.
type Router interface {
	Sender
	// Upstream returns the best configured next hop for prefix other than except, or zero.
	Upstream(prefix ndn.Name, except ndn.FaceID) ndn.FaceID
	// Neighbours returns the faces that may lead to other routers.
	Neighbours() []ndn.FaceID
	// SetRoute and ClearRoute take the pending Interests along.
	SetRoute(now time.Duration, prefix ndn.Name, route Route)
	ClearRoute(now time.Duration, prefix ndn.Name)
	// Redirect sends the pending Interests under prefix where they would now go.
	Redirect(now time.Duration, prefix ndn.Name)

	// Wants reports whether the store would gain by this version of an object, and its trendiness if so.
	Wants(name ndn.Name, promise ndn.Promise) (trendiness float64, wanted bool)
	// Store reports whether it has stored a pushed copy.
	Store(now time.Duration, from ndn.FaceID, data *ndn.Message, promise ndn.Promise) bool
}

// scheme is what sets one protocol's routers apart.
type scheme interface {
	// announced follows a new announcement, which t now holds. before is what the router knew.
	announced(now time.Duration, t *track, before sighting)
	// lost hears that the link to the producer itself has closed.
	lost(now time.Duration, t *track)
	// expired hears that the timer it set on t has run out.
	expired(now time.Duration, t *track)
}

// Counters is what an agent has ignored, and the state it holds.
type Counters struct {
	// Forged counts statements that were unsigned, malformed or not the owner's, and Stale the repeated and older ones.
	Forged uint64 `metric:"drop"`
	Stale  uint64
	// Moved is the prefixes with a moved route, Copies the routes to pushed copies,
	// and Waiting the packets that await an acknowledgement or a push.
	Moved, Copies, Waiting int
}

// Agent is the half of a scheme that runs in a router.
type Agent struct {
	router  Router
	config  Config
	trust   ndn.Trust
	scheme  scheme
	pushes  bool
	courier courier
	copies  copies

	// tracks is oldest first, so that map order decides nothing.
	tracks   []*track
	byPrefix map[string]*track
	due      time.Duration
	counters Counters
}

// SetTrust changes whose statements are taken from now on.
func (a *Agent) SetTrust(trust ndn.Trust) { a.trust = trust }

// NewAgent makes a router's agent for config's scheme. It follows the owners in trust, and nobody else.
func NewAgent(config Config, trust ndn.Trust, router Router) (*Agent, error) {
	k, err := find(config.Scheme)
	if err == nil {
		err = config.Validate()
	}
	if err != nil {
		return nil, err
	}
	a := &Agent{router: router, config: config.WithDefaults(), trust: trust, pushes: k.pushes, byPrefix: map[string]*track{}, due: ndn.Never}
	a.scheme, a.courier = k.make(a), newCourier(router, ndn.FromRouter, a.config.Retransmit)
	a.copies = copies{routes: map[string]*copyRoute{}, due: ndn.Never}
	return a, nil
}

// Control handles a packet for which IsControl holds, and reports false if it refuses it.
func (a *Agent) Control(now time.Duration, from ndn.FaceID, p *ndn.Packet) bool {
	switch {
	case p.Op == ndn.OpReceipt:
		return a.courier.onReceipt(from, p)
	case p.Op == ndn.OpAnnounce:
		return a.onAnnouncement(now, from, p)
	case !a.pushes:
		return false
	}
	switch p.Op {
	case ndn.OpDeleteRoute:
		return tMove{a}.onDelete(now, from, p)
	case ndn.OpGetTrendiness:
		return a.onOffer(now, from, p)
	case ndn.OpCopy:
		return a.onCopy(now, from, p)
	case ndn.OpAddCopies:
		return a.onAddCopies(now, from, p)
	case ndn.OpDeleteCopy:
		return a.onDeleteCopy(now, from, p)
	default:
		return false
	}
}

// verify returns what a packet's owner has stated, and the prefix's track, or nil if it is no such statement.
func (a *Agent) verify(p *ndn.Packet, purposes ...purpose) (statement, *track) {
	s, ok := parseStatement(p.Name, p.Content)
	if !ok || p.ContentType != ndn.ContentMobility || !slices.Contains(purposes, s.purpose) || !a.trust.Verify(p.Message) {
		a.counters.Forged++
		return s, nil
	}
	t := a.byPrefix[string(p.Name)]
	if t == nil && len(a.tracks) < maxPrefixes {
		t = &track{prefix: slices.Clone(p.Name), expires: ndn.Never, holdUntil: ndn.Never, timer: ndn.Never}
		a.tracks, a.byPrefix[string(p.Name)] = append(a.tracks, t), t
	}
	return s, t
}

func (a *Agent) onAnnouncement(now time.Duration, from ndn.FaceID, p *ndn.Packet) bool {
	s, t := a.verify(p, moved, refreshed)
	if t == nil {
		return false
	}
	acknowledge(a.router, from, p, s.sequence, 0)
	direct := !p.Flags.Has(ndn.FromRouter)
	if s.sequence <= t.sequence {
		a.counters.Stale++
		// The routers that the older one has turned point away from the producer.
		if s.sequence < t.sequence && t.known && from != t.face && !direct {
			a.relay(now, t, from)
		}
		return true
	}
	before, unanswered := t.sighting, a.recall(t)
	if t.announcement != nil {
		t.announcement.Release()
	}
	t.sighting = sighting{known: true, sequence: s.sequence, face: from, direct: direct}
	t.announcement, t.refresh, t.expires = p.Retain(), s.purpose == refreshed, a.wakeAt(now+s.lifetime)
	for _, face := range unanswered {
		a.relay(now, t, face)
	}
	a.scheme.announced(now, t, before)
	return true
}

// FaceDown removes a face, which may be a producer's.
func (a *Agent) FaceDown(now time.Duration, face ndn.FaceID) {
	a.courier.faceDown(face)
	a.forgetCopiesBehind(now, face)
	for _, t := range a.tracks {
		if t.oldBranch == face {
			t.oldBranch, t.timer = 0, ndn.Never
		}
		switch {
		case t.face == face && t.direct:
			t.face = 0
			a.scheme.lost(now, t)
		case t.face == face:
			a.forget(now, t)
		case t.installed == face:
			a.hold(now, t)
		}
	}
}

func (a *Agent) wakeAt(deadline time.Duration) time.Duration {
	a.due = min(a.due, deadline)
	return deadline
}

// Deadline is when Tick is next needed, or ndn.Never.
func (a *Agent) Deadline() time.Duration { return min(a.due, a.courier.due, a.copies.due) }

// Tick does what has come due.
func (a *Agent) Tick(now time.Duration) {
	a.courier.tick(now)
	a.tendCopies(now)
	if a.due > now {
		return
	}
	a.due = ndn.Never
	for _, t := range a.tracks {
		if t.expires <= now {
			a.forget(now, t)
		}
		if t.timer <= now {
			t.timer = ndn.Never
			a.scheme.expired(now, t)
		}
		if t.holdUntil <= now {
			t.holdUntil = ndn.Never
			a.router.SetRoute(now, t.prefix, Route{})
		}
		a.wakeAt(min(t.expires, t.timer, t.holdUntil))
	}
}

// Counters returns a snapshot.
func (a *Agent) Counters() Counters {
	c := a.counters
	c.Copies, c.Waiting = len(a.copies.routes), len(a.courier.parcels)+len(a.copies.awaited)
	for _, t := range a.tracks {
		if t.known {
			c.Moved++
		}
	}
	return c
}
