package sim

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/actors"
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
)

// Router is a router core and its configuration, which outlives crashes and closed faces.
type Router struct {
	*router.Router
	Host *Host

	network  *Network
	config   router.Config
	strategy router.Strategy
	routes   []Route
	// earlier is what its former lives counted, and warmup what all had when counting began.
	earlier, warmup metrics.RouterCounts
	// pending is nil unless details are kept.
	pending *pendingGauge
	// onRoutes, if set, is called after anything that may have moved a route.
	onRoutes func()
}

// Route sends the Interests for a prefix over a link.
type Route struct {
	Prefix ndn.Name
	Via    *Port
	Cost   uint64
}

// AddRouter adds a router that uses one strategy for all names.
func (n *Network) AddRouter(name string, config router.Config, strategy router.Strategy) (*Router, error) {
	r := &Router{network: n, config: config, strategy: strategy}
	if err := r.newCore(); err != nil {
		return nil, err
	}
	r.Host = n.Add(name, r)
	return r, nil
}

func (r *Router) newCore() (err error) {
	if r.Router, err = router.New(r.config, r.network.pool); err != nil || r.strategy == router.BestRoute {
		return err
	}
	return r.SetStrategy(nil, r.strategy)
}

// Restart starts the router afresh, with a new seed and the routes it had.
func (r *Router) Restart() {
	r.earlier = r.total()
	r.config.Seed = r.network.random.Uint64()
	r.network.fail(r.newCore())
	r.network.Restart(r.Host, r)
}

func (r *Router) total() metrics.RouterCounts { return r.earlier.Plus(actors.CountsOf(r.Counters())) }

// counted is what the router has counted since warm-up.
func (r *Router) counted() metrics.RouterCounts { return r.total().Minus(r.warmup) }

// Receive handles a packet, which it borrows.
func (r *Router) Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox) {
	if r.Router.Receive(now, face, p, out); r.onRoutes != nil && mobility.IsControl(p) {
		r.onRoutes()
	}
	r.gauge()
}

// Tick does what has come due.
func (r *Router) Tick(now time.Duration, out *ndn.Outbox) {
	if r.Router.Tick(now, out); r.onRoutes != nil {
		r.onRoutes()
	}
	r.gauge()
}

// FaceUp adds a face and the routes through it.
func (r *Router) FaceUp(now time.Duration, face ndn.FaceID, local bool, out *ndn.Outbox) {
	r.Router.FaceUp(now, face, local, out)
	for _, route := range r.routes {
		if route.Via.Face == face {
			r.install(route)
		}
	}
}

// FaceDown drops a face.
func (r *Router) FaceDown(now time.Duration, face ndn.FaceID, out *ndn.Outbox) {
	r.Router.FaceDown(now, face, out)
	r.gauge()
}

// Routes returns a copy of the router's routes.
func (r *Router) Routes() []Route { return slices.Clone(r.routes) }

// Route adds a route.
func (r *Router) Route(route Route) {
	r.routes = append(r.routes, route)
	r.install(route)
}

// SetRoutes replaces all the router's routes.
func (r *Router) SetRoutes(routes []Route) {
	for _, old := range r.routes {
		r.RemoveRoute(old.Prefix, old.Via.Face)
	}
	r.routes = nil
	for _, route := range routes {
		r.Route(route)
	}
}

func (r *Router) install(route Route) {
	if !route.Via.closed {
		r.network.fail(r.AddRoute(route.Prefix, route.Via.Face, route.Cost))
	}
}
