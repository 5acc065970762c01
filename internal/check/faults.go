package check

import (
	"fmt"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/rig"
	"github.com/freshet-ndn/freshet/internal/sim"
)

// A fault strikes somewhere now, and heals after the span.
type fault func(t *trial, span time.Duration)

// faults lists the commonest causes of races twice.
var faults = []fault{
	(*trial).partition, (*trial).partition, (*trial).cutOneWay, (*trial).impair, (*trial).impair,
	(*trial).intercept, (*trial).intercept, (*trial).closeLink, (*trial).reroute, (*trial).pause,
	(*trial).crashRouter, (*trial).crashOrigin, (*trial).isolateAndRestart,
}

type faultNote struct {
	from, until time.Duration
	what        string
}

func (t *trial) note(span time.Duration, format string, args ...any) {
	if t.tracing {
		t.faults = append(t.faults, faultNote{t.Now(), t.Now() + span, fmt.Sprintf(format, args...)})
	}
}

func (t *trial) planFault(strike fault, at time.Duration) {
	span := t.drawSpan() + pick(t.dice, 0, 0, t.term)
	t.healed = max(t.healed, at+span)
	t.At(at, func() { strike(t, span) })
}

// planWeather makes every link a little unreliable from the start.
func (t *trial) planWeather(span time.Duration) {
	t.healed = max(t.healed, span)
	harm := sim.Link{Loss: 0.1 * t.Float64(), Duplication: 0.1 * t.Float64(), Jitter: t.times(t.roundTrip, 0, 0.5)}
	t.note(span, "on every link, %s", describeHarm(harm))
	for _, links := range [][]link{t.links, t.clientLinks} {
		for _, l := range links {
			t.injector.Impair(t.Port(l.down, l.up), harm, span)
			t.injector.Impair(t.Port(l.up, l.down), harm, span)
		}
	}
}

func describeHarm(harm sim.Link) string {
	return fmt.Sprintf("loss %.2f, duplication %.2f, jitter %v", harm.Loss, harm.Duplication, harm.Jitter)
}

// drawDirection picks a link, now and then a client's, and one of its directions.
func (t *trial) drawDirection() (from, to rig.Member, port *sim.Port) {
	l := pick(t.dice, t.links...)
	if t.chance(0.1) {
		l = pick(t.dice, t.clientLinks...)
	}
	if from, to = l.down, l.up; t.chance(0.5) {
		from, to = to, from
	}
	return from, to, t.Port(from, to)
}

func (t *trial) partition(span time.Duration) {
	_, _, p := t.drawDirection()
	t.note(span, "%s and %s are partitioned", p.Host.Name, p.Peer.Host.Name)
	t.injector.Impair(p, sim.Link{Cut: true}, span)
	t.injector.Impair(p.Peer, sim.Link{Cut: true}, span)
}

func (t *trial) cutOneWay(span time.Duration) {
	_, _, p := t.drawDirection()
	t.note(span, "%s → %s is cut", p.Host.Name, p.Peer.Host.Name)
	t.injector.Impair(p, sim.Link{Cut: true}, span)
}

func (t *trial) impair(span time.Duration) {
	_, _, p := t.drawDirection()
	harm := sim.Link{Loss: pick(t.dice, 0, 0, 0.2, 0.6), Duplication: pick(t.dice, 0, 0.3, 1), Jitter: min(t.drawSpan(), span)}
	t.note(span, "on %s → %s, %s", p.Host.Name, p.Peer.Host.Name, describeHarm(harm))
	t.injector.Impair(p, harm, span)
}

// intercept loses, delays or replays some sorts of packet and spares the rest,
// which chance alone seldom does: every acknowledgement, say, but no renewal.
func (t *trial) intercept(span time.Duration) {
	from, to, p := t.drawDirection()
	sorts := t.Uint64() & pick(t.dice, t.Uint64(), ^uint64(0))
	match := func(p *ndn.Packet) bool { return sorts>>((4*uint(p.Op)+uint(p.Kind))%64)&1 == 1 }
	fate, catch := pick(t.dice, "lost", "delayed", "replayed"), t.Catch
	if fate == "replayed" {
		catch = t.Record
	}
	t.note(span, "on %s → %s, some sorts of packet are %s", p.Host.Name, p.Peer.Host.Name, fate)
	trap := catch(from, to, match)
	t.After(pick(t.dice, span, t.times(span, 0, 1)), trap.Stop)
	if fate != "lost" {
		t.After(span, trap.Deliver)
	}
}

func (t *trial) drawFaceIDs() sim.FaceIDs { return pick(t.dice, sim.NewIDs, sim.SameIDs) }

func (t *trial) closeLink(span time.Duration) {
	_, _, p := t.drawDirection()
	t.note(span, "the link between %s and %s is closed", p.Host.Name, p.Peer.Host.Name)
	t.injector.Close(p, t.drawFaceIDs(), span)
}

// reroute may point two neighbours at each other, or close a longer loop.
func (t *trial) reroute(span time.Duration) {
	for range t.count(1, 3) {
		from, to, p := t.drawDirection()
		r, isRouter := from.(*rig.Router)
		if _, toClient := to.(*rig.Client); isRouter && !toClient {
			t.note(span, "%s routes through %s", p.Host.Name, p.Peer.Host.Name)
			t.injector.Reroute(r.Router, p, span)
		}
	}
}

func (t *trial) pause(span time.Duration) {
	r := pick(t.dice, t.routers...)
	host, restart := r.Host, t.restarter(r)
	if t.chance(0.3) {
		host, restart = t.origin.Host, t.restartOrigin
	}
	t.note(span, "%s is paused", host.Name)
	t.injector.Pause(host, restart, span)
}

func (t *trial) crashRouter(span time.Duration) {
	r := pick(t.dice, t.routers...)
	t.crash(r.Host, t.restarter(r), t.downtime(span))
}

func (t *trial) crashOrigin(span time.Duration) {
	if o := pick(t.dice, t.objects...); t.chance(0.3) && !t.origin.Host.IsCrashed() {
		t.open++
		o.writes = append(o.writes, &write{Write: t.origin.Store(o.label)})
	}
	t.interruptWrites()
	t.crash(t.origin.Host, t.restartOrigin, t.downtime(span))
}

// isolateAndRestart leaves holders with leases from a life that has ended, and no way to hear of it.
func (t *trial) isolateAndRestart(span time.Duration) {
	t.partition(span)
	pick(t.dice, t.crashOrigin, t.crashRouter)(min(span, t.roundTrip))
}

// downtime is mostly short, so that leases from before the crash still run after it.
func (t *trial) downtime(span time.Duration) time.Duration {
	return pick(t.dice, span, min(span, t.times(t.roundTrip, 0, 2)))
}

// crash is silent, as over UDP, or closes the host's faces, as over TCP.
func (t *trial) crash(h *sim.Host, restart func(), span time.Duration) {
	t.injector.Crash(h, restart, span)
	if t.chance(0.5) {
		t.note(span, "%s has crashed", h.Name)
		return
	}
	t.note(span, "%s has crashed, and its links are closed", h.Name)
	ids := t.drawFaceIDs()
	for _, p := range h.Ports {
		t.injector.Close(p, ids, span)
	}
}

// restarter gives a router a new clock with its new life, as a reboot would.
func (t *trial) restarter(r *rig.Router) func() {
	return func() {
		t.setClock(r.Host)
		r.Restart()
	}
}

func (t *trial) restartOrigin() {
	lease := or(t.fixed, "consistency.lease", t.lease, validLease(pick(t.dice, t.lease, t.lease, t.lease/4, 2*t.lease)))
	t.note(0, "the origin restarts with a lease of %v", lease)
	t.setClock(t.origin.Host)
	t.origin.RestartWithLease(lease)
}
