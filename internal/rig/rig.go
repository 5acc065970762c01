// Package rig builds small simulated networks by hand, with reads and writes
// issued one by one. The routers and origins in them are the real ones.
//
// A mistake in building a rig is a fault in its caller, and panics.
package rig

import (
	"slices"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/sim"
)

// Prefix is where a rig's objects are.
var Prefix = ndn.MustParseName("/p")

// Name is the name of the object with that label, which may have slashes in it.
func Name(object string) ndn.Name {
	name := slices.Clone(Prefix)
	for part := range strings.SplitSeq(object, "/") {
		name = name.Append(ndn.ComponentGeneric, []byte(part))
	}
	return name
}

// Rig is a network under construction or test.
type Rig struct {
	*sim.Network
	Pool *ndn.Pool
	// Strategy is that of the routers added from now on.
	Strategy router.Strategy

	seed uint64
}

// Member is a router, an origin or a client.
type Member interface{ host() *sim.Host }

// New makes an empty rig.
func New(seed uint64) *Rig {
	pool := new(ndn.Pool)
	return &Rig{Network: sim.NewNetwork(seed, pool), Pool: pool, seed: seed << 16}
}

func (r *Rig) nextSeed() uint64 {
	r.seed++
	return r.seed
}

// Router is a router in a rig.
type Router struct{ *sim.Router }

func (r *Router) host() *sim.Host { return r.Host }

// AddRouter adds a router, with a seed of its own.
func (r *Rig) AddRouter(name string, config router.Config) *Router {
	config.Seed = r.nextSeed()
	added, err := r.Network.AddRouter(name, config, r.Strategy)
	must(err)
	return &Router{added}
}

// Link joins two members. If down is a router, it gets a route to Prefix through up, behind those it has.
func (r *Rig) Link(down, up Member, delay time.Duration) {
	port := r.Join(down, up, delay)
	if from, ok := down.(*Router); ok {
		from.Route(sim.Route{Prefix: Prefix, Via: port, Cost: uint64(port.Face)})
	}
}

// Join joins two members with no route, and returns the link's end at a.
func (r *Rig) Join(a, b Member, delay time.Duration) *sim.Port {
	return r.Connect(a.host(), b.host(), sim.Link{Delay: delay})
}

// Port is one member's end of its link to another. Its Link is how packets fare in that direction.
func (r *Rig) Port(of, to Member) *sim.Port { return of.host().PortTo(to.host()) }

// Face is the face of one member that now leads to another.
func (r *Rig) Face(of, to Member) ndn.FaceID { return r.Port(of, to).Face }

// Reroute replaces a router's routes with routes to Prefix through these neighbours, the first preferred.
func (r *Rig) Reroute(of *Router, via ...Member) {
	routes := make([]sim.Route, len(via))
	for i, next := range via {
		routes[i] = sim.Route{Prefix: Prefix, Via: r.Port(of, next), Cost: uint64(i)}
	}
	of.SetRoutes(routes)
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
