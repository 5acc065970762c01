package consistency

import (
	"math/rand/v2"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/prefetch"
)

// Copy is a Data packet as a router holds it, or would.
type Copy struct {
	*ndn.Message
	Promise ndn.Promise
	// Counted is whether its origin wants its hits reported.
	Counted bool
	// Face is the face it came by.
	Face    ndn.FaceID
	Arrived time.Duration

	// session is the lease it came under, if any.
	session *session
	// next, retained, is a pushed version that may not be served yet.
	next *ndn.Message
}

// Arrive makes c stand for an answer that has just come by a face. It retains nothing.
func (c *Copy) Arrive(now time.Duration, face ndn.FaceID, answer *ndn.Packet) {
	c.Message, c.session, c.next = answer.Message, nil, nil
	c.Promise, c.Counted, c.Face, c.Arrived = answer.Promise, answer.Flags.Has(ndn.Counted), face, now
}

// Discard releases the messages that a stored copy retains.
func (c *Copy) Discard() {
	if c.next != nil {
		c.stage(nil)
	}
	c.Release()
	c.Message = nil
}

// renew puts a newer version in a stored copy's place. That is no read, so its recency stays.
func (c *Copy) renew(now time.Duration, newer *ndn.Message) {
	newer.Retain()
	c.Discard()
	c.Message, c.Arrived = newer, now
}

func (c *Copy) stage(next *ndn.Message) {
	if c.next != nil {
		c.next.Release()
	}
	if c.next = next; next != nil {
		next.Retain()
	}
}

// IsFresh reports whether the copy is within its FreshnessPeriod, timed from its arrival.
func (c *Copy) IsFresh(now time.Duration) bool { return now-c.Arrived < c.Freshness }

// Verdict is what a stored head is good for.
type Verdict uint8

const (
	// Serve means that it answers the read.
	Serve Verdict = iota
	// Fetch means that the read goes upstream as if there were no copy.
	Fetch
	// Confirm means that it answers the read if the origin says it is current.
	Confirm
)

// Reader is a downstream face about to be given a head.
type Reader struct {
	Face ndn.FaceID
	// Flags are its Interest's flags.
	Flags ndn.Flags
	// Upstream is the flags of the answer being passed on, if that answer is to
	// this reader's Interest and no other's.
	Upstream ndn.Flags
}

// Label is a scheme's part of the link headers on a head. Detail is in the outbox's memory.
type Label struct {
	Promise ndn.Promise
	Flags   ndn.Flags
	Detail  []byte
}

// Keeper is the half of a scheme that runs in a router. Every argument is borrowed for the call.
type Keeper interface {
	// Judge says what a stored head is good for now.
	Judge(now time.Duration, stored *Copy) Verdict
	// Forward sees an Interest that asks for this promise, and fills in the one sent upstream.
	Forward(from ndn.FaceID, interest, upstream *ndn.Packet)
	// Accept sees the answer to an Interest first sent at asked, and says what it is good for.
	Accept(now, asked time.Duration, arrived *Copy, answer *ndn.Packet) Terms
	// Placed says whether a copy that Accept allowed was stored.
	Placed(arrived *Copy, answer *ndn.Packet, stored bool)
	// Give returns the label with which a head, stored or passing through, goes to a reader.
	Give(now time.Duration, head *Copy, reader Reader) Label
	// Evicted reports that a stored head is about to make room for another.
	Evicted(stored *Copy)
	// Control handles a packet with an Op, and reports false if it refuses it.
	Control(now time.Duration, from ndn.FaceID, p *ndn.Packet) bool
	FaceDown(now time.Duration, face ndn.FaceID)
	// Rerouted reports that a prefix's routes have followed its producer.
	Rerouted(prefix ndn.Name)
	// Tick is called at the earliest time that any keeper gave WakeAt, which is then forgotten.
	Tick(now time.Duration)
	// Prefetch is a step, from 1, of the router's: it asks for what a packet will need. Face is the
	// one that a control packet came by, or from step 4 the one that an answer will go to.
	Prefetch(hints *prefetch.List, step int, face ndn.FaceID, p *ndn.Packet)
}

// Terms say what an answer is good for, besides the readers who waited before it was asked for.
type Terms struct {
	Store bool
	// Latecomers is whether it also serves those who joined the pending Interest. If not, they are asked for anew.
	Latecomers bool
}

// Router is all that a keeper can see and do.
type Router interface {
	Sender
	// Head returns the stored head for a message's subject, or nil. The pointer lasts until the store changes.
	Head(about *ndn.Message) *Copy
	// PrefetchHead is a step of asking for the memory that Head and Invalidate will need.
	PrefetchHead(hints *prefetch.List, step int, about *ndn.Message)
	// Invalidate removes the stored head for a message's subject, if there is one.
	Invalidate(about *ndn.Message)
	// NextHop returns the best face for name other than except, or zero.
	NextHop(name ndn.Name, except ndn.FaceID) ndn.FaceID
	// IsRoutedTo reports whether face is one of name's next hops.
	IsRoutedTo(name ndn.Name, face ndn.FaceID) bool
	// IsGenuine reports whether a push has any signature that its name needs, and counts it if not.
	IsGenuine(push *ndn.Message) bool
	// CountReplay counts a push or a grant that is no newer than what the router has.
	CountReplay()
	// TakeReport returns hits to report on a packet that goes to face anyway, in the outbox's memory.
	TakeReport(face ndn.FaceID) []byte
	// WakeAt asks for a Tick by that time.
	WakeAt(deadline time.Duration)
	Random() *rand.Rand
}

// Sender is how either half of a scheme sends packets.
type Sender interface {
	Pool() *ndn.Pool
	// Outbox is that of the call in progress.
	Outbox() *ndn.Outbox
}

// passive is a keeper that stores what arrives and sends nothing. Keepers embed
// it and add what is their own.
type passive struct{}

func (passive) Forward(ndn.FaceID, *ndn.Packet, *ndn.Packet)          {}
func (passive) FaceDown(time.Duration, ndn.FaceID)                    {}
func (passive) Prefetch(*prefetch.List, int, ndn.FaceID, *ndn.Packet) {}
func (passive) Rerouted(ndn.Name)                                     {}
func (passive) Tick(time.Duration)                                    {}
func (passive) Placed(*Copy, *ndn.Packet, bool)                       {}
func (passive) Evicted(*Copy)                                         {}
func (passive) Control(time.Duration, ndn.FaceID, *ndn.Packet) bool   { return false }

func (passive) Accept(_, _ time.Duration, _ *Copy, _ *ndn.Packet) Terms {
	return Terms{Store: true, Latecomers: true}
}

func (passive) Give(_ time.Duration, head *Copy, _ Reader) Label {
	return Label{Promise: head.Promise}
}
