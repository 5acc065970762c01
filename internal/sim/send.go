package sim

import (
	"fmt"
	"time"

	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// maxRelayed bounds how far dispatch follows packets itself, and so the outbox.
const maxRelayed = 16

// dispatch puts what a host's node left in the outbox on its links. The last packet
// skips the queue if it would be the very next event; then its receiver's are dispatched.
func (n *Network) dispatch(h *Host) {
	for i := 0; i < len(n.out.Sends); i++ { //nolint:intrange // a receiver adds to them
		s := &n.out.Sends[i]
		if uint(s.Face-1) >= uint(len(h.exits)) {
			n.sendByPort(h, s)
			continue
		}
		e := &h.exits[s.Face-1]
		if e.trunk && n.tally != nil {
			n.tally.LinkCarried(&s.Packet)
		}
		if e.delay == 0 && i == len(n.out.Sends)-1 && i < maxRelayed && !n.inFlight.hasDue(n.now) {
			h = e.host
			n.receive(h, e.face, &s.Packet)
			s.Release()
		} else {
			n.inFlight.push(ndn.After(n.now, e.delay), e.host, e.face, &s.Packet)
		}
	}
	n.out.Rewind()
}

func (n *Network) sendByPort(h *Host, s *ndn.Send) {
	// A face list can name a face that does not exist.
	if from := h.port(s.Face); from != nil {
		n.send(from, &s.Packet)
	}
	s.Release()
}

// send borrows a packet, and does to it all that a link and the network's hooks can.
func (n *Network) send(from *Port, p *ndn.Packet) {
	if n.tally != nil {
		if from.trunk {
			n.tally.LinkCarried(p)
		}
		if mobility.IsControl(p) {
			n.tally.ControlCarried(p)
		}
	}
	if n.OnSend != nil {
		n.OnSend(from.Host, from.Peer.Host, p)
	}
	if from.load != nil {
		from.load.Add(p)
	}
	if n.Filter != nil && !n.Filter(from.Host, from.Peer.Host, p) {
		return
	}
	arrival, arrives := from.transmit(n.now, p, n.random)
	if !arrives {
		return
	}
	n.launch(arrival, from, p)
	if from.Link.Duplication > 0 && n.random.Float64() < from.Link.Duplication {
		n.launch(arrival, from, p)
	}
}

func (n *Network) launch(arrival time.Duration, from *Port, p *ndn.Packet) {
	if from.Link.Jitter > 0 {
		arrival = ndn.After(arrival, time.Duration(n.random.Int64N(int64(from.Link.Jitter))))
	}
	if n.Wire {
		n.launchEncoded(arrival, from, p)
	} else {
		n.carry(arrival, from.Peer, p)
	}
}

// carry makes a packet, which it borrows, arrive at a port.
func (n *Network) carry(arrival time.Duration, to *Port, p *ndn.Packet) {
	p.Retain()
	n.inFlight.push(arrival, nil, 0, p).to = to
}

func (n *Network) launchEncoded(arrival time.Duration, from *Port, p *ndn.Packet) {
	var err error
	if n.frame, err = ndn.AppendPacket(n.frame[:0], p); err == nil {
		err = n.pool.Decode(n.frame, &n.decoded)
	}
	if err == nil {
		n.carry(arrival, from.Peer, &n.decoded)
		n.decoded.Release()
	} else {
		n.fail(fmt.Errorf("%s could not send %s at %v: %w", from.Host.Name, p.Name, n.now, err))
	}
}
