package sim

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/actors"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// Node is what a host runs: a router, an origin or consumers.
type Node interface {
	// Receive borrows p, and may change it.
	Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox)
	Tick(now time.Duration, out *ndn.Outbox)
	// Deadline is when Tick is next needed, or ndn.Never.
	Deadline() time.Duration
}

// Host is a node's place in a network.
type Host struct {
	// What an event in a large network reads comes first, to share a cache line.

	// router is set if node is a Router.
	router *router.Router
	// exits, if [world.shortcut] has set it, stands in for faces.
	exits []exit
	// origin, if set, is attached to the router, and is prefetched for along with it.
	origin *actors.Origin
	state  hostState
	id     slab.Handle
	// wake is when the network next ticks the node. It may be earlier than need
	// be: a needless tick is cheaper than moving the timer on every packet.
	wake time.Duration
	node Node
	// faces holds face n at index n-1, or nil if that has closed. It ends before the first
	// face that was dialled; of the later ones only those that are open are kept.
	faces      []*Port
	clock      Clock
	laterFaces map[ndn.FaceID]*Port
	lastFace   ndn.FaceID

	Name string
	// Ports holds its links, in the order they were made, but that the last takes the place of one hung up.
	Ports []*Port
	// backlog is what a paused host has yet to do.
	backlog []func(now time.Duration, out *ndn.Outbox)
}

func (h *Host) run(node Node) {
	h.node, h.router = node, nil
	if r, ok := node.(*Router); ok {
		h.router = r.Router
	}
}

func (h *Host) newPort(link Link) *Port {
	p := &Port{Host: h, Link: link, index: len(h.Ports)}
	h.Ports = append(h.Ports, p)
	return p
}

func (h *Host) addPort(link Link) *Port {
	p := h.newPort(link)
	h.number(p)
	return p
}

func (h *Host) number(p *Port) {
	if int(h.lastFace) == len(h.faces) {
		h.faces = append(h.faces, nil)
	}
	h.lastFace++
	p.Face = h.lastFace
	h.setFace(p.Face, p)
}

// PortTo is the host's end of its first link to another, or nil.
func (h *Host) PortTo(other *Host) *Port {
	for _, p := range h.Ports {
		if p.Peer.Host == other {
			return p
		}
	}
	return nil
}
