package sim

import (
	"github.com/freshet-ndn/freshet/internal/actors"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// world is a scenario laid out as a network.
type world struct {
	*Network
	scenario *scenario.Scenario
	cast     *actors.Cast
	// routers and routerHosts are in node order. They are the network's first hosts.
	routers     []*router.Router
	routerHosts []*Host
	// linkFaces holds each link's face at its A and at its B.
	linkFaces [][2]ndn.FaceID

	warmupLookups, warmupHits uint64
}

func newWorld(s *scenario.Scenario) (*world, error) {
	pool := new(ndn.Pool)
	cast, err := actors.NewCast(s, pool)
	if err != nil {
		return nil, err
	}
	w := &world{Network: NewNetwork(s.Seed, pool), scenario: s, cast: cast}
	cast.OnCount = w.startCounting
	if err := w.addRouters(); err != nil {
		return nil, err
	}
	for _, o := range cast.Origins {
		if err := w.addOrigin(o); err != nil {
			return nil, err
		}
	}
	consumers := w.Add("consumers", cast.Consumers)
	for _, node := range cast.Consumers.Routers {
		w.attach(consumers, node)
	}
	return w, nil
}

func (w *world) addRouters() error {
	graph := w.scenario.Graph
	for node, config := range actors.RouterConfigs(w.scenario) {
		r, err := router.New(config, w.pool)
		if err == nil && w.scenario.Forwarding == scenario.Multicast {
			err = r.SetStrategy(nil, router.Multicast)
		}
		if err != nil {
			return err
		}
		w.routers, w.routerHosts = append(w.routers, r), append(w.routerHosts, w.Add(graph.Nodes[node].Name, r))
	}
	for _, l := range graph.Links {
		onA, onB := w.Connect(w.routerHosts[l.A], w.routerHosts[l.B], Link{l.Delay, l.Bandwidth, l.Queue, l.Loss})
		w.routers[l.A].FaceUp(0, onA, false, &w.out)
		w.routers[l.B].FaceUp(0, onB, false, &w.out)
		w.linkFaces = append(w.linkFaces, [2]ndn.FaceID{onA, onB})
	}
	return nil
}

// attach joins an application to a router, and returns the router's face for it.
func (w *world) attach(application *Host, node int) ndn.FaceID {
	_, face := w.Connect(application, w.routerHosts[node], Link{})
	w.routers[node].FaceUp(0, face, true, &w.out)
	return face
}

func (w *world) addOrigin(o *actors.Origin) error {
	face := w.attach(w.Add(o.Prefix.String(), o), o.Router)
	if err := w.routers[o.Router].AddRoute(o.Prefix, face, 0); err != nil {
		return err
	}
	for node, hops := range w.scenario.Graph.RoutesTo(o.Router) {
		for rank, hop := range hops {
			if err := w.routers[node].AddRoute(o.Prefix, w.faceOn(hop.Link, node), uint64(rank)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *world) faceOn(link, node int) ndn.FaceID {
	if w.scenario.Graph.Links[link].A == node {
		return w.linkFaces[link][0]
	}
	return w.linkFaces[link][1]
}

func (w *world) startCounting() {
	w.warmupLookups, w.warmupHits = w.lookups()
	w.OnSend = func(from, to *Host, p *ndn.Packet) {
		if int(max(from.id, to.id)) <= len(w.routers) {
			w.cast.Tally.LinkCarried(p)
		}
	}
}

func (w *world) lookups() (lookups, hits uint64) {
	for _, r := range w.routers {
		counters := r.Counters()
		lookups, hits = lookups+counters.Lookups, hits+counters.Hits
	}
	return lookups, hits
}
