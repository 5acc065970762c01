package mobility

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// maxCopyRoutes bounds a router's routes to pushed copies. A copy without one still serves the Interests that pass it.
const maxCopyRoutes = 1 << 16

// here is the face of a copy in the router's own store.
const here ndn.FaceID = 0

// copies is t-move's off-path caching: routes from the producer's path to the copies that it has pushed.
type copies struct {
	// routes is by subject.
	routes  map[string]*copyRoute
	awaited []*awaited
	due     time.Duration
}

// copyRoute is tried before the producer's route, never instead of it.
type copyRoute struct {
	subject ndn.Name
	version uint64
	// current is whether reads of the head may take it. Otherwise only Interests that name the version do.
	current bool
	round   uint64
	face    ndn.FaceID
	// told is the upstream face that has a route to it through this router, or zero.
	told    ndn.FaceID
	expires time.Duration
}

func (a *Agent) addCopy(now time.Duration, t *track, s *statement, place int, face ndn.FaceID) bool {
	o := &s.objects[place]
	subject, version, _ := o.name.SplitHead()
	old := a.copies.routes[string(subject)]
	if t.routed&(1<<place) != 0 || old == nil && len(a.copies.routes) >= maxCopyRoutes {
		return false
	}
	if t.routed |= 1 << place; old != nil {
		a.dropCopy(now, old)
	}
	r := &copyRoute{subject: slices.Clone(subject), version: version, current: o.isCurrent(), round: s.sequence, face: face, expires: now + s.lifetime}
	a.copies.routes[string(subject)], a.copies.due = r, min(a.copies.due, r.expires)
	return true
}

// advertise sends a FIB_Add upstream for those of a GETT's objects that still have their routes.
func (a *Agent) advertise(now time.Duration, t *track, gett *ndn.Message, s *statement, objects uint64, from ndn.FaceID) {
	upstream, routed := a.router.Upstream(t.prefix, from), uint64(0)
	for i, o := range s.objects {
		subject, _, _ := o.name.SplitHead()
		if r := a.copies.routes[string(subject)]; objects&(1<<i) != 0 && r != nil && r.round == s.sequence {
			r.told, routed = upstream, routed|1<<i
		}
	}
	if upstream != 0 && routed != 0 {
		a.courier.send(now, parcel{face: upstream, op: ndn.OpAddCopies, message: gett, sequence: s.sequence, objects: routed})
	}
}

// onAddCopies takes a FIB_Add for pushed copies, and passes it on until it meets the producer's route.
func (a *Agent) onAddCopies(now time.Duration, from ndn.FaceID, p *ndn.Packet) bool {
	var objects, added uint64
	s, t := a.verify(p, offered)
	if _, ok := readNumbers(p.Detail, &objects); !ok || t == nil {
		return false
	}
	acknowledge(a.router, from, p, s.sequence, objects)
	if t.enterRound(s.sequence) {
		for i := range s.objects {
			if objects&(1<<i) != 0 && a.addCopy(now, t, &s, i, from) {
				added |= 1 << i
			}
		}
	}
	if added == 0 {
		a.counters.Stale++
		return true
	}
	if !t.known || t.face == a.upstream(t) {
		a.advertise(now, t, p.Message, &s, added, from)
	}
	a.router.Redirect(now, t.prefix)
	return true
}

// onDeleteCopy takes a FIB_Delete for a copy. Like a Nack, it can remove only the route to its sender.
func (a *Agent) onDeleteCopy(now time.Duration, from ndn.FaceID, p *ndn.Packet) bool {
	var round uint64
	if _, ok := readNumbers(p.Detail, &round); !ok {
		return false
	}
	acknowledge(a.router, from, p, round, 0)
	if r := a.copies.routes[string(p.Name)]; r != nil && r.face == from && r.round == round {
		a.dropCopy(now, r)
		a.router.Redirect(now, r.subject)
	}
	return true
}

// dropCopy removes a route, here and upstream.
func (a *Agent) dropCopy(now time.Duration, r *copyRoute) {
	delete(a.copies.routes, string(r.subject))
	if r.told != 0 {
		m := a.router.Pool().NewSignal(r.subject)
		a.courier.send(now, parcel{face: r.told, op: ndn.OpDeleteCopy, message: m, sequence: r.round})
		m.Release()
	}
}

func (a *Agent) copyFor(interest *ndn.Message) *copyRoute {
	r := a.copies.routes[string(interest.Subject)]
	if r == nil || !r.serves(interest) {
		return nil
	}
	return r
}

func (r *copyRoute) serves(interest *ndn.Message) bool {
	if interest.IsVersioned() {
		return interest.Version == r.version
	}
	return r.current && interest.AsksForHead()
}

// Detour returns the face to a pushed copy that would answer an Interest, or zero. The
// store has not answered it, so a copy that should have been there is withdrawn.
func (a *Agent) Detour(now time.Duration, interest *ndn.Message) ndn.FaceID {
	r := a.copyFor(interest)
	if r == nil {
		return 0
	}
	if r.face == here {
		a.dropCopy(now, r)
	}
	return r.face
}

// Refused hears of a Nack, which on the way to a copy means that the copy is gone.
func (a *Agent) Refused(now time.Duration, from ndn.FaceID, interest *ndn.Message) {
	if r := a.copyFor(interest); r != nil && r.face == from {
		a.dropCopy(now, r)
	}
}

// Evicted hears that Data is leaving the store.
func (a *Agent) Evicted(now time.Duration, data *ndn.Message) {
	if r := a.copies.routes[string(data.Subject)]; r != nil && r.face == here && r.version == data.Version {
		a.dropCopy(now, r)
	}
}

func (a *Agent) forgetCopiesBehind(now time.Duration, face ndn.FaceID) {
	a.endWaits(now, func(w *awaited) bool { return w.face == face })
	var gone []*copyRoute
	for _, r := range a.copies.routes {
		if r.told == face {
			r.told = 0
		}
		if r.face == face {
			gone = append(gone, r)
		}
	}
	slices.SortFunc(gone, func(a, b *copyRoute) int { return a.subject.Compare(b.subject) })
	for _, r := range gone {
		a.dropCopy(now, r)
	}
}

// tendCopies tells nobody of routes that expire: upstream's expire with them.
func (a *Agent) tendCopies(now time.Duration) {
	c := &a.copies
	if c.due > now {
		return
	}
	a.endWaits(now, func(w *awaited) bool { return w.until <= now })
	c.due = ndn.Never
	for _, w := range c.awaited {
		c.due = min(c.due, w.until)
	}
	for subject, r := range c.routes {
		if r.expires <= now {
			delete(c.routes, subject)
		} else {
			c.due = min(c.due, r.expires)
		}
	}
}
