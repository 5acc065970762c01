package sim

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/radio"
)

// air holds the radio links of a scenario with mobility, and plays its moves.
type air struct {
	*world
	link     Link
	nextMove func() (radio.Move, bool)
	// notice is how long before its link drops a producer hears of it.
	notice time.Duration

	// component labels the routers, and outages holds the handovers that are being timed.
	component []int
	outages   []*outage
}

// newAir attaches the origins and consumers to their first routers.
func newAir(w *world) *air {
	s := w.scenario
	a := &air{world: w, link: Link{Delay: s.Mobility.Delay}, nextMove: s.Moves(), notice: s.MobilityConfig().Notice(), component: s.Graph.Components()}
	for _, r := range w.routers {
		r.onRoutes = func() { a.endOutages(a.isMended) }
	}
	for _, o := range w.origins {
		w.routers[o.Router].Route(Route{Prefix: o.Prefix, Via: a.dialProducer(o, o.Router).Peer})
		a.attach(o)
	}
	for i, router := range w.cast.Consumers.Routers {
		a.Dial(a.consumers, consumerFace(i), a.routers[router].Host, a.link)
	}
	a.play()
	return a
}

func consumerFace(i int) ndn.FaceID { return ndn.FaceID(i + 1) }

// play schedules one move at a time, so that the agenda holds only those under way.
func (a *air) play() {
	m, ok := a.nextMove()
	if !ok {
		return
	}
	a.At(m.Down-a.notice, func() {
		if m.Producer && a.notice > 0 {
			a.At(m.Since, func() { a.warn(m) })
		}
		a.At(m.Down, func() { a.drop(m) })
		a.At(m.Up, func() { a.arrive(m) })
		a.play()
	})
}

// warn gives a producer links to all the routers in reach, and tells it that it is about to leave.
func (a *air) warn(m radio.Move) {
	o := a.origins[m.Index]
	for _, router := range m.Reach[1:] {
		a.dialProducer(o, router)
	}
	var faces []ndn.FaceID
	for _, link := range o.radioLinks {
		faces = append(faces, link.Face)
	}
	a.Do(o.host, func(now time.Duration, out *ndn.Outbox) { o.Leaving(now, faces, out) })
}

func (a *air) dialProducer(o *placedOrigin, router int) *Port {
	link := a.Dial(o.host, 0, a.routers[router].Host, a.link)
	o.radioLinks = append(o.radioLinks, link)
	return link
}

func (a *air) drop(m radio.Move) {
	if a.cast.IsCounting() {
		a.cast.Tally.Handover(m.Producer)
	}
	if !m.Producer {
		a.Hangup(a.consumers.port(consumerFace(m.Index)))
		return
	}
	o := a.origins[m.Index]
	for _, link := range o.radioLinks {
		a.Hangup(link)
	}
	o.radioLinks = nil
	a.beginOutage(o)
}

func (a *air) arrive(m radio.Move) {
	a.cast.Arrived(m)
	if m.Producer {
		a.dialProducer(a.origins[m.Index], m.To)
		a.attach(a.origins[m.Index])
		return
	}
	face := consumerFace(m.Index)
	a.Dial(a.consumers, face, a.routers[m.To].Host, a.link)
	a.Do(a.consumers, func(_ time.Duration, out *ndn.Outbox) { a.cast.Consumers.Reexpress(face, out) })
}

func (a *air) attach(o *placedOrigin) {
	face := o.radioLinks[0].Face
	a.Do(o.host, func(now time.Duration, out *ndn.Outbox) { o.Attach(now, face, out) })
}

// outage is the time from a producer's losing its link until every router can reach it again.
type outage struct {
	producer *placedOrigin
	since    time.Duration
	// suspect is the router that last could not, and so the first to ask again.
	suspect int
}

func (a *air) beginOutage(o *placedOrigin) {
	a.endOutages(func(earlier *outage) bool { return earlier.producer == o })
	if a.cast.IsCounting() {
		a.outages = append(a.outages, &outage{producer: o, since: a.now})
	}
}

func (a *air) endOutages(isOver func(*outage) bool) {
	a.outages = slices.DeleteFunc(a.outages, func(o *outage) bool {
		over := isOver(o)
		if over {
			a.cast.Tally.Outage(a.now - o.since)
		}
		return over
	})
}

func (a *air) isMended(o *outage) bool {
	home := a.component[o.producer.Router]
	for range a.routers {
		if a.component[o.suspect] == home && !a.reaches(o.suspect, o.producer) {
			return false
		}
		o.suspect = (o.suspect + 1) % len(a.routers)
	}
	return true
}

// reaches follows preferred routes from a router, and reports whether they end at a producer.
func (a *air) reaches(router int, o *placedOrigin) bool {
	for range a.routers {
		r := a.routers[router]
		link := r.Host.port(r.PreferredFace(o.Prefix))
		if link == nil || link.Peer.Host.router == nil {
			return link != nil && link.Peer.Host == o.host
		}
		router = int(link.Peer.Host.id) - 1
	}
	return false
}
