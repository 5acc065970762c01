package sim

import (
	"bytes"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

type hostState uint8

const (
	running hostState = iota
	paused
	crashed
)

// maxBacklog bounds the packets that wait for a paused host, as a socket's buffer does.
const maxBacklog = 1 << 12

// FaceWatcher is a Node that wants to know which faces it has.
type FaceWatcher interface {
	FaceUp(now time.Duration, face ndn.FaceID, local bool, out *ndn.Outbox)
	FaceDown(now time.Duration, face ndn.FaceID, out *ndn.Outbox)
}

// IsCrashed reports whether the host has crashed and not been restarted.
func (h *Host) IsCrashed() bool { return h.state == crashed }

// Pause stops a running host's node. Its clock runs on, and packets queue up.
func (n *Network) Pause(h *Host) {
	if h.state == running {
		h.state = paused
		n.rearm(h)
	}
}

// Resume hands a paused host what has queued up, and only then fires its late timers.
func (n *Network) Resume(h *Host) {
	if h.state != paused {
		return
	}
	backlog := h.backlog
	h.state, h.backlog = running, nil
	for _, f := range backlog {
		n.Do(h, f)
	}
	n.rearm(h)
}

// Crash ends a host's node. Its neighbours are not told unless its links are closed too.
func (n *Network) Crash(h *Host) {
	h.state, h.backlog = crashed, nil
	n.rearm(h)
}

// Restart gives a host a new node, with a face for each open link.
func (n *Network) Restart(h *Host, node Node) {
	h.run(node)
	h.state, h.backlog = running, nil
	n.rearm(h)
	for _, p := range h.Ports {
		if !p.closed {
			n.announce(p)
		}
	}
}

// Close closes a link, and tells the nodes at both ends.
func (n *Network) Close(link *Port) {
	if link.closed {
		return
	}
	ends := [...]*Port{link, link.Peer}
	for _, p := range ends {
		p.closed = true
		p.Host.setFace(p.Face, nil)
	}
	for _, p := range ends {
		if watcher, ok := p.Host.node.(FaceWatcher); ok {
			face := p.Face
			n.Do(p.Host, func(now time.Duration, out *ndn.Outbox) { watcher.FaceDown(now, face, out) })
		}
	}
}

// FaceIDs says which ids a reopened link's faces get.
type FaceIDs bool

// The choices of FaceIDs.
const (
	NewIDs  FaceIDs = false
	SameIDs FaceIDs = true
)

// Reopen undoes Close. Packets still on their way arrive by the new faces, as over UDP.
func (n *Network) Reopen(link *Port, ids FaceIDs) {
	if !link.closed {
		return
	}
	for _, p := range [...]*Port{link, link.Peer} {
		if p.closed = false; ids == SameIDs {
			p.Host.setFace(p.Face, p)
		} else {
			p.Host.number(p)
		}
	}
	n.announce(link)
	n.announce(link.Peer)
}

// announce tells a node of a face. One that does not lead to a router is local.
func (n *Network) announce(p *Port) {
	if watcher, ok := p.Host.node.(FaceWatcher); ok {
		face, remote := p.Face, p.Peer.Host.router != nil
		n.Do(p.Host, func(now time.Duration, out *ndn.Outbox) { watcher.FaceUp(now, face, !remote, out) })
	}
}

// Inject makes a packet, which it borrows, arrive at a port now, whatever the link and the Filter would do to it.
func (n *Network) Inject(to *Port, p *ndn.Packet) { n.carry(n.now, to, p) }

// Clone copies a packet, with a reference of its own to the message.
func Clone(p *ndn.Packet) *ndn.Packet {
	clone := *p
	clone.Retain()
	clone.Detail, clone.Report = bytes.Clone(p.Detail), bytes.Clone(p.Report)
	return &clone
}

// hold keeps a packet for a paused host.
func (h *Host) hold(face ndn.FaceID, p *ndn.Packet) {
	if len(h.backlog) >= maxBacklog {
		return
	}
	held := Clone(p)
	h.backlog = append(h.backlog, func(now time.Duration, out *ndn.Outbox) {
		h.node.Receive(now, face, held, out)
		held.Release()
	})
}
