package sim

import (
	"iter"
	"slices"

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
	// routers is in node order. They are the network's first hosts.
	routers []*Router
	// links holds each link's end at its A.
	links     []*Port
	origins   []*placedOrigin
	consumers *Host
	injector  *Injector
	// air is nil without mobility.
	air *air

	// warmCopies is how many copies the caches held when counting began.
	warmCopies int
}

// placedOrigin is an origin and its host. The host keeps true time, for the
// writer and the judge; the clock that may drift is the core's alone.
type placedOrigin struct {
	*actors.Origin
	host  *Host
	clock Clock
	// radioLinks holds its end of each, that of its point of attachment first.
	radioLinks []*Port
}

func newWorld(s *scenario.Scenario) (*world, error) {
	preferHugePages(len(s.Graph.Nodes))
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
	w.addOrigins()
	w.installRoutes()
	w.consumers = w.Add("consumers", cast.Consumers)
	if s.Mobility == nil {
		w.plugIn()
	} else {
		w.air = newAir(w)
	}
	w.injector = NewInjector(w.Network)
	w.scheduleFaults()
	return w, w.Err()
}

func (w *world) addRouters() error {
	graph, strategy := w.scenario.Graph, router.BestRoute
	if w.scenario.Forwarding == scenario.Multicast {
		strategy = router.Multicast
	}
	configs, err := actors.RouterConfigs(w.scenario)
	if err != nil {
		return err
	}
	for node, config := range configs {
		r, err := w.AddRouter(graph.Nodes[node].Name, config, strategy)
		if err != nil {
			return err
		}
		w.routers = append(w.routers, r)
	}
	for _, l := range graph.Links {
		link := Link{Delay: l.Delay, Bandwidth: l.Bandwidth, Queue: l.Queue, Loss: l.Loss}
		w.links = append(w.links, w.Connect(w.routers[l.A].Host, w.routers[l.B].Host, link))
	}
	w.planRoutes(actors.RingRoutes(graph, configs))
	return nil
}

func (w *world) addOrigins() {
	for _, r := range w.routers {
		// A link leads towards an origin from one of its ends at most.
		r.routes = slices.Grow(r.routes, len(w.cast.Origins)*((len(r.Host.Ports)+1)/2))
	}
	routing := w.scenario.Graph.NewRouting()
	for _, o := range w.cast.Origins {
		w.origins = append(w.origins, &placedOrigin{Origin: o, host: w.Add(o.Prefix.String(), o)})
		w.planRoutes(actors.RoutesTo(routing, o.Router, o.Prefix))
	}
}

// installRoutes goes a router at a time, so that its tables stay in the processor's cache.
func (w *world) installRoutes() {
	for _, r := range w.routers {
		for _, route := range r.routes {
			r.install(route)
		}
	}
}

// plugIn joins the origins and consumers to their routers for good.
func (w *world) plugIn() {
	for _, o := range w.origins {
		home := w.routers[o.Router]
		home.Route(Route{Prefix: o.Prefix, Via: w.Connect(home.Host, o.host, Link{})})
	}
	for _, node := range w.cast.Consumers.Routers {
		w.Connect(w.consumers, w.routers[node].Host, Link{})
	}
}

// planRoutes gives routers routes that they have yet to install.
func (w *world) planRoutes(routes iter.Seq[actors.Route]) {
	for route := range routes {
		r := w.routers[route.Node]
		r.routes = append(r.routes, Route{route.Prefix, w.portOn(route.Link, route.Node), route.Cost})
	}
}

func (w *world) portOn(link, node int) *Port {
	if w.scenario.Graph.Links[link].A == node {
		return w.links[link]
	}
	return w.links[link].Peer
}

func (w *world) startCounting() {
	w.warmCopies = w.copies()
	for _, r := range w.routers {
		r.warmup = r.total()
	}
	if w.cast.Timeline != nil {
		w.forgetWarmup()
	}
	w.tally = &w.cast.Tally
}

// copies is how many all caches hold.
func (w *world) copies() (copies int) {
	for _, r := range w.routers {
		copies += r.Counters().Cached
	}
	return copies
}
