// Package sim is a deterministic discrete-event simulator. It drives the same
// routers and origins as the daemon, packet by packet, over links with delay,
// bandwidth, queues and loss.
package sim

import (
	"cmp"
	"context"

	"github.com/freshet-ndn/freshet/internal/actors"
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// eventsPerPoll is how often a run reports progress and looks for cancellation.
const eventsPerPoll = 1 << 14

// Options are the settings of a run that do not change its result.
type Options struct {
	// Wire sends every packet through the real codec.
	Wire bool
	// Progress, if set, hears now and then how many requests have begun, warm-up included.
	Progress func(requestsDone int)
	// Details, if set, is filled in by a run that succeeds.
	Details *metrics.Details
	// Warmup, likewise, gets the verdict on the warm-up.
	Warmup *metrics.Warmup
}

// Check reports why a scenario cannot be run with these options, if it cannot.
func Check(s *scenario.Scenario, o Options) error {
	if o.Wire {
		return actors.CheckFitsPackets(s)
	}
	return nil
}

// Run simulates a scenario until its last read has ended.
func Run(ctx context.Context, s *scenario.Scenario, o Options) (metrics.Figures, error) {
	if err := Check(s, o); err != nil {
		return metrics.Figures{}, err
	}
	w, err := newWorld(s)
	if err != nil {
		return metrics.Figures{}, err
	}
	defer w.cast.Close()
	w.Wire = o.Wire
	if o.Details != nil {
		w.keepDetails()
	}
	w.shortcut()
	for consumers := w.cast.Consumers; !consumers.IsDone(); {
		for i := 0; i < eventsPerPoll && !consumers.IsDone(); i++ {
			w.Step(ndn.Never)
		}
		if o.Progress != nil {
			o.Progress(int(consumers.Begun()))
		}
		if err := cmp.Or(w.Err(), w.cast.Err(), ctx.Err()); err != nil {
			return metrics.Figures{}, err
		}
	}
	return w.finish(o), w.cast.Err()
}

func (w *world) finish(o Options) metrics.Figures {
	if w.air != nil {
		w.air.endOutages(func(*outage) bool { return true })
	}
	for _, r := range w.routers {
		w.cast.Tally.Routers = w.cast.Tally.Routers.Plus(r.counted())
	}
	figures := w.cast.Figures()
	if o.Details != nil {
		*o.Details = w.details(figures.DurationS)
	}
	if o.Warmup != nil {
		*o.Warmup = w.cast.Settling.Verdict(w.warmCopies, w.copies())
	}
	return figures
}
