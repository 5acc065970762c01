package sim

import (
	"slices"
	"time"
)

// Injector begins faults that end by themselves after a span. Faults may
// overlap: what they share is mended only when the last of them ends.
type Injector struct {
	network *Network

	links   layers[*Port, Link]
	closed  layers[*Port, bool]
	states  layers[*Host, hostState]
	routes  layers[*Router, []Route]
	drifted layers[*Host, float64]
}

// NewInjector makes an injector for a network.
func NewInjector(n *Network) *Injector {
	return &Injector{n, layers[*Port, Link]{}, layers[*Port, bool]{}, layers[*Host, hostState]{}, layers[*Router, []Route]{}, layers[*Host, float64]{}}
}

// layers holds, for each thing at fault, its healthy value and then those of the faults on it, oldest first.
type layers[K comparable, V any] map[K][]*V

// lay adds a fault for a span. It calls apply with the thing's layers now, and again when the fault ends.
func (l layers[K, V]) lay(n *Network, thing K, healthy, faulty V, span time.Duration, apply func([]*V)) {
	if len(l[thing]) <= 1 {
		l[thing] = []*V{&healthy}
	}
	l[thing] = append(l[thing], &faulty)
	apply(l[thing])
	n.After(span, func() {
		l[thing] = slices.DeleteFunc(l[thing], func(v *V) bool { return v == &faulty })
		apply(l[thing])
	})
}

// Impair gives one direction of a link at least the loss, duplication, jitter and cut of harm.
func (in *Injector) Impair(from *Port, harm Link, span time.Duration) {
	in.links.lay(in.network, from, from.Link, harm, span, func(links []*Link) {
		worst := *links[0]
		for _, l := range links[1:] {
			worst.Loss, worst.Duplication = max(worst.Loss, l.Loss), max(worst.Duplication, l.Duplication)
			worst.Jitter, worst.Cut = max(worst.Jitter, l.Jitter), worst.Cut || l.Cut
		}
		from.Link = worst
	})
}

// Close closes a link, and reopens it after the span.
func (in *Injector) Close(link *Port, ids FaceIDs, span time.Duration) {
	if link.Peer.Host.id < link.Host.id {
		link = link.Peer
	}
	in.closed.lay(in.network, link, false, true, span, func(closed []*bool) {
		if len(closed) > 1 {
			in.network.Close(link)
		} else {
			in.network.Reopen(link, ids)
		}
	})
}

// Pause pauses a host. If it has crashed too, it restarts only when both faults have ended.
func (in *Injector) Pause(h *Host, restart func(), span time.Duration) {
	in.stop(h, paused, restart, span)
}

// Crash crashes a host without telling its neighbours, and calls restart after the span.
func (in *Injector) Crash(h *Host, restart func(), span time.Duration) {
	in.stop(h, crashed, restart, span)
}

func (in *Injector) stop(h *Host, state hostState, restart func(), span time.Duration) {
	in.states.lay(in.network, h, running, state, span, func(states []*hostState) {
		switch {
		case slices.ContainsFunc(states, func(s *hostState) bool { return *s == crashed }):
			in.network.Crash(h)
		case len(states) > 1:
			in.network.Pause(h)
		case h.state == crashed:
			restart()
		default:
			in.network.Resume(h)
		}
	})
}

// Reroute sends all that a router has routes for over one link, even if that makes a loop.
func (in *Injector) Reroute(r *Router, via *Port, span time.Duration) {
	detour := slices.CompactFunc(r.Routes(), func(a, b Route) bool { return a.Prefix.Equal(b.Prefix) })
	for i := range detour {
		detour[i].Via = via
	}
	in.routes.lay(in.network, r, r.Routes(), detour, span, func(routes []*[]Route) { r.SetRoutes(*routes[len(routes)-1]) })
}

// Drift makes a clock of a host's run at a rate, and at the true rate after the span.
func (in *Injector) Drift(h *Host, c *Clock, rate float64, span time.Duration) {
	n := in.network
	in.drifted.lay(n, h, 1, rate, span, func(rates []*float64) {
		c.set(n.now, c.Read(n.now), *rates[len(rates)-1])
		n.rearm(h)
	})
}
