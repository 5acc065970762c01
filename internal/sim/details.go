package sim

import (
	"github.com/freshet-ndn/freshet/internal/metrics"
)

// pendingGauge follows the size of a router's PIT.
type pendingGauge struct {
	timeline   *metrics.Timeline
	size, peak int
}

// keepDetails has the run count what only its details need.
func (w *world) keepDetails() {
	w.cast.KeepDetails(w.scenario)
	for _, r := range w.routers {
		r.pending = &pendingGauge{timeline: w.cast.Timeline}
	}
	for _, link := range w.links {
		link.load, link.Peer.load = new(metrics.Load), new(metrics.Load)
	}
}

// gauge follows anything that may have changed the PIT.
func (r *Router) gauge() {
	if r.pending != nil {
		r.pending.read(r)
	}
}

func (g *pendingGauge) read(r *Router) {
	size := 0
	if !r.Host.IsCrashed() {
		size = r.Counters().Pending
	}
	g.timeline.AddPending(size - g.size)
	g.size, g.peak = size, max(g.peak, size)
}

// forgetWarmup drops what the details have counted so far, but for the timeline.
func (w *world) forgetWarmup() {
	for _, r := range w.routers {
		r.pending.peak = r.pending.size
	}
	for _, link := range w.links {
		*link.load, *link.Peer.load = metrics.Load{}, metrics.Load{}
	}
}

func (w *world) details(seconds float64) metrics.Details {
	var routers []metrics.RouterRow
	for _, r := range w.routers {
		routers = append(routers, metrics.RouterRow{Name: r.Host.Name, RouterCounts: r.counted(), PendingMax: r.pending.peak})
	}
	var links []metrics.LinkRow
	for _, link := range w.links {
		for _, p := range [...]*Port{link, link.Peer} {
			links = append(links, metrics.LinkRow{From: p.Host.Name, To: p.Peer.Host.Name, Load: *p.load})
		}
	}
	return metrics.Details{
		Routers: metrics.RouterTable(routers, seconds), Links: metrics.LinkTable(links, seconds),
		Ranks: w.cast.Ranks.Table(), Timeline: w.cast.Timeline.Table(),
	}
}
