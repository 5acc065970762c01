package rig

import (
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/sim"
)

// Cut loses all that one member sends to another. The other direction still works.
func (r *Rig) Cut(from, to Member) { r.Port(from, to).Link.Cut = true }

// Partition cuts a link in both directions.
func (r *Rig) Partition(a, b Member) {
	r.Cut(a, b)
	r.Cut(b, a)
}

// Heal ends a link's cuts, loss, duplication and jitter, in both directions.
func (r *Rig) Heal(a, b Member) {
	for _, p := range []*sim.Port{r.Port(a, b), r.Port(b, a)} {
		p.Link = sim.Link{Delay: p.Link.Delay}
	}
}

// Disconnect closes all a member's links. After a Crash, that is what its neighbours see over TCP.
func (r *Rig) Disconnect(m Member) {
	for _, p := range m.host().Ports {
		r.Close(p)
	}
}

// Trap collects packets sent in one direction of a link.
type Trap struct {
	// Packets holds a copy of each, in the order they were sent.
	Packets []*ndn.Packet

	rig     *Rig
	to      *sim.Port
	stopped bool
}

// Catch takes the packets that match off a link, until the trap is stopped. A nil match takes all.
func (r *Rig) Catch(from, to Member, match func(*ndn.Packet) bool) *Trap {
	return r.trap(from, to, match, false)
}

// Record is Catch, but lets the packets through as well.
func (r *Rig) Record(from, to Member, match func(*ndn.Packet) bool) *Trap {
	return r.trap(from, to, match, true)
}

// trap adds to the network's Filter, so older traps see a packet first.
func (r *Rig) trap(from, to Member, match func(*ndn.Packet) bool, pass bool) *Trap {
	t, older := &Trap{rig: r, to: r.Port(to, from)}, r.Filter
	r.Filter = func(sender, receiver *sim.Host, p *ndn.Packet) bool {
		if older != nil && !older(sender, receiver, p) {
			return false
		}
		if t.stopped || sender != from.host() || receiver != to.host() || match != nil && !match(p) {
			return true
		}
		t.Packets = append(t.Packets, sim.Clone(p))
		return pass
	}
	return t
}

// Stop lets later packets be.
func (t *Trap) Stop() { t.stopped = true }

// Deliver makes the packets collected arrive as the network next runs. Calling it again replays them.
func (t *Trap) Deliver() {
	for _, p := range t.Packets {
		t.rig.Inject(t.to, p)
	}
}

// Release stops the trap and delivers what it holds.
func (t *Trap) Release() {
	t.Stop()
	t.Deliver()
}
