package mobility

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// sighting is where a router last heard that a producer is.
type sighting struct {
	// known is false once the route has expired or been deleted. The sequence number stays, against replays.
	known    bool
	sequence uint64
	// face is zero while the producer is lost, and direct is whether it was the producer's own link.
	face   ndn.FaceID
	direct bool
}

// router is the face of the next router on the way to the producer, or zero.
func (s sighting) router() ndn.FaceID {
	if s.direct {
		return 0
	}
	return s.face
}

// track is a router's state for one moving prefix. A route always leads to a router
// that had the same announcement earlier, or has a newer one, so routes form no loop.
type track struct {
	prefix ndn.Name
	sighting
	// announcement is retained while the route is known.
	announcement *ndn.Message
	refresh      bool
	// installed is the face that Interests take, which under reannounce lags behind.
	installed          ndn.FaceID
	expires, holdUntil time.Duration

	// timer is the scheme's own.
	timer time.Duration
	// oldBranch is the face whose FIB_Delete t-move awaits.
	oldBranch ndn.FaceID

	// round is the newest GETT. answered is whether it has had its REPT, and routed is its objects that were given routes.
	round    uint64
	answered bool
	routed   uint64
}

// install makes Interests follow the last announcement.
func (a *Agent) install(now time.Duration, t *track) {
	t.installed, t.holdUntil = t.face, ndn.Never
	a.router.SetRoute(now, t.prefix, Route{Face: t.face})
}

// hold keeps Interests waiting for word of the producer.
func (a *Agent) hold(now time.Duration, t *track) {
	t.installed, t.holdUntil = 0, a.wakeAt(now+a.config.Hold)
	a.router.SetRoute(now, t.prefix, Route{Hold: true})
}

// forget returns a prefix to its configured routes.
func (a *Agent) forget(now time.Duration, t *track) {
	t.announcement.Release()
	t.sighting, t.announcement = sighting{sequence: t.sequence}, nil
	t.installed, t.oldBranch = 0, 0
	t.expires, t.holdUntil, t.timer = ndn.Never, ndn.Never, ndn.Never
	a.router.ClearRoute(now, t.prefix)
}

// upstream is the next hop towards the producer's home, or zero. A producer may have
// registered its prefix where it is now, which says nothing of the way home.
func (a *Agent) upstream(t *track) ndn.FaceID {
	if t.direct {
		return a.router.Upstream(t.prefix, t.face)
	}
	return a.router.Upstream(t.prefix, 0)
}

// relay sends t's announcement to a face, unless that is none, is where it came from, or is being sent it.
func (a *Agent) relay(now time.Duration, t *track, to ndn.FaceID) {
	underWay := func(p parcel) bool { return p.face == to && p.op == ndn.OpAnnounce && p.message == t.announcement }
	if to != 0 && to != t.face && !slices.ContainsFunc(a.courier.parcels, underWay) {
		a.courier.send(now, parcel{face: to, op: ndn.OpAnnounce, message: t.announcement, sequence: t.sequence})
	}
}

// recall stops repeating what is no longer true of a prefix, and returns the faces that may not have heard it.
func (a *Agent) recall(t *track) (faces []ndn.FaceID) {
	a.courier.cancel(func(p *parcel) bool {
		outdated := p.isRouteFor(t.prefix)
		if outdated {
			faces = append(faces, p.face)
		}
		return outdated
	})
	return faces
}
