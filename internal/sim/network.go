package sim

import (
	"math/rand/v2"
	"time"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

const lossStream = 0x6c6f7373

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
