package live

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/actors"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// actor is an origin, or the consumers.
type actor interface {
	Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox)
	Tick(now time.Duration, out *ndn.Outbox)
	Deadline() time.Duration
}

// role is an actor with its connections.
type role struct {
	actor
	// faces holds the driver's face for each of the actor's that is up.
	faces map[ndn.FaceID]ndn.FaceID
	// origin is the actor, if that is an origin.
	origin *actors.Origin
}

// seat is one of an actor's faces, by the actor's own number for it.
type seat struct {
	role *role
	face ndn.FaceID
}

// stage makes one daemon.Node of a cast. Each actor sees the faces and the clock
// that the simulator would give it: its own, from 1, and time from zero.
type stage struct {
	cast      *actors.Cast
	origins   []*role
	consumers *role
	seats     map[ndn.FaceID]seat
	air       *air
	// start is the driver's time at the actors' zero. Until then it is ndn.Never, and they stand still.
	start time.Duration
	lag   Lag
}

func newStage(cast *actors.Cast) *stage {
	s := &stage{
		cast: cast, seats: map[ndn.FaceID]seat{}, start: ndn.Never,
		consumers: &role{actor: cast.Consumers, faces: map[ndn.FaceID]ndn.FaceID{}},
	}
	for _, o := range cast.Origins {
		s.origins = append(s.origins, &role{actor: o, faces: map[ndn.FaceID]ndn.FaceID{}, origin: o})
	}
	return s
}

// seat makes a connection that has come up one of a role's faces.
func (s *stage) seat(now time.Duration, face ndn.FaceID, at seat, out *ndn.Outbox) {
	if at.role.faces[at.face], s.seats[face] = face, at; at.role.origin != nil {
		at.role.act(out, func() { at.role.origin.FaceUp(now, at.face, false, out) })
	}
}

// FaceUp leaves the work to whoever dialled, and so knows whose face it is.
func (s *stage) FaceUp(time.Duration, ndn.FaceID, bool, *ndn.Outbox) {}

func (s *stage) FaceDown(now time.Duration, face ndn.FaceID, out *ndn.Outbox) {
	at := s.seats[face]
	delete(s.seats, face)
	if delete(at.role.faces, at.face); at.role.origin != nil {
		at.role.act(out, func() { at.role.origin.FaceDown(max(0, now-s.start), at.face, out) })
	}
}

func (s *stage) Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox) {
	if at := s.seats[face]; now >= s.start {
		at.role.act(out, func() { at.role.Receive(now-s.start, at.face, p, out) })
	}
}

// Tick has origins go first, so that a read is judged by the writes that were due before it.
func (s *stage) Tick(now time.Duration, out *ndn.Outbox) {
	now -= s.start
	s.air.tick(now, out)
	for _, o := range s.origins {
		o.tickIfDue(now, out)
	}
	due, before := s.consumers.Deadline(), s.cast.Consumers.Begun()
	s.consumers.tickIfDue(now, out)
	s.lag.count(s.cast.Consumers.Begun()-before, now-due)
}

func (s *stage) Deadline() time.Duration {
	deadline := min(s.air.deadline(), s.consumers.Deadline())
	for _, o := range s.origins {
		deadline = min(deadline, o.Deadline())
	}
	return ndn.After(s.start, deadline)
}

func (r *role) tickIfDue(now time.Duration, out *ndn.Outbox) {
	if r.Deadline() <= now {
		r.act(out, func() { r.Tick(now, out) })
	}
}

// act calls the actor, and turns its faces into the driver's in what it sends. What goes to one that is down is lost.
func (r *role) act(out *ndn.Outbox, call func()) {
	first := len(out.Sends)
	call()
	for i := first; i < len(out.Sends); i++ {
		out.Sends[i].Face = r.faces[out.Sends[i].Face]
	}
}
