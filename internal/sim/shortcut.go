package sim

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// exit is all there is to know of a link that only delays, in a network where nothing changes.
type exit struct {
	delay time.Duration
	// host and face are its far end.
	host  *Host
	face  ndn.FaceID
	trunk bool
}

// shortcut gives exits to the hosts whose links only delay, if nothing in this run will
// watch, move or break them. Their packets then skip the ports, and the tests for all of that.
func (w *world) shortcut() {
	if w.Wire || w.scenario.Faults.Any() || w.air != nil || w.cast.Timeline != nil {
		return
	}
	for _, h := range w.hosts[1:] {
		h.exits = exitsOf(h)
	}
	if len(w.routers) >= minRoutersToPrefetch {
		w.startPrefetching()
	}
}

func (w *world) startPrefetching() {
	w.prefetcher = &prefetcher{consumers: w.cast.Consumers}
	for _, o := range w.origins {
		w.routers[o.Router].Host.origin = o.Origin
	}
}

func exitsOf(h *Host) []exit {
	exits := make([]exit, len(h.faces))
	for i, p := range h.faces {
		if p.Link != (Link{Delay: p.Link.Delay, Queue: p.Link.Queue}) {
			return nil
		}
		exits[i] = exit{p.Link.Delay, p.Peer.Host, p.Peer.Face, p.trunk}
	}
	return exits
}

// receive is deliver for a packet that has left by an exit. It leaves the answers in the outbox.
func (n *Network) receive(h *Host, face ndn.FaceID, p *ndn.Packet) {
	if h.router != nil {
		h.router.Receive(n.now, face, p, &n.out)
		n.follow(h, h.router.Deadline())
	} else {
		h.node.Receive(n.now, face, p, &n.out)
		n.follow(h, h.node.Deadline())
	}
}
