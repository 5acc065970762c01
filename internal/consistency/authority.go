package consistency

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/prefetch"
)

// Write is a new version of an object, stored but not yet visible.
type Write struct {
	// ID is the writer's own, handed back on completion.
	ID uint64
	// Heads are the new answers, one for each name that the object is read by.
	Heads []*ndn.Message
}

// Authority is the half of a scheme that runs in the origin. Every argument is borrowed for the call.
type Authority interface {
	// HeadFreshness is the FreshnessPeriod that heads must carry.
	HeadFreshness() time.Duration
	// ReadableAt is the earliest time at which the current head may be given out.
	ReadableAt(head *ndn.Message) time.Duration
	// Give returns the label with which the current head answers an Interest.
	Give(now time.Duration, to ndn.FaceID, interest *ndn.Packet) Label
	// Tracks reports whether it knows of routers that may hold a head's subject.
	Tracks(head *ndn.Message) bool
	// Write starts a write, which the authority completes in this call or a later one.
	Write(now time.Duration, w Write)
	// Control handles a packet with an Op, and reports false if it refuses it.
	Control(now time.Duration, from ndn.FaceID, p *ndn.Packet) bool
	FaceDown(now time.Duration, face ndn.FaceID)
	// Deadline is when Tick is next needed, or ndn.Never.
	Deadline() time.Duration
	Tick(now time.Duration)
	// Prefetch is a step of asking the processor for the memory that a packet about a subject will need.
	Prefetch(hints *prefetch.List, step int, about *ndn.Message)
}

// forgetful is part of an authority that takes no notice of restarts, closed faces and coming packets.
type forgetful struct{}

func (forgetful) ReadableAt(*ndn.Message) time.Duration      { return longAgo }
func (forgetful) Prefetch(*prefetch.List, int, *ndn.Message) {}
func (forgetful) FaceDown(time.Duration, ndn.FaceID)         {}

// longAgo is before any time.
const longAgo = -ndn.Never

// Origin is all that an authority can see and do.
type Origin interface {
	Sender
	Writers
	Prefix() ndn.Name
}

// Writers is what an authority tells whoever writes the objects. It does so in the
// middle of its work, so none of these may call back into the origin.
type Writers interface {
	// Complete makes a write visible, and lets its writer go on. Writes to one
	// object complete in the order they began.
	Complete(now time.Duration, id uint64)
	// Track and Untrack bracket the time in which routers may hold a subject. Outside
	// it a write completes at once and sends nothing, so a simulator can skip it.
	Track(now time.Duration, subject ndn.Name)
	Untrack(subject ndn.Name)
}

// headFreshness keeps a stock cache, which strips promises, from holding a head
// for long. Zero would be better, but older NDN libraries then refuse the answer.
const headFreshness = time.Millisecond

// MaxSubjectSize bounds an object's encoded name, so that its head fits a packet
// with full content, a signature and any link headers.
const MaxSubjectSize = 768
