package check

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/rig"
)

// drawMobility lets the origin move in some trials, and times its scheme to them.
func (t *trial) drawMobility() mobility.Config {
	scheme := ""
	if t.fixed.states("mobility.scheme") {
		scheme = t.fixed.Mobility.Scheme
	} else if t.chance(0.3) {
		scheme = pick(t.dice, mobility.Names()...)
	}
	timer := func(unit time.Duration, low, high float64) time.Duration {
		return min(max(t.times(unit, low, high), mobility.MinTimer), mobility.MaxTimer/8)
	}
	return mobility.Config{
		Scheme:     scheme,
		Retransmit: timer(t.roundTrip, 0.5, 2), Refresh: timer(t.term, 1, 2), Hold: timer(t.term, 0, 1),
		Convergence: timer(t.roundTrip, 0, 2), Tau: timer(t.roundTrip, 0.5, 1), Window: timer(t.roundTrip, 0, 2),
	}
}

func (t *trial) moves() bool { return t.mobility.Scheme != "" }

func (t *trial) producer() mobility.ProducerConfig {
	labels := make([]string, len(t.objects))
	for i, o := range t.objects {
		labels[i] = o.label
	}
	return rig.Moving(t.mobility, labels...)
}

// move takes the origin to any router, with or without notice. The old link closes first, or stays open.
func (t *trial) move(span time.Duration) {
	to := pick(t.dice, t.routers...)
	notice, closes := min(pick(t.dice, 0, t.mobility.Notice()), span), t.chance(0.8)
	gap := min(pick(t.dice, 0, t.times(t.roundTrip, 0, 2), span), span-notice)
	t.note(notice+gap, "the origin moves to %s by %s", to.Host.Name, t.mobility.Scheme)
	if notice > 0 {
		t.origin.Leave(to, pick(t.dice, t.routers...))
	}
	t.After(notice, func() {
		if closes {
			t.origin.Detach()
		}
		t.After(gap, func() { t.origin.AttachTo(to) })
	})
}
