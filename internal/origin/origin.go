// Package origin is the producer's end of a coherent prefix: it answers for a
// catalogue of objects, and runs a consistency scheme's authority to decide who
// may cache them and when a write is complete.
//
// Like a router, it has no clock, socket or goroutine. Its driver hands it the
// time and each packet, and sends what it appends to the outbox.
package origin

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Catalog holds the objects. A message it returns has one reference, the caller's.
type Catalog interface {
	consistency.Writers
	// Head returns the answer for subject's last completed write, or nil if it has none to give.
	Head(now time.Duration, subject ndn.Name) *ndn.Message
	// Data returns the packet that an Interest which is not for a head asks for, or nil.
	Data(now time.Duration, interest *ndn.Message) *ndn.Message
}

// Config describes an origin.
type Config struct {
	Prefix   ndn.Name
	Scheme   string
	Settings consistency.Settings
}

// Origin serves one prefix.
type Origin struct {
	prefix    ndn.Name
	catalog   Catalog
	authority consistency.Authority
	pool      *ndn.Pool
	out       *ndn.Outbox
}

// host is the origin as its authority sees it.
type host struct {
	consistency.Writers
	origin *Origin
}

func (h host) Pool() *ndn.Pool     { return h.origin.pool }
func (h host) Outbox() *ndn.Outbox { return h.origin.out }

// New makes an origin whose messages come from pool.
func New(config Config, catalog Catalog, pool *ndn.Pool) (*Origin, error) {
	scheme, err := consistency.Find(config.Scheme)
	if err != nil {
		return nil, err
	}
	o := &Origin{prefix: config.Prefix, catalog: catalog, pool: pool}
	o.authority = scheme.NewAuthority(host{catalog, o}, config.Settings)
	return o, nil
}

// HeadFreshness is the FreshnessPeriod that the catalogue must give heads.
func (o *Origin) HeadFreshness() time.Duration { return o.authority.HeadFreshness() }

// Write starts a write, and borrows its heads. The catalogue hears when it is complete.
func (o *Origin) Write(now time.Duration, w consistency.Write, out *ndn.Outbox) {
	o.out = out
	o.authority.Write(now, w)
}

// Receive handles a packet, which it borrows.
func (o *Origin) Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox) {
	o.out = out
	switch {
	case !p.Name.HasPrefix(o.prefix) || p.Nack != 0:
	case p.Op != ndn.OpNone:
		o.authority.Control(now, face, p)
	case p.Kind != ndn.Interest:
	case p.AsksForHead() && !p.IsVersioned():
		o.answerHead(now, face, p)
	default:
		o.answerByName(now, face, p)
	}
}

func (o *Origin) answerHead(now time.Duration, face ndn.FaceID, interest *ndn.Packet) {
	var head *ndn.Message
	if len(interest.Name) <= consistency.MaxSubjectSize {
		head = o.catalog.Head(now, interest.Name)
	}
	if head == nil {
		o.refuse(face, interest)
		return
	}
	if interest.Flags.Has(ndn.Conditional) && interest.Have == head.Version {
		head.Release()
		head = o.pool.NewSignal(interest.Name)
	}
	o.answer(face, interest, head, o.authority.Give(now, face, interest))
}

func (o *Origin) answerByName(now time.Duration, face ndn.FaceID, interest *ndn.Packet) {
	if data := o.catalog.Data(now, interest.Message); data != nil {
		o.answer(face, interest, data, ndn.Header{Promise: ndn.ByName})
	} else {
		o.refuse(face, interest)
	}
}

// answer takes over the caller's reference to m.
func (o *Origin) answer(face ndn.FaceID, interest *ndn.Packet, m *ndn.Message, header ndn.Header) {
	p := o.out.Add(face, m)
	p.Token, p.Header = interest.Token, header
	m.Release()
}

func (o *Origin) refuse(face ndn.FaceID, interest *ndn.Packet) {
	p := o.out.Add(face, interest.Message)
	p.Nack, p.Token, p.Nonce, p.HasNonce = ndn.NackNoRoute, interest.Token, interest.Nonce, interest.HasNonce
}

// Deadline is when Tick is next needed, or ndn.Never.
func (o *Origin) Deadline() time.Duration { return o.authority.Deadline() }

// Tick does what has come due.
func (o *Origin) Tick(now time.Duration, out *ndn.Outbox) {
	o.out = out
	o.authority.Tick(now)
}
