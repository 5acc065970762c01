package rig

import (
	"crypto/ed25519"
	"sync"
	"time"

	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/sim"
)

// key is made on first use, as that would slow the start of every command.
var key = sync.OnceValue(func() ed25519.PrivateKey { return ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)) })

// Trust makes a router follow the origins that Moving describes.
func Trust() ndn.Trust { return ndn.Trust{{Prefix: Prefix, Key: key().Public().(ed25519.PublicKey)}} }

// Moving describes an origin that moves, and that pushes these objects if its scheme does.
func Moving(config mobility.Config, objects ...string) mobility.ProducerConfig {
	names := make([]ndn.Name, len(objects))
	for i, object := range objects {
		names[i] = Name(object)
	}
	return mobility.ProducerConfig{Config: config, Key: key(), Push: true, Offers: func() []ndn.Name { return names }}
}

// reach opens the origin's link to a router. A new one is like its first.
func (o *Origin) reach(r *Router) *sim.Port {
	port := o.rig.Port(o, r)
	if port == nil {
		return o.rig.Join(o, r, o.Host.Ports[0].Link.Delay)
	}
	o.rig.Reopen(port, sim.NewIDs)
	return port
}

// Leave tells the origin that it is about to move, with these routers in reach.
func (o *Origin) Leave(inReach ...*Router) {
	faces := make([]ndn.FaceID, len(inReach))
	for i, r := range inReach {
		faces[i] = o.reach(r).Face
	}
	o.rig.Do(o.Host, func(now time.Duration, out *ndn.Outbox) { o.Leaving(now, faces, out) })
}

// Detach closes all the origin's links.
func (o *Origin) Detach() {
	o.attached = nil
	o.rig.Disconnect(o)
}

// AttachTo makes a router the origin's point of attachment, also after a restart or a closed link. Other links stay open.
func (o *Origin) AttachTo(r *Router) {
	o.attached = nil
	port := o.reach(r)
	o.attached = port
	o.rig.Do(o.Host, func(now time.Duration, out *ndn.Outbox) { o.Attach(now, port.Face, out) })
}

func (o *originNode) FaceUp(now time.Duration, face ndn.FaceID, _ bool, out *ndn.Outbox) {
	if o.attached != nil && o.attached.Face == face {
		o.Attach(now, face, out)
	}
}
