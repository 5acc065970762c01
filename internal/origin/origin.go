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
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/prefetch"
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
	// Learn, if positive, is how many objects to push, which the origin then chooses
	// from the reads it sees and is told of. With consistency.Auto it chooses the number
	// too. Settings.Popular is then not used.
	Learn int
	// CacheLevels is for consistency.Auto; see consistency.NewLearner.
	CacheLevels []int
	// Mobility lets the origin move, if it names a scheme.
	Mobility mobility.ProducerConfig
}

// Origin serves one prefix.
type Origin struct {
	prefix    ndn.Name
	catalog   Catalog
	authority consistency.Authority
	pool      *ndn.Pool
	out       *ndn.Outbox
	// learner is nil unless popularity is learned.
	learner *consistency.Learner
	// producer is nil unless the origin moves.
	producer *mobility.Producer

	// held is the reads that wait until release, each with its Interest retained.
	held    []ndn.Send
	release time.Duration
}

// maxHeldReads bounds the reads that wait out a restart. Further ones are dropped, and retransmitted.
const maxHeldReads = 4096

// host is the origin as its authority and its producer see it.
type host struct {
	consistency.Writers
	origin *Origin
}

func (h host) Prefix() ndn.Name    { return h.origin.prefix }
func (h host) Pool() *ndn.Pool     { return h.origin.pool }
func (h host) Outbox() *ndn.Outbox { return h.origin.out }

func (h host) Track(now time.Duration, subject ndn.Name) {
	if learner := h.origin.learner; learner != nil {
		learner.Tracked(+1)
	}
	h.Writers.Track(now, subject)
}

func (h host) Untrack(subject ndn.Name) {
	if learner := h.origin.learner; learner != nil {
		learner.Tracked(-1)
	}
	h.Writers.Untrack(subject)
}

// New makes an origin whose messages come from pool.
func New(config Config, catalog Catalog, pool *ndn.Pool) (*Origin, error) {
	scheme, err := consistency.Find(config.Scheme)
	if err != nil {
		return nil, err
	}
	o := &Origin{prefix: config.Prefix, catalog: catalog, pool: pool, release: ndn.Never}
	if config.Learn != 0 && scheme.Chooses {
		o.learner = consistency.NewLearner(config.Learn, scheme, config.CacheLevels)
		config.Settings.Popular = o.learner.IsPopular
	}
	o.authority = scheme.NewAuthority(host{catalog, o}, config.Settings)
	if config.Mobility.Scheme != "" {
		if o.producer, err = mobility.NewProducer(config.Mobility, config.Prefix, host{catalog, o}); err != nil {
			return nil, err
		}
	}
	return o, nil
}

// HeadFreshness is the FreshnessPeriod that the catalogue must give heads.
func (o *Origin) HeadFreshness() time.Duration { return o.authority.HeadFreshness() }

// Learned is how many objects it chooses to push at present, or 0 if it does not learn popularity.
func (o *Origin) Learned() int {
	if o.learner == nil {
		return 0
	}
	return o.learner.Choice()
}

// enter begins a call that may send.
func (o *Origin) enter(now time.Duration, out *ndn.Outbox) {
	if o.out = out; o.learner != nil {
		o.learner.Advance(now)
	}
}

// Write starts a write, and borrows its heads. The catalogue hears when it is complete.
func (o *Origin) Write(now time.Duration, w consistency.Write, out *ndn.Outbox) {
	o.enter(now, out)
	for _, head := range w.Heads {
		if o.learner != nil && o.authority.Tracks(head) {
			o.learner.Written()
		}
	}
	o.authority.Write(now, w)
}

// Receive handles a packet, which it borrows.
func (o *Origin) Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox) {
	o.enter(now, out)
	if o.learner != nil {
		o.learner.ReadReport(o.prefix, p.Report)
	}
	switch {
	case !p.Name.HasPrefix(o.prefix) || p.Nack != 0:
	case mobility.IsControl(p):
		if o.producer != nil {
			o.producer.Control(face, p)
		}
	case p.Op != ndn.OpNone:
		o.authority.Control(now, face, p)
	case p.Kind != ndn.Interest:
	case p.AsksForHead() && !namesVersion(p.Name):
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
	if at := o.authority.ReadableAt(head); now < at {
		head.Release()
		o.hold(face, interest, at)
		return
	}
	if interest.Flags.Has(ndn.Conditional) && interest.Have == head.Version {
		head.Release()
		head = o.pool.NewSignal(interest.Name)
	}
	var counted ndn.Flags
	if o.learner != nil {
		o.learner.Count(interest.Name, interest.Hash)
		counted = ndn.Counted
	}
	label := o.authority.Give(now, face, interest)
	label.Flags |= counted
	o.answer(face, interest, head, label)
}

func (o *Origin) hold(face ndn.FaceID, interest *ndn.Packet, until time.Duration) {
	if len(o.held) < maxHeldReads {
		read := ndn.Send{Face: face, Packet: *interest}
		read.Retain()
		read.Promise, read.Detail, read.Report = ndn.Plain, nil, nil
		o.held, o.release = append(o.held, read), min(o.release, until)
	}
}

func (o *Origin) answerByName(now time.Duration, face ndn.FaceID, interest *ndn.Packet) {
	if data := o.catalog.Data(now, interest.Message); data != nil {
		o.answer(face, interest, data, consistency.Label{Promise: ndn.ByName})
	} else {
		o.refuse(face, interest)
	}
}

// answer takes over the caller's reference to m.
func (o *Origin) answer(face ndn.FaceID, interest *ndn.Packet, m *ndn.Message, label consistency.Label) {
	p := o.out.Add(face, m)
	p.Token, p.Promise, p.Flags, p.Detail = interest.Token, label.Promise, label.Flags, label.Detail
	m.Release()
}

func (o *Origin) refuse(face ndn.FaceID, interest *ndn.Packet) {
	p := o.out.Add(face, interest.Message)
	p.Nack, p.Token, p.Nonce, p.HasNonce = ndn.NackNoRoute, interest.Token, interest.Nonce, interest.HasNonce
}

// Deadline is when Tick is next needed, or ndn.Never.
func (o *Origin) Deadline() time.Duration {
	deadline := min(o.authority.Deadline(), o.release)
	if o.producer != nil {
		deadline = min(deadline, o.producer.Deadline())
	}
	return deadline
}

// Tick does what has come due.
func (o *Origin) Tick(now time.Duration, out *ndn.Outbox) {
	o.enter(now, out)
	o.authority.Tick(now)
	if o.producer != nil {
		o.producer.Tick(now)
	}
	if o.release <= now {
		held := o.held
		o.held, o.release = nil, ndn.Never
		for i := range held {
			if held[i].Face != 0 {
				o.answerHead(now, held[i].Face, &held[i].Packet)
			}
			held[i].Release()
		}
	}
}

// FaceUp adds a face. An origin needs to know nothing of it.
func (o *Origin) FaceUp(time.Duration, ndn.FaceID, bool, *ndn.Outbox) {}

// FaceDown removes a face. Its leases run on.
func (o *Origin) FaceDown(now time.Duration, face ndn.FaceID, out *ndn.Outbox) {
	o.enter(now, out)
	o.authority.FaceDown(now, face)
	if o.producer != nil {
		o.producer.FaceDown(face)
	}
	for i := range o.held {
		if o.held[i].Face == face {
			o.held[i].Face = 0
		}
	}
}

// Prefetch is a step of asking the processor for the memory that Receive will need for a packet. It changes nothing.
func (o *Origin) Prefetch(hints *prefetch.List, step int, m *ndn.Message) {
	o.authority.Prefetch(hints, step, m)
}
