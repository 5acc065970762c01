package serve

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/origin"
)

// node is what the driver drives: the core, with a registrar in front of it.
type node struct {
	*origin.Origin
	registrar *registrar
}

func (n *node) FaceUp(now time.Duration, face ndn.FaceID, local bool, out *ndn.Outbox) {
	n.Origin.FaceUp(now, face, local, out)
	n.registrar.faceUp(now, face, local, out)
}

func (n *node) FaceDown(now time.Duration, face ndn.FaceID, out *ndn.Outbox) {
	n.registrar.faceDown()
	n.Origin.FaceDown(now, face, out)
}

func (n *node) Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox) {
	if !n.registrar.receive(now, p) {
		n.Origin.Receive(now, face, p, out)
	}
}

func (n *node) Tick(now time.Duration, out *ndn.Outbox) {
	n.registrar.tick(now, out)
	n.Origin.Tick(now, out)
}

func (n *node) Deadline() time.Duration { return min(n.Origin.Deadline(), n.registrar.due) }
