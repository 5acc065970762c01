package sim

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

func TestClockConvertsDeadlinesExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		span := func(label string) time.Duration { return time.Duration(rapid.Int64Range(1, 1<<60).Draw(t, label)) }
		var c Clock
		c.set(span("since"), span("reading"), rapid.Float64Range(0.5, 2).Draw(t, "rate"))
		deadline := c.reading + span("wait")
		if at := c.When(deadline); c.Read(at) < deadline || c.Read(at-1) >= deadline {
			t.Fatalf("%d is not the first time that %+v shows %d", at, c, deadline)
		}
	})
}

// diarist is a node that notes what happens to it, and has one timer.
type diarist struct {
	entries []string
	alarm   time.Duration
}

func (d *diarist) note(now time.Duration, what ...any) {
	d.entries = append(d.entries, fmt.Sprint(now, " ", fmt.Sprint(what...)))
}

func (d *diarist) Receive(now time.Duration, face ndn.FaceID, _ *ndn.Packet, _ *ndn.Outbox) {
	d.note(now, "packet ", face)
}

func (d *diarist) Tick(now time.Duration, _ *ndn.Outbox) {
	d.note(now, "tick")
	d.alarm = ndn.Never
}

func (d *diarist) Deadline() time.Duration { return d.alarm }

func (d *diarist) FaceUp(now time.Duration, face ndn.FaceID, _ bool, _ *ndn.Outbox) {
	d.note(now, "up ", face)
}

func (d *diarist) FaceDown(now time.Duration, face ndn.FaceID, _ *ndn.Outbox) {
	d.note(now, "down ", face)
}

// In each case a packet is sent at 1 s, and another at 5 s, to a node whose timer is set for 2 s.
func TestWhatANodeSeesOfFaults(t *testing.T) {
	const s = time.Second
	for name, c := range map[string]struct {
		strike func(in *Injector, link *Port, restart func())
		want   []string
	}{
		"pause": {
			func(in *Injector, link *Port, restart func()) { in.Pause(link.Peer.Host, restart, 3*s) },
			[]string{"3s packet 1", "3s tick", "5s packet 1"},
		},
		"crash within a pause": {
			func(in *Injector, link *Port, restart func()) {
				in.Pause(link.Peer.Host, restart, 4*s)
				in.Crash(link.Peer.Host, restart, 3*s)
			},
			[]string{"4s up 1", "4s tick", "5s packet 1"},
		},
		"closed from both ends": {
			func(in *Injector, link *Port, _ func()) {
				in.Close(link, NewIDs, s/2)
				in.Close(link.Peer, NewIDs, 3*s)
			},
			[]string{"0s down 1", "2s tick", "3s up 2", "5s packet 2"},
		},
		"face reused": {
			func(in *Injector, link *Port, _ func()) { in.Close(link, SameIDs, 3*s) },
			[]string{"0s down 1", "2s tick", "3s up 1", "5s packet 1"},
		},
		"duplication outlasts a cut": {
			func(in *Injector, link *Port, _ func()) {
				in.Impair(link, Link{Cut: true}, 3*s)
				in.Impair(link, Link{Duplication: 1}, 6*s)
			},
			[]string{"2s tick", "5s packet 1", "5s packet 1"},
		},
		"other way cut": {
			func(in *Injector, link *Port, _ func()) { in.Impair(link.Peer, Link{Cut: true}, 6*s) },
			[]string{"1s packet 1", "2s tick", "5s packet 1"},
		},
		"drift": {
			func(in *Injector, link *Port, _ func()) { in.Drift(link.Peer.Host, &link.Peer.Host.clock, 1.25, 4*s) },
			[]string{"1.25s packet 1", "2s tick", "6s packet 1"},
		},
	} {
		pool := new(ndn.Pool)
		n, receiver := NewNetwork(1, pool), &diarist{alarm: 2 * s}
		link := n.Connect(n.Add("a", &diarist{alarm: ndn.Never}), n.Add("b", receiver), Link{})
		receiver.entries = nil
		c.strike(NewInjector(n), link, func() { n.Restart(link.Peer.Host, receiver) })
		for _, at := range []time.Duration{s, 5 * s} {
			n.At(at, func() {
				n.Do(link.Host, func(_ time.Duration, out *ndn.Outbox) { out.Add(link.Face, pool.NewSignal(nil)) })
			})
		}
		if n.RunFor(10 * s); !slices.Equal(receiver.entries, c.want) {
			t.Errorf("%s: got %q, want %q", name, receiver.entries, c.want)
		}
	}
}

// The counted reads span 200 s, of which a fault takes 50.
func TestScriptedFaultsStrikeWhereAndWhenTheySay(t *testing.T) {
	for fault, failed := range map[string]float64{
		"partition, where: [b, z]": 0.25, "partition, where: [a, c]": 0, "one-way, where: b": 0.25,
		"disconnect, where: [a, b]": 0.25, "loss, where: [a, b], probability: 0.5": 0.25 * 0.75,
		"reroute, where: [b, z]": 0.25, "crash, where: b": 0.25, "crash, where: c": 0, "pause, where: b": 0.245,
		"origin-crash, where: a": 0.25, "origin-pause, where: a": 0.245,
		"reordering, where: [a, b], jitter: 1s": 0.25 * 0.5, "duplication, where: b": 0,
	} {
		got := run(t, onEdges(t, "a b\nb z\na c\n", "consumers.retries=0", "faults.script=[{at: 50s, for: 50s, kind: "+fault+"}]"))
		near(t, "failed share under "+fault, float64(got.FailedReads)/float64(got.Requests), failed, 0.015)
	}
}

func TestOnlyStrictStaysFreshUnderRandomFaults(t *testing.T) {
	for _, kinds := range append(scenario.FaultKinds(), "all") {
		t.Run(kinds, func(t *testing.T) {
			t.Parallel()
			sets := []string{
				"warmup=0", "requests=20000", "catalog.objects=300", "updates.mean=3s", "origins=[Seattle, Atlanta]",
				"faults={rate: 0.3, kinds: " + kinds + "}",
			}
			s := load(t, "abilene", append(sets, "consistency.scheme=strict")...)
			got := run(t, s)
			if got.StaleReads != 0 || got.HitRatio < 0.3 || got.FailedReads > got.Requests/10 || got != run(t, s) {
				t.Errorf("strict is stale, slow or not repeatable: %+v", got)
			}
			if kinds != scenario.OriginCrash && kinds != scenario.Partition {
				return
			}
			if got := run(t, load(t, "abilene", append(sets, "consistency.scheme=pior")...)); got.StaleReads < 100 {
				t.Errorf("pior has only %d stale reads", got.StaleReads)
			}
		})
	}
}

// The judge keeps true time, so it sees what a clock outside the guarantee does.
func TestDriftPastTheBoundMakesStrictStale(t *testing.T) {
	for speed, stale := range map[string]bool{"1.01": false, "2": true} {
		got := run(t, load(t, "abilene", "consistency.scheme=strict", "warmup=0", "requests=20000", "catalog.objects=20", "updates.mean=2s",
			"faults={rate: 1, duration: 3s, kinds: partition, script: [{at: 0s, kind: origin-drift, where: Seattle, speed: "+speed+"}]}"))
		if got.StaleReads > 0 != stale {
			t.Errorf("%d stale reads with the origin's clock at %s", got.StaleReads, speed)
		}
	}
}
