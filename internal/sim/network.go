package sim

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

const lossStream = 0x6c6f7373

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
	Name string
	node Node
	id   slab.Handle
	// ports holds face n at index n-1.
	ports []*port
	// wake is when the network next ticks the node. It may be earlier than need
	// be: a needless tick is cheaper than moving the timer on every packet.
	wake time.Duration
}

// Network is hosts, the links between them and a clock that jumps from event to event.
type Network struct {
	// Wire sends every packet through the encoder and the decoder.
	Wire bool
	// OnSend, if set, sees each packet before its link can lose it.
	OnSend func(from, to *Host, p *ndn.Packet)

	now  time.Duration
	pool *ndn.Pool
	// hosts is by id, from 1.
	hosts    []*Host
	wakes    slab.Timers
	inFlight queue
	random   *rand.Rand

	out     ndn.Outbox
	frame   []byte
	decoded ndn.Packet
	err     error
}

// NewNetwork makes an empty network whose nodes all use pool.
func NewNetwork(seed uint64, pool *ndn.Pool) *Network {
	return &Network{pool: pool, hosts: []*Host{nil}, random: rand.New(rand.NewPCG(seed, lossStream))}
}

// Now is the simulated time.
func (n *Network) Now() time.Duration { return n.now }

// Err is the first packet that Wire could not carry, which is a fault in Freshet.
func (n *Network) Err() error { return n.err }

// Add makes a host for a node.
func (n *Network) Add(name string, node Node) *Host {
	h := &Host{Name: name, node: node, id: slab.Handle(len(n.hosts)), wake: ndn.Never}
	n.hosts = append(n.hosts, h)
	n.settle(h)
	return h
}

// Connect joins two hosts, and returns the new face of each. A host's faces count up from 1.
func (n *Network) Connect(a, b *Host, link Link) (onA, onB ndn.FaceID) {
	portA, portB := a.addPort(link), b.addPort(link)
	portA.peer, portB.peer = portB, portA
	return portA.face, portB.face
}

func (h *Host) addPort(link Link) *port {
	p := &port{host: h, face: ndn.FaceID(len(h.ports) + 1), link: link}
	h.ports = append(h.ports, p)
	return p
}

// Do runs f as if it were the host's node, and sends what it adds to out.
func (n *Network) Do(h *Host, f func(now time.Duration, out *ndn.Outbox)) {
	f(n.now, &n.out)
	n.settle(h)
}

// Step runs the next event, and reports false if there is none by limit. At one
// instant, packets arrive before timers fire.
func (n *Network) Step(limit time.Duration) bool {
	arrival, wake := n.inFlight.deadline(), n.wakes.Deadline()
	if next := min(arrival, wake); next > limit || next == ndn.Never {
		return false
	}
	if arrival <= wake {
		n.now = arrival
		d := n.inFlight.pop()
		h := d.to.host
		h.node.Receive(n.now, d.to.face, &d.packet, &n.out)
		n.inFlight.done(d)
		n.settle(h)
		return true
	}
	n.now = wake
	h := n.hosts[n.wakes.Due(wake)]
	h.node.Tick(n.now, &n.out)
	h.wake = max(h.node.Deadline(), n.now)
	n.wakes.Set(h.id, h.wake)
	n.settle(h)
	return true
}

// RunFor runs every event in the next span of time.
func (n *Network) RunFor(span time.Duration) {
	end := n.now + span
	for n.Step(end) {
	}
	n.now = end
}

// settle sends what a host's node left in the outbox, and follows its deadline.
func (n *Network) settle(h *Host) {
	for i := range n.out.Sends {
		// A face list can name a face that does not exist.
		if s := &n.out.Sends[i]; int(s.Face-1) < len(h.ports) {
			n.send(h.ports[s.Face-1], &s.Packet)
		}
	}
	n.out.Reset()
	if deadline := h.node.Deadline(); deadline < h.wake {
		h.wake = max(deadline, n.now)
		n.wakes.Set(h.id, h.wake)
	}
}

func (n *Network) send(from *port, p *ndn.Packet) {
	if n.OnSend != nil {
		n.OnSend(from.host, from.peer.host, p)
	}
	arrival, arrives := from.transmit(n.now, p, n.random)
	switch {
	case !arrives:
	case n.Wire:
		n.sendEncoded(arrival, from, p)
	default:
		n.inFlight.push(arrival, from.peer, p)
	}
}

func (n *Network) sendEncoded(arrival time.Duration, from *port, p *ndn.Packet) {
	var err error
	if n.frame, err = ndn.AppendPacket(n.frame[:0], p); err == nil {
		err = n.pool.Decode(n.frame, &n.decoded)
	}
	if err == nil {
		n.inFlight.push(arrival, from.peer, &n.decoded)
		n.decoded.Release()
	} else if n.err == nil {
		n.err = fmt.Errorf("%s could not send %s at %v: %w", from.host.Name, p.Name, n.now, err)
	}
}
