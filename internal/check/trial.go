package check

import (
	"fmt"
	"time"

	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/rig"
	"github.com/freshet-ndn/freshet/internal/sim"
)

const (
	trialStream = 0x747269616c
	// maxEvents is hundreds of times what a trial takes. Past it, something is spinning or packets are breeding.
	maxEvents = 20_000_000
	// Once the faults have healed and the last operation has begun, all must end
	// within graceTerms leases and graceTime, which outlasts a pending Interest.
	graceTerms = 10
	graceTime  = 3 * ndn.DefaultLifetime
)

// trial is one seed's network, workload and faults, and the history that they make.
type trial struct {
	*rig.Rig
	dice
	fixed    *Fixed
	seed     uint64
	injector *sim.Injector

	origin             *rig.Origin
	routers            []*rig.Router
	clients            []*rig.Client
	links, clientLinks []link
	// mobility has no scheme unless the origin moves.
	mobility mobility.Config

	// roundTrip is about that from a client to the origin and back, at its longest.
	// term is the first lease, unless that is too short a unit for the network.
	roundTrip, lease, term time.Duration
	// healed is when the last fault ends, and lastBegun when the last planned operation begins.
	healed, lastBegun time.Duration

	objects []*object
	// open counts the operations that have neither ended nor failed.
	open int
	// refused counts the writes that found the origin down.
	refused int64
	// breakdown says why the trial could not be played to its end, if it could not.
	breakdown string
	// faults is kept only if tracing.
	faults  []faultNote
	tracing bool
}

func newTrial(fixed *Fixed, seed uint64) *trial {
	t := &trial{Rig: rig.New(seed), dice: newDice(seed, trialStream), fixed: fixed, seed: seed}
	t.injector = sim.NewInjector(t.Network)
	for i := range t.count(1, 4) {
		label := string(rune('a' + i))
		t.objects = append(t.objects, &object{label: label, name: rig.Name(label), newestSeen: rig.InitialVersion})
	}
	return t
}

// play runs the trial until every operation has ended, or should have.
func (t *trial) play() {
	defer func() {
		if cause := recover(); cause != nil {
			t.breakdown = fmt.Sprint("panic: ", cause)
		}
	}()
	t.build()
	t.plan()
	limit := t.lastBegun + graceTerms*t.term + graceTime
	for events := 0; (t.open > 0 || t.Now() <= t.lastBegun) && t.Step(limit); events++ {
		if events == maxEvents {
			t.breakdown = fmt.Sprintf("the network is still busy after %d events", maxEvents)
			return
		}
	}
}

// plan schedules a stormy spell and then a calm one. Faults strike around
// writes, because a race needs both.
func (t *trial) plan() {
	stormy := t.times(t.term, 2, 8)
	kinds := make([]fault, t.count(1, 5))
	for i := range kinds {
		kinds[i] = pick(t.dice, faults...)
	}
	if t.moves() {
		kinds = append(kinds, (*trial).move, (*trial).move)
	}
	for range t.count(3, 12) {
		at := t.term/2 + t.times(stormy, 0, 1)
		o := pick(t.dice, t.objects...)
		t.planReads(o, t.count(1, 5), max(0, at-t.times(t.roundTrip, 1, 6)), 2*t.roundTrip)
		for range pick(t.dice, 0, 1, 1, 1, 2, 3) {
			t.planFault(pick(t.dice, kinds...), at+pick(t.dice, 0, t.drawSpan()))
		}
		for range pick(t.dice, 1, 1, 2, 3) {
			t.planWrite(o, at+t.drawSpan())
		}
	}
	if t.chance(0.2) {
		t.planWeather(stormy + t.term)
	}
	calm := max(t.healed, t.lastBegun) + 1
	for _, o := range t.objects {
		t.planReads(o, t.count(10, 40), 0, calm+t.term)
		t.planWrite(o, calm+t.times(t.term, 0, 1))
	}
}

// drawSpan is a time on one of the scales that races have: a packet's flight, a part of a lease, or all of one.
func (t *trial) drawSpan() time.Duration {
	switch t.IntN(8) {
	case 0, 1, 2:
		return t.times(t.roundTrip, 0, 2)
	case 3, 4:
		return t.times(t.term, 0, 1)
	case 5:
		return t.times(t.term, 0.97, 1.03)
	case 6:
		return t.times(t.term, 1, 2)
	default:
		return t.magnitude(t.roundTrip, 1.0/16, float64(t.term/t.roundTrip))
	}
}
