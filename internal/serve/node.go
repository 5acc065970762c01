package serve

import (
	"iter"
	"time"

	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/origin"
)

// claim has one router route the prefix to the origin. It is used inside the loop.
type claim interface {
	faceUp(now time.Duration, face ndn.FaceID, local bool, out *ndn.Outbox)
	faceDown()
	// receive reports whether it has used a packet up.
	receive(now time.Duration, p *ndn.Packet) bool
	tick(now time.Duration, out *ndn.Outbox)
	deadline() time.Duration
	// granted is closed when the router first agrees.
	granted() <-chan struct{}
	// doubt is why it has not.
	doubt() error
}

// link is the origin's connection to one router.
type link struct {
	*daemon.Outgoing
	claim claim
	// face is 0 while it is down.
	face  ndn.FaceID
	local bool
	// claiming is false while the origin has only come within the router's reach.
	claiming bool
}

func (l *link) beginClaim(now time.Duration, out *ndn.Outbox) {
	if l.claiming = true; l.face != 0 {
		l.claim.faceUp(now, l.face, l.local, out)
	}
}

// node is what the driver drives: the core, with its links' claims in front of it.
type node struct {
	*origin.Origin
	// next is nil except during a move.
	present, next *link
	// newestIsLocal describes the last face to come up.
	newestIsLocal bool
	// recent is nil unless the origin pushes copies as it leaves.
	recent *recentReads
}

func (n *node) links() iter.Seq[*link] {
	return func(yield func(*link) bool) {
		_ = n.present != nil && yield(n.present) && n.next != nil && yield(n.next)
	}
}

func (n *node) FaceUp(now time.Duration, face ndn.FaceID, local bool, out *ndn.Outbox) {
	n.newestIsLocal = local
	n.Origin.FaceUp(now, face, local, out)
}

func (n *node) FaceDown(now time.Duration, face ndn.FaceID, out *ndn.Outbox) {
	for l := range n.links() {
		if l.face == face {
			l.face = 0
			l.claim.faceDown()
		}
	}
	n.Origin.FaceDown(now, face, out)
}

func (n *node) Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox) {
	for l := range n.links() {
		if l.face == face && l.claim.receive(now, p) {
			return
		}
	}
	if n.recent != nil {
		n.recent.note(p)
	}
	n.Origin.Receive(now, face, p, out)
}

func (n *node) Tick(now time.Duration, out *ndn.Outbox) {
	for l := range n.links() {
		l.claim.tick(now, out)
	}
	n.Origin.Tick(now, out)
}

func (n *node) Deadline() time.Duration {
	deadline := n.Origin.Deadline()
	for l := range n.links() {
		deadline = min(deadline, l.claim.deadline())
	}
	return deadline
}
