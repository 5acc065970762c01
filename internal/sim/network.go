package sim

import (
	"math/rand/v2"
	"time"

	"github.com/freshet-ndn/freshet/internal/actors"
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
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
	// router is set if node is a Router.
	router *router.Router
	// exits, if [world.shortcut] has set it, stands in for faces.
	exits []exit
	// origin, if set, is one that the router hands packets to at once.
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

// Network is hosts, the links between them and a clock that jumps from event to event.
type Network struct {
	// Wire sends every packet through the encoder and the decoder.
	Wire bool
	// OnSend, if set, sees each packet before its link can lose it.
	OnSend func(from, to *Host, p *ndn.Packet)
	// Filter, if set, sees each packet next, and drops those for which it returns false.
	Filter func(from, to *Host, p *ndn.Packet) bool

	now  time.Duration
	pool *ndn.Pool
	// hosts is by id, from 1.
	hosts    []*Host
	wakes    slab.Timers
	inFlight queue
	random   *rand.Rand
	agenda   *agenda
	// tally, if set, counts what the links carry.
	tally *metrics.Tally

	// prefetcher is nil unless [world.shortcut] finds the network large.
	prefetcher *prefetcher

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

// Err is the first packet that Wire could not carry, or route that a router could not take.
func (n *Network) Err() error { return n.err }

func (n *Network) fail(err error) {
	if n.err == nil {
		n.err = err
	}
}

// Add makes a host for a node.
func (n *Network) Add(name string, node Node) *Host {
	h := n.newHost(name, node)
	n.settle(h)
	return h
}

func (n *Network) newHost(name string, node Node) *Host {
	h := &Host{Name: name, id: slab.Handle(len(n.hosts)), wake: ndn.Never}
	h.run(node)
	n.hosts = append(n.hosts, h)
	return h
}

// Connect joins two hosts, and returns the link's end at a. A host's faces count up from 1.
func (n *Network) Connect(a, b *Host, link Link) *Port {
	onA, onB := a.addPort(link), b.addPort(link)
	n.join(onA, onB)
	return onA
}

func (n *Network) join(a, b *Port) {
	a.Peer, b.Peer = b, a
	a.trunk = a.Host.router != nil && b.Host.router != nil
	b.trunk = a.trunk
	n.announce(a)
	n.announce(b)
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

// Do runs f as if it were the host's node, and sends what it adds to out. A paused
// host runs it when it resumes, and a crashed one never.
func (n *Network) Do(h *Host, f func(now time.Duration, out *ndn.Outbox)) {
	switch h.state {
	case running:
		f(n.Clock(h), &n.out)
		n.settle(h)
	case paused:
		h.backlog = append(h.backlog, f)
	case crashed:
	}
}

// Step runs the next event, and reports false if there is none by limit. At one
// instant, packets arrive before timers fire.
func (n *Network) Step(limit time.Duration) bool {
	if f := n.prefetcher; f != nil && n.inFlight.slow.first >= f.due {
		f.deliveries(&n.inFlight.slow)
	}
	limit = min(limit, ndn.Never-1)
	wake := n.wakes.Deadline()
	d := n.inFlight.pop(min(wake, limit))
	if d == nil {
		return wake <= limit && n.tick(wake)
	}
	n.now = d.at
	if d.host != nil {
		n.receive(d.host, d.face, &d.packet)
		n.dispatch(d.host)
	} else {
		n.deliver(d.to, &d.packet)
	}
	d.packet.Release()
	return true
}

func (n *Network) deliver(to *Port, p *ndn.Packet) {
	switch h := to.Host; {
	case to.closed:
	case h.state == running:
		h.node.Receive(n.Clock(h), to.Face, p, &n.out)
		n.settle(h)
	case h.state == paused:
		h.hold(to.Face, p)
	}
}

func (n *Network) tick(now time.Duration) bool {
	n.now = now
	h := n.hosts[n.wakes.Due(now)]
	if n.prefetcher != nil {
		n.prefetcher.tick(n, h)
	}
	if h.router != nil && h.exits != nil {
		h.router.Tick(now, &n.out)
		n.wakeAt(h, h.router.Deadline())
	} else {
		h.node.Tick(n.Clock(h), &n.out)
		n.rearm(h)
	}
	n.dispatch(h)
	return true
}

// rearm sets a host's timer to its node's deadline, even if that is later.
func (n *Network) rearm(h *Host) {
	deadline := ndn.Never
	if h.state == running {
		deadline = h.clock.When(h.node.Deadline())
	}
	n.wakeAt(h, deadline)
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
	n.follow(h, h.clock.When(h.node.Deadline()))
	n.dispatch(h)
}

// follow brings a host's timer forward to a true time.
func (n *Network) follow(h *Host, deadline time.Duration) {
	if deadline < h.wake {
		n.wakeAt(h, deadline)
	}
}

//go:noinline
func (n *Network) wakeAt(h *Host, deadline time.Duration) {
	h.wake = max(deadline, n.now)
	n.wakes.Set(h.id, h.wake)
}
