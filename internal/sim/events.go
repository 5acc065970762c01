package sim

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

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

// Step runs the next event, and reports false if there is none by limit. At one instant,
// packets arrive before timers fire. Through exits it may run the next few of that instant too.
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

func (n *Network) wakeAt(h *Host, deadline time.Duration) {
	h.wake = max(deadline, n.now)
	n.wakes.Set(h.id, h.wake)
}
