package sim

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

const faultStream = 0x6661756c74

// scheduleFaults plans a scenario's scripted faults, and the first of its random ones.
func (w *world) scheduleFaults() {
	faults := &w.scenario.Faults
	for _, f := range faults.Script {
		w.At(f.At, func() { w.strike(f) })
	}
	if faults.Rate > 0 {
		w.scheduleRandomFault(rand.New(rand.NewPCG(w.scenario.Seed, faultStream)))
	}
}

func (w *world) scheduleRandomFault(random *rand.Rand) {
	faults := &w.scenario.Faults
	exponential := func(seconds float64) time.Duration {
		return max(1, time.Duration(min(random.ExpFloat64()*seconds*float64(time.Second), float64(ndn.Never/2))))
	}
	w.After(exponential(1/faults.Rate), func() {
		f := scenario.NewFault(faults.Kinds[random.IntN(len(faults.Kinds))])
		f.For = exponential(faults.Duration.Seconds())
		if f.Where = w.randomPlace(f.Target(), random); f.Where != nil {
			w.strike(f)
		}
		w.scheduleRandomFault(random)
	})
}

// randomPlace returns nil if the network has no such target.
func (w *world) randomPlace(target scenario.Target, random *rand.Rand) []int {
	switch links := w.scenario.Graph.Links; {
	case target == scenario.Router:
		return []int{random.IntN(len(w.routers))}
	case target == scenario.Origin:
		return []int{w.origins[random.IntN(len(w.origins))].Router}
	case len(links) == 0:
		return nil
	default:
		l := links[random.IntN(len(links))]
		if random.IntN(2) == 0 {
			return []int{l.A, l.B}
		}
		return []int{l.B, l.A}
	}
}

func (w *world) strike(f scenario.Fault) {
	span, r := cmp.Or(f.For, ndn.Never), w.routers[f.Where[0]]
	switch f.Kind {
	case scenario.Reroute:
		w.injector.Reroute(r, r.Host.PortTo(w.routers[f.Where[1]].Host), span)
	case scenario.Pause:
		w.injector.Pause(r.Host, r.Restart, span)
	case scenario.Crash:
		w.injector.Crash(r.Host, r.Restart, span)
		r.gauge()
	case scenario.Drift:
		w.injector.Drift(r.Host, &r.Host.clock, f.Speed, span)
	case scenario.OriginPause, scenario.OriginCrash, scenario.OriginDrift:
		w.strikeOrigin(f, w.origins[slices.Index(w.scenario.OriginNodes, f.Where[0])], span)
	default:
		for _, link := range r.Host.Ports {
			if peer := link.Peer.Host; peer.router != nil && (len(f.Where) == 1 || peer == w.routers[f.Where[1]].Host) {
				w.strikeLink(f, link, span)
			}
		}
	}
}

func (w *world) strikeOrigin(f scenario.Fault, o *placedOrigin, span time.Duration) {
	restart := func() {
		w.fail(o.Restart(w.now))
		w.Restart(o.host, o.Origin)
		if len(o.radioLinks) > 0 {
			w.air.attach(o)
		}
	}
	switch f.Kind {
	case scenario.OriginPause:
		w.injector.Pause(o.host, restart, span)
	case scenario.OriginCrash:
		w.injector.Crash(o.host, restart, span)
	case scenario.OriginDrift:
		o.Clock = &o.clock
		w.injector.Drift(o.host, &o.clock, f.Speed, span)
	}
}

func (w *world) strikeLink(f scenario.Fault, link *Port, span time.Duration) {
	var harm Link
	switch f.Kind {
	case scenario.Disconnect:
		w.injector.Close(link, NewIDs, span)
		return
	case scenario.Loss:
		harm.Loss = f.Probability
	case scenario.Duplication:
		harm.Duplication = f.Probability
	case scenario.Reordering:
		harm.Jitter = f.Jitter
	case scenario.Partition, scenario.OneWay:
		harm.Cut = true
	}
	w.injector.Impair(link, harm, span)
	if f.Kind != scenario.OneWay {
		w.injector.Impair(link.Peer, harm, span)
	}
}
