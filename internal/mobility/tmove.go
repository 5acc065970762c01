package mobility

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// tMove is Algorithm 3 of T-Move (Korla and Chilukuri, 2019). A FIB_Add climbs from the
// new edge router and a FIB_Delete from the old one, and both end where they meet.
// The push that goes before them is in offer.go and copies.go.
type tMove struct{ *Agent }

// announced takes a FIB_Add.
func (m tMove) announced(now time.Duration, t *track, before sighting) {
	m.closeWindow(now, t)
	upstream, old := m.upstream(t), before.router()
	// A route from an earlier move may be a dead branch, which nothing upstream leads to.
	metOldRoute := before.known && before.sequence+1 == t.sequence && before.face != upstream
	if !metOldRoute || t.refresh {
		m.relay(now, t, upstream)
	}
	switch {
	case old == 0 || old == t.face || old == upstream:
	case t.face == upstream: // it is on its way down a dead branch
		m.relay(now, t, old)
	default:
		t.oldBranch, t.timer = old, m.wakeAt(now+m.config.Window)
	}
	m.install(now, t)
}

// closeWindow ends the wait for the other half of a move. An old branch that has not deleted its route is turned round.
func (m tMove) closeWindow(now time.Duration, t *track) {
	m.relay(now, t, t.oldBranch)
	t.oldBranch, t.timer = 0, ndn.Never
}

// onDelete takes a FIB_Delete. It bears the announcement that it undoes, and can remove only the route to its sender.
func (m tMove) onDelete(now time.Duration, from ndn.FaceID, p *ndn.Packet) bool {
	s, t := m.verify(p, moved, refreshed)
	if t == nil {
		return false
	}
	acknowledge(m.router, from, p, s.sequence, 0)
	switch {
	case from == t.oldBranch:
		t.oldBranch, t.timer = 0, ndn.Never
	case from == t.face && s.sequence >= t.sequence:
		m.closeWindow(now, t)
		t.announcement.Release()
		t.announcement, t.sequence, t.face = p.Retain(), s.sequence, 0
		t.timer = m.wakeAt(now + m.config.Window)
		m.hold(now, t)
	default:
		m.counters.Stale++
	}
	return true
}

func (m tMove) lost(now time.Duration, t *track) {
	if m.closeWindow(now, t); !m.passDelete(now, t) {
		m.hold(now, t)
	}
}

func (m tMove) expired(now time.Duration, t *track) {
	if t.face == 0 {
		m.passDelete(now, t)
	} else {
		m.closeWindow(now, t)
	}
}

// passDelete deletes the route and tells upstream. At the producer's home there is nobody to tell, and it reports false.
func (m tMove) passDelete(now time.Duration, t *track) bool {
	upstream := m.upstream(t)
	if upstream == 0 {
		return false
	}
	m.courier.cancel(func(p *parcel) bool { return p.face == upstream && p.isRouteFor(t.prefix) })
	m.courier.send(now, parcel{face: upstream, op: ndn.OpDeleteRoute, message: t.announcement, sequence: t.sequence})
	m.forget(now, t)
	return true
}
