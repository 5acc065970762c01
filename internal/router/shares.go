package router

import (
	"math/bits"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	// bytesPerEntry, times the limit on entries, bounds the bytes of all that is pending.
	bytesPerEntry   = 1 << 10
	minPendingBytes = 1 << 20
	// readerOverhead stands for a reader's record and its entry's, beside the name and the Interest.
	readerOverhead = 512
	// keptReaders is the room for readers that an entry keeps when it does not need it.
	keptReaders = 64
)

// share is what one face holds of the router's tables.
type share struct {
	// Each reader is charged for its whole entry, which it may be alone in keeping.
	readers, bytes int
	// deadNonces counts those that it has added in that generation.
	deadNonces int
	generation uint64
}

// mayGrow is the rule for every share: a face may take more only while it holds less than is
// free. One face thus gets half of a table, and two a third each (Choudhury and Hahne's dynamic thresholds).
func mayGrow(held, free int) bool { return held < free }

func (t *pit) shareOf(face ndn.FaceID) *share { return t.shares.Ensure(face) }

func readerCost(interest *ndn.Message) int {
	return readerOverhead + len(interest.Name) + max(len(interest.Wire), len(interest.Name))
}

func (t *pit) hasBytesFor(s *share, cost int) bool {
	return mayGrow(s.bytes+cost, t.byteLimit-t.bytes-cost)
}

// charge counts readers of an entry that come, or if negative go.
func (t *pit) charge(e *pending, s *share, readers int) {
	s.readers += readers
	s.bytes += readers * e.cost
	t.bytes += readers * e.cost
}

// mayJoin reports whether a face has room for another reader of an entry. Its expired readers
// go first, or it would pay for them for as long as others kept the entry alive.
func (t *pit) mayJoin(now time.Duration, e *pending, s *share) bool {
	if !t.hasBytesFor(s, e.cost) {
		return false
	}
	full, held := len(e.readers) >= maxReaders/2, 0
	t.dropReaders(e, func(rd *reader) bool { return rd.expires < now && (full || rd.share == s) })
	for i := range e.readers {
		if e.readers[i].share == s {
			held++
		}
	}
	return mayGrow(held, maxReaders-len(e.readers))
}

func (t *pit) dropAllReaders(e *pending) {
	readers := e.readers
	for i := range readers {
		t.charge(e, readers[i].share, -1)
	}
	if e.readers = e.readers[:0]; cap(readers) > keptReaders {
		e.readers = nil
	}
}

func (t *pit) dropReaders(e *pending, gone func(*reader) bool) {
	kept := e.readers[:0]
	for i := range e.readers {
		if rd := &e.readers[i]; gone(rd) {
			t.charge(e, rd.share, -1)
		} else {
			kept = append(kept, *rd)
		}
	}
	if e.readers = kept; cap(kept) > max(keptReaders, 4*len(kept)) {
		e.readers = slices.Concat(kept)
	}
}

// reach is how far an Interest can get. Interests share an entry only if theirs is the same,
// or one that was sure to die on the way could keep the others waiting.
type reach struct {
	lifetime, hops uint8
	// padded is whether it may be too large to send with another link's headers.
	padded bool
}

const (
	// Lifetimes are alike within a factor of two, and all from 1,024 ms up.
	ampleLifetimeBits = 11
	ampleHops         = 32
	ampleFields       = 1 << 10
)

func reachOf(p *ndn.Packet) reach {
	r := reach{lifetime: ampleLifetimeBits, hops: ampleHops, padded: len(p.Wire) > len(p.Name)+ampleFields}
	if p.Lifetime < time.Millisecond<<(ampleLifetimeBits-1) {
		r.lifetime = uint8(bits.Len64(uint64(p.Lifetime) / uint64(time.Millisecond)))
	}
	if p.HasHopLimit {
		r.hops = min(p.HopLimit, ampleHops)
	}
	return r
}
