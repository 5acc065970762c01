package actors

import (
	"crypto/ed25519"
	"crypto/sha256"
	"fmt"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// keyOf is the i-th producer's. It follows from the seed, so it is no secret, and fit only for an experiment.
func keyOf(s *scenario.Scenario, i int) ed25519.PrivateKey {
	seed := sha256.Sum256(fmt.Append(nil, s.Seed, i))
	return ed25519.NewKeyFromSeed(seed[:])
}

// owners lists the producers that may move.
func owners(s *scenario.Scenario) (trust ndn.Trust) {
	for i := 0; s.Mobility != nil && i < len(s.OriginNodes); i++ {
		trust = append(trust, ndn.Owner{Prefix: Prefix(i), Key: keyOf(s, i).Public().(ed25519.PublicKey)})
	}
	return trust
}

// letMove makes the i-th origin a producer of the scenario's mobility scheme.
func (o *Origin) letMove(s *scenario.Scenario, i int) {
	o.config.Mobility = mobility.ProducerConfig{Config: s.MobilityConfig(), Key: keyOf(s, i), Push: s.Mobility.Push, Offers: o.offers}
	for object := i; s.Trace == nil && object < s.Catalog.Objects && len(o.offered) < mobility.MaxOffered; object += len(s.OriginNodes) {
		o.offered = append(o.offered, uint64(object))
	}
}

func (o *Origin) offers() []ndn.Name {
	names := make([]ndn.Name, len(o.offered))
	for i, object := range o.offered {
		names[i] = o.appendName(nil, object)
	}
	return names
}

// noteRead puts an object that was asked for among those offered, for a producer that has more than it can offer.
func (o *Origin) noteRead(p *ndn.Packet) {
	if p.Kind != ndn.Interest || !p.Name.HasPrefix(o.Prefix) {
		return
	}
	if object, ok := o.object(p.Name); ok && !slices.Contains(o.offered, object) {
		o.offered = slices.Insert(o.offered[:min(len(o.offered), mobility.MaxOffered-1)], 0, object)
	}
}

// Leaving says that the origin is about to move, and which faces lead to the routers in reach.
func (o *Origin) Leaving(now time.Duration, faces []ndn.FaceID, out *ndn.Outbox) {
	first := len(out.Sends)
	o.core.Leaving(o.enter(now), faces, out)
	o.countSent(out.Sends[first:])
}

// Attach says that a face has become its point of attachment, be it the first.
func (o *Origin) Attach(now time.Duration, face ndn.FaceID, out *ndn.Outbox) {
	first := len(out.Sends)
	o.core.Attach(o.enter(now), face, out)
	o.countSent(out.Sends[first:])
}
