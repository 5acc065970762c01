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
	// faces holds the driver's face for the actor's face n at index n-1.
	faces []ndn.FaceID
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
	// start is the driver's time at the actors' zero. Until then it is ndn.Never, and they stand still.
	start time.Duration
	lag   Lag
}

func newStage(cast *actors.Cast) *stage {
	s := &stage{
		cast: cast, seats: map[ndn.FaceID]seat{}, start: ndn.Never,
		consumers: &role{actor: cast.Consumers, faces: make([]ndn.FaceID, len(cast.Consumers.Routers))},
	}
	for _, o := range cast.Origins {
		s.origins = append(s.origins, &role{actor: o, faces: make([]ndn.FaceID, 1), origin: o})
	}
	return s
}

// seater returns the callback for the connection that is to be one of a role's faces.
func (s *stage) seater(r *role, own ndn.FaceID) func(time.Duration, ndn.FaceID, *ndn.Outbox) {
	return func(now time.Duration, face ndn.FaceID, out *ndn.Outbox) {
		r.faces[own-1], s.seats[face] = face, seat{r, own}
		if first := len(out.Sends); r.origin != nil {
			r.origin.FaceUp(max(0, now-s.start), own, false, out)
			r.address(out.Sends[first:])
		}
	}
}

// FaceUp leaves the work to the seater, which knows whose face it is.
func (s *stage) FaceUp(time.Duration, ndn.FaceID, bool, *ndn.Outbox) {}

func (s *stage) FaceDown(now time.Duration, face ndn.FaceID, out *ndn.Outbox) {
	at, seated := s.seats[face]
	delete(s.seats, face)
	if first := len(out.Sends); seated && at.role.origin != nil {
		at.role.origin.FaceDown(max(0, now-s.start), at.face, out)
		at.role.address(out.Sends[first:])
	}
}

func (s *stage) Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox) {
	if now < s.start {
		return
	}
	at, first := s.seats[face], len(out.Sends)
	at.role.Receive(now-s.start, at.face, p, out)
	at.role.address(out.Sends[first:])
}

// Tick has origins go first, so that a read is judged by the writes that were due before it.
func (s *stage) Tick(now time.Duration, out *ndn.Outbox) {
	now -= s.start
	for _, o := range s.origins {
		o.tickIfDue(now, out)
	}
	due, before := s.consumers.Deadline(), s.cast.Consumers.Begun()
	s.consumers.tickIfDue(now, out)
	s.lag.count(s.cast.Consumers.Begun()-before, now-due)
}

func (s *stage) Deadline() time.Duration {
	deadline := s.consumers.Deadline()
	for _, o := range s.origins {
		deadline = min(deadline, o.Deadline())
	}
	return ndn.After(s.start, deadline)
}

func (r *role) tickIfDue(now time.Duration, out *ndn.Outbox) {
	if first := len(out.Sends); r.Deadline() <= now {
		r.Tick(now, out)
		r.address(out.Sends[first:])
	}
}

// address turns the actor's faces into the driver's.
func (r *role) address(sends []ndn.Send) {
	for i := range sends {
		sends[i].Face = r.faces[sends[i].Face-1]
	}
}
