package daemon

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/nfdmgmt"
	"github.com/freshet-ndn/freshet/internal/router"
)

// RouterConfig describes a router daemon.
type RouterConfig struct {
	// Core's Seed is drawn at random if it is zero.
	Core    router.Config
	Options Options
	Listen  []Endpoint
	Connect []Neighbour
	// Multicast lists the prefixes whose Interests take every route, not only the best.
	Multicast []ndn.Name
	// RemoteRegistration lets faces that are not local register the prefixes that Core.Trust does not guard.
	RemoteRegistration bool
	// OnRoutes runs inside the loop after AddRoute, and after anything by which mobility
	// may have moved a route. For the call, preferred gives a name's first next hop, or zero.
	OnRoutes func(preferred func(ndn.Name) ndn.FaceID)
}

// Neighbour is an outgoing face, with the routes it gets each time it connects.
type Neighbour struct {
	Endpoint
	Routes []Route
}

// Route is a static route.
type Route struct {
	Prefix ndn.Name
	Cost   uint64
}

// AddRoute adds a static route by way of a URI, and a neighbour there if there is none yet.
func (c *RouterConfig) AddRoute(uri string, route Route) error {
	target, err := Endpoint{URI: uri}.address()
	if err != nil {
		return err
	}
	i := slices.IndexFunc(c.Connect, func(n Neighbour) bool {
		a, err := n.address()
		return err == nil && a == target
	})
	if i < 0 {
		i, c.Connect = len(c.Connect), append(c.Connect, Neighbour{Endpoint: Endpoint{URI: uri}})
	}
	c.Connect[i].Routes = append(c.Connect[i].Routes, route)
	return nil
}

// Router is a running router daemon.
type Router struct {
	*Driver
	// Bound holds the URI of each listener, in the configuration's order.
	Bound []string

	node    *managedRouter
	started time.Duration
	// applied is the configuration of the start, or of the last reload.
	applied    RouterConfig
	listening  []*listener
	neighbours []*dialled
}

// StartRouter opens a router's listeners and starts to dial its neighbours.
func StartRouter(config RouterConfig) (*Router, error) {
	config.Core.Seed = cmp.Or(config.Core.Seed, rand.Uint64())
	if err := config.CheckCredentials(); err != nil {
		return nil, err
	}
	config.Core.AuthenticatedLinks = config.Options.TLS != Credentials{}
	pool := new(ndn.Pool)
	core, err := router.New(config.Core, pool)
	if err != nil {
		return nil, err
	}
	core.ReserveCache()
	for _, prefix := range config.Multicast {
		if err := core.SetStrategy(prefix, router.Multicast); err != nil {
			return nil, fmt.Errorf("multicast under %v: %w", prefix, err)
		}
	}
	host := &managementHost{core: config.Core, created: map[string]*createdFace{}}
	node := &managedRouter{core: core, management: nfdmgmt.NewServer(managementConfig(config), core, host, pool), host: host, onRoutes: config.OnRoutes}
	r := &Router{Driver: New(node, pool, config.Options), node: node, started: Now(), applied: config}
	host.Router = r
	if err := r.open(config); err != nil {
		r.Driver.Close()
		return nil, err
	}
	return r, nil
}

func (r *Router) open(config RouterConfig) error {
	if err := r.setListeners(config.Listen); err != nil {
		return err
	}
	for _, neighbour := range config.Connect {
		if err := r.AddNeighbour(neighbour); err != nil {
			return err
		}
	}
	return nil
}

// AddNeighbour starts to dial one more neighbour.
func (r *Router) AddNeighbour(neighbour Neighbour) (err error) {
	r.Do(func(time.Duration, *ndn.Outbox) { err = r.dialNeighbour(neighbour) })
	return err
}

// AddRoute adds a static route by way of a face, such as one that a peer opened.
// The route lasts as long as the face.
func (r *Router) AddRoute(face ndn.FaceID, route Route) (err error) {
	r.Do(func(time.Duration, *ndn.Outbox) {
		if r.faces[face] == nil {
			err = fmt.Errorf("face %d is not open", face)
		} else {
			err = r.node.management.AddStaticRoute(route.Prefix, face, route.Cost)
			r.node.showRoutes()
		}
	})
	return err
}

// CoreCounters returns the forwarding pipelines' totals so far.
func (r *Router) CoreCounters() (counters router.Counters) {
	r.Do(func(time.Duration, *ndn.Outbox) { counters = r.node.core.Counters() })
	return counters
}

// Close stops the router and logs its counters.
func (r *Router) Close() {
	r.Driver.Close()
	status := r.Status()
	r.log.Info("stopped", logGroup("totals", status.Totals), logGroup("drops", status.Drops))
}

// managedRouter puts the management server in front of a router.
type managedRouter struct {
	core       *router.Router
	management *nfdmgmt.Server
	host       *managementHost
	onRoutes   func(preferred func(ndn.Name) ndn.FaceID)
}

func (m *managedRouter) showRoutes() {
	if m.onRoutes != nil {
		m.onRoutes(m.core.PreferredFace)
	}
}

func (m *managedRouter) FaceUp(now time.Duration, face ndn.FaceID, local bool, out *ndn.Outbox) {
	m.management.FaceUp(face, local)
	m.core.FaceUp(now, face, local, out)
	if m.host.faces[face].authenticated {
		m.core.MarkAuthenticated(face)
	}
}

func (m *managedRouter) FaceDown(now time.Duration, face ndn.FaceID, out *ndn.Outbox) {
	m.host.faceClosing(face)
	m.management.FaceDown(face)
	m.core.FaceDown(now, face, out)
	m.showRoutes()
}

func (m *managedRouter) Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox) {
	switch {
	case nfdmgmt.IsCommand(p):
		m.management.Receive(now, face, p, out)
	case mobility.IsControl(p):
		// A router on this host that has dialled in looks like an application until it speaks as a router.
		if p.Flags.Has(ndn.FromRouter) {
			m.core.MarkNeighbour(face)
		}
		m.core.Receive(now, face, p, out)
		m.showRoutes()
	default:
		m.core.Receive(now, face, p, out)
	}
}

func (m *managedRouter) Tick(now time.Duration, out *ndn.Outbox) {
	m.management.Tick(now)
	m.core.Tick(now, out)
	m.showRoutes()
}

func (m *managedRouter) Deadline() time.Duration {
	return min(m.core.Deadline(), m.management.Deadline())
}
