package live

import (
	"slices"
	"sort"
	"time"

	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/radio"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// air holds the connections of the origins and consumers, and plays a scenario's
// moves by hanging up and dialling again. It is used inside the driver's loop.
type air struct {
	stage  *stage
	driver *daemon.Driver
	plans  []routerPlan
	link   daemon.Link
	// notice is how long before its link drops a producer hears of it.
	notice time.Duration

	nextMove  func() (radio.Move, bool)
	agenda    []event // soonest first
	producers []producer
	consumers []*daemon.Outgoing
	// drops holds the producers' handovers since warm-up.
	drops []drop
	// err is the first failure to dial.
	err error
}

type event struct {
	at time.Duration
	do func(now time.Duration, out *ndn.Outbox)
}

// producer is an origin's links, that of its point of attachment first.
type producer struct {
	*role
	links []*daemon.Outgoing
	// own holds the origin's number for each.
	own      []ndn.FaceID
	lastFace ndn.FaceID
	// leaving is set from when notice is due until it has been given.
	leaving bool
}

func newAir(s *scenario.Scenario, stage *stage, plans []routerPlan) *air {
	a := &air{
		stage: stage, plans: plans, link: radioLink(s), notice: s.MobilityConfig().Notice(), nextMove: s.Moves(),
		consumers: make([]*daemon.Outgoing, len(stage.cast.Consumers.Routers)),
	}
	for _, r := range stage.origins {
		a.producers = append(a.producers, producer{role: r})
	}
	return a
}

// plugIn dials everyone's first router.
func (a *air) plugIn() {
	for i := range a.producers {
		p := &a.producers[i]
		a.dialProducer(p, a.plans[p.origin.Router].originSocket(i), false)
	}
	for i, router := range a.stage.cast.Consumers.Routers {
		a.dialConsumer(i, router)
	}
}

// begin runs at the actors' zero.
func (a *air) begin(out *ndn.Outbox) {
	for _, p := range a.producers {
		p.act(out, func() { p.origin.Attach(0, p.own[0], out) })
	}
	a.play()
}

// settle lets the moves under way finish, and begins no other.
func (a *air) settle() { a.nextMove = func() (radio.Move, bool) { return radio.Move{}, false } }

// play schedules one move at a time, so that the agenda holds only those under way.
func (a *air) play() {
	m, ok := a.nextMove()
	if !ok {
		return
	}
	a.at(m.Down-a.notice, func(time.Duration, *ndn.Outbox) {
		if m.Producer && a.notice > 0 {
			a.at(max(m.Since, m.Down-a.notice), func(now time.Duration, out *ndn.Outbox) { a.warn(now, m, out) })
		}
		a.at(m.Down, func(time.Duration, *ndn.Outbox) { a.drop(m) })
		a.at(m.Up, func(time.Duration, *ndn.Outbox) { a.arrive(m) })
		a.play()
	})
}

func (a *air) at(when time.Duration, do func(time.Duration, *ndn.Outbox)) {
	i := sort.Search(len(a.agenda), func(i int) bool { return a.agenda[i].at > when })
	a.agenda = slices.Insert(a.agenda, i, event{when, do})
}

func (a *air) deadline() time.Duration {
	if len(a.agenda) == 0 {
		return ndn.Never
	}
	return max(0, a.agenda[0].at)
}

func (a *air) tick(now time.Duration, out *ndn.Outbox) {
	for a.deadline() <= now {
		due := a.agenda[0]
		a.agenda = a.agenda[1:]
		due.do(now, out)
	}
}

// warn gives a producer links to all the routers in reach.
func (a *air) warn(now time.Duration, m radio.Move, out *ndn.Outbox) {
	p := &a.producers[m.Index]
	for _, router := range m.Reach[1:] {
		a.dialProducer(p, a.plans[router].radioSocket(), false)
	}
	p.leaving = true
	p.giveNotice(now, out)
}

// giveNotice tells the origin that it is leaving, if it is, once all its links are up.
func (p *producer) giveNotice(now time.Duration, out *ndn.Outbox) {
	if p.leaving && len(p.faces) == len(p.own) {
		p.leaving = false
		p.act(out, func() { p.origin.Leaving(now, p.own, out) })
	}
}

func (a *air) drop(m radio.Move) {
	cast := a.stage.cast
	if cast.IsCounting() {
		cast.Tally.Handover(m.Producer)
	}
	if !m.Producer {
		hangUp(a.consumers[m.Index])
		return
	}
	if cast.IsCounting() {
		a.drops = append(a.drops, drop{time.Now().UnixNano(), m.Index})
	}
	p := &a.producers[m.Index]
	hangUp(p.links...)
	p.links, p.own, p.leaving = nil, nil, false
}

func hangUp(links ...*daemon.Outgoing) {
	for _, link := range links {
		if link != nil { // else it could not be dialled
			link.HangUp()
		}
	}
}

func (a *air) arrive(m radio.Move) {
	if a.stage.cast.Arrived(m); m.Producer {
		a.dialProducer(&a.producers[m.Index], a.plans[m.To].radioSocket(), true)
	} else {
		a.dialConsumer(m.Index, m.To)
	}
}

func (a *air) dialProducer(p *producer, uri string, attach bool) {
	p.lastFace++
	own := p.lastFace
	link := a.dial(uri, p.role, own, func(now time.Duration, out *ndn.Outbox) {
		if attach {
			p.act(out, func() { p.origin.Attach(now, own, out) })
		}
		p.giveNotice(now, out)
	})
	p.links, p.own = append(p.links, link), append(p.own, own)
}

func (a *air) dialConsumer(i, router int) {
	r, own := a.stage.consumers, ndn.FaceID(i+1)
	a.consumers[i] = a.dial(a.plans[router].consumerSocket(), r, own, func(_ time.Duration, out *ndn.Outbox) {
		r.act(out, func() { a.stage.cast.Consumers.Reexpress(own, out) })
	})
}

// dial makes a connection one of a role's faces, and then calls up with the actors' time.
func (a *air) dial(uri string, r *role, own ndn.FaceID, up func(time.Duration, *ndn.Outbox)) *daemon.Outgoing {
	link, err := a.driver.Dial(daemon.Endpoint{URI: uri, Link: a.link}, func(now time.Duration, face ndn.FaceID, out *ndn.Outbox) {
		now = max(0, now-a.stage.start)
		a.stage.seat(now, face, seat{r, own}, out)
		up(now, out)
	})
	if a.err == nil {
		a.err = err
	}
	return link
}
