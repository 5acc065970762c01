// Package rig builds small simulated networks by hand, with reads and writes
// issued one by one. The routers and origins in them are the real ones.
//
// A mistake in building a rig is a fault in its caller, and panics.
package rig

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/sim"
)

// Prefix is where a rig's objects are.
var Prefix = ndn.MustParseName("/p")

// Name is the name of the object with that label.
func Name(object string) ndn.Name {
	return append(ndn.Name(nil), Prefix...).Append(ndn.ComponentGeneric, []byte(object))
}

// Rig is a network under construction or test.
type Rig struct {
	*sim.Network
	Pool *ndn.Pool

	seed  uint64
	faces map[[2]*sim.Host]ndn.FaceID
}

// Member is a router, an origin or a client.
type Member interface{ host() *sim.Host }

// New makes an empty rig.
func New(seed uint64) *Rig {
	pool := new(ndn.Pool)
	return &Rig{Network: sim.NewNetwork(seed, pool), Pool: pool, seed: seed << 16, faces: map[[2]*sim.Host]ndn.FaceID{}}
}

func (r *Rig) nextSeed() uint64 {
	r.seed++
	return r.seed
}

// Router is a router in a rig.
type Router struct {
	*router.Router
	Host *sim.Host
}

func (r *Router) host() *sim.Host { return r.Host }

// AddRouter adds a router, with a seed of its own.
func (r *Rig) AddRouter(name string, config router.Config) *Router {
	config.Seed = r.nextSeed()
	core, err := router.New(config, r.Pool)
	must(err)
	return &Router{core, r.Add(name, core)}
}

// Link joins two members. If down is a router, it gets a route to Prefix through up, behind those it has.
func (r *Rig) Link(down, up Member, delay time.Duration) {
	onDown, onUp := r.Connect(down.host(), up.host(), sim.Link{Delay: delay})
	r.faces[[2]*sim.Host{down.host(), up.host()}], r.faces[[2]*sim.Host{up.host(), down.host()}] = onDown, onUp
	if from, ok := down.(*Router); ok {
		must(from.AddRoute(Prefix, onDown, uint64(onDown)))
	}
}

// Face is the face of one member that leads to another.
func (r *Rig) Face(of, to Member) ndn.FaceID { return r.faces[[2]*sim.Host{of.host(), to.host()}] }

func must(err error) {
	if err != nil {
		panic(err)
	}
}
