package sim

import (
	"github.com/freshet-ndn/freshet/internal/actors"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/prefetch"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/slab"
)

const (
	// minRoutersToPrefetch is about where waiting for memory comes to cost more than the hints.
	minRoutersToPrefetch = 1000
	// group is how many packets take each step together. Handling that many must outlast a miss.
	group = 2
	// Two steps come before a router's own: for the packet's place on its link, and then for its host and message.
	linkStep, hostStep = -2, -1
	// A new read and a timer need only the first of a router's steps.
	readSteps, tickSteps = 3, 4
	// prefetchedExits covers most routers. One with more links is busy, and so cached.
	prefetchedExits = 8
	cacheLine       = 64
)

// prefetcher keeps a large network from waiting for memory, where each event finds its router
// uncached. The next events are known, so what they need is asked for, a step at a time, as they near.
type prefetcher struct {
	consumers *actors.Consumers
	// due is the place on the slow line at which the next steps are taken.
	due   int
	read  ndn.Packet
	hints prefetch.List
}

// deliveries takes the next step for each of some groups of packets on a line.
func (f *prefetcher) deliveries(l *line) {
	hints := &f.hints
	f.due = l.first + group
	for i := f.due; i < min(l.end, f.due+(router.PrefetchSteps-linkStep)*group); i++ {
		switch d, step := l.at(i), router.PrefetchSteps-(i-l.first)/group; step {
		case linkStep:
			prefetch.Value(hints, d)
			// About as many will be sent meanwhile, into these places.
			prefetch.Value(hints, l.at(l.end+2*group+i%group))
			prefetch.Element(hints, l.at(l.end+group+i%group).lists, 0)
		case hostStep:
			prefetch.Value(hints, d.packet.Message)
			prefetch.Front(hints, d.packet.Detail, cacheLine)
			fallthrough
		default:
			f.packet(d.host, step, d.face, &d.packet)
		}
	}
	hints.Flush()
}

// packet takes a step for a packet, or for a tick if that is nil.
func (f *prefetcher) packet(h *Host, step int, face ndn.FaceID, p *ndn.Packet) {
	hints := &f.hints
	switch {
	case h == nil:
		return
	case step == hostStep:
		prefetch.Fields(hints, &h.router, &h.wake)
		return
	case step == 0 && p != nil:
		prefetch.Front(hints, p.Name, 1)
		prefetch.Front(hints, h.exits, prefetchedExits)
	}
	if h.router.Prefetch(hints, step, face, p); h.origin != nil && p != nil {
		h.origin.Prefetch(hints, step, p.Message)
	}
}

// tick takes the next step for the timers that are due with h's, as many often are, and for the consumers' next reads.
func (f *prefetcher) tick(n *Network, h *Host) {
	var room [1 + tickSteps - hostStep]slab.Handle
	for i, id := range n.wakes.Upcoming(room[:])[1:] {
		f.packet(n.hosts[id], tickSteps-1-i, 0, nil)
	}
	if h.router == nil && h.node == Node(f.consumers) {
		f.reads(h.exits)
	}
	f.hints.Flush()
}

func (f *prefetcher) reads(exits []exit) {
	for step := linkStep; step < readSteps; step++ {
		interest, face := f.consumers.Prefetch(&f.hints, readSteps-step)
		switch f.read.Message = interest; {
		case interest == nil:
		case step == linkStep:
			prefetch.Value(&f.hints, &exits[face-1])
		default:
			f.packet(exits[face-1].host, step, exits[face-1].face, &f.read)
		}
	}
}
