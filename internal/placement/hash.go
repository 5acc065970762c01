package placement

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// hash is symmetric hash routing. The first router that an Interest meets, its edge router,
// sends it to the one that its name maps to on the ring. Only that one looks it up and keeps
// the answer. On a miss the Interest goes on by its name, and the answer retraces the whole way.
type hash struct {
	counting
	own ndn.Lane
	// peers is in the order of the ring's members.
	peers []peer
}

func newHash(n node) Strategy { return makeHash(n) }

func makeHash(n node) *hash {
	return &hash{counting: counting{node: n}, own: laneOf(n.Router), peers: make([]peer, len(n.Ring.Members))}
}

func (h *hash) Arrive(now time.Duration, interest *ndn.Packet) Course {
	switch {
	case interest.Lane == h.own:
		return Course{}
	case interest.Lane != 0:
		return Course{Bypass: true, Lane: interest.Lane}
	}
	mapped := h.mapped(now, interest.Message, 0)
	switch {
	case mapped == h.own:
		return Course{}
	case mapped == 0 || !isAtEdge(interest):
		return Course{Bypass: true}
	}
	return Course{Bypass: true, Lane: mapped, Wait: h.Settings.Ring.Timeout}
}

func isAtEdge(interest *ndn.Packet) bool {
	return interest.Trail.Routers == 0 && interest.Flags&(ndn.FromRouter|ndn.Conditional) == 0
}

// mapped goes by the subject, so that a head and its first segment share one copy.
func (h *hash) mapped(now time.Duration, interest *ndn.Message, except ndn.Lane) ndn.Lane {
	for i := range h.Ring.clockwise(interest.Subject) {
		if lane := h.Ring.Members[i].Lane; lane != except && !h.peers[i].isPassedOver(now, &h.Settings.Ring) {
			return lane
		}
	}
	return 0
}

func (h *hash) Instead(now time.Duration, interest *ndn.Message, refused ndn.Lane) ndn.Lane {
	if lane := h.mapped(now, interest, refused); lane != h.own {
		return lane
	}
	return 0
}

func (h *hash) Prefix(lane ndn.Lane) ndn.Name {
	if i, ok := h.Ring.find(lane); ok {
		return h.Ring.Members[i].Prefix
	}
	return nil
}

// peer is for a lane that this strategy has chosen, and so knows.
func (h *hash) peer(lane ndn.Lane) *peer {
	i, _ := h.Ring.find(lane)
	return &h.peers[i]
}

func (h *hash) Entered(now time.Duration, lane ndn.Lane)   { h.peer(lane).sent(now) }
func (h *hash) Measured(lane ndn.Lane, took time.Duration) { h.peer(lane).measure(took) }
func (h *hash) Overdue(lane ndn.Lane)                      { h.peer(lane).late() }

func (h *hash) Heard(lane ndn.Lane) {
	if i, ok := h.Ring.find(lane); ok {
		h.peers[i].unanswered = 0
	}
}
