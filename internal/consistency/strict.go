package consistency

import (
	"cmp"
	"math/rand/v2"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// strict is the origin's half of the linearizable scheme; docs/consistency.md says
// why it holds. A write becomes visible only when no holder can serve the version before it.
type strict struct {
	Origin
	settings  Settings
	ledger    ledger
	nextRound time.Duration

	// writes holds the unfinished writes by ticket, and writing their subjects.
	writes     map[uint64]*strictWrite
	lastTicket uint64
	writing    slab.Table[writeQueue]
	// early holds the tickets of those that wait for an earlier life's leases to end.
	early []uint64
	spare []*strictWrite
}

type strictWrite struct {
	id uint64
	// heads are retained.
	heads []*ndn.Message
	// pushed has bit i set if heads[i] was pushed.
	pushed    uint64
	unsettled int
	next      *strictWrite
}

// writeQueue counts a subject's unfinished writes. That of an object's first head also keeps them in order.
type writeQueue struct {
	count       int
	first, last *strictWrite
}

func newStrict(origin Origin, settings Settings) Authority {
	s := &strict{Origin: origin, settings: settings, nextRound: longAgo, writes: map[uint64]*strictWrite{}}
	term := min(max(cmp.Or(settings.Lease, DefaultLease), MinLease), MaxLease)
	s.ledger = newLedger(origin, s, rand.New(rand.NewPCG(settings.Seed, 1)), origin.Prefix(), term, settings.TableSize)
	return s
}

func (s *strict) HeadFreshness() time.Duration { return headFreshness }

// ReadableAt holds back a write that an earlier life may have left half done:
// some cache could still be serving the version before it.
func (s *strict) ReadableAt(head *ndn.Message) time.Duration {
	if restart := s.settings.Restart; head.Version > restart.Settled {
		return restart.Until
	}
	return longAgo
}

// renew starts a round of leases if one is due.
func (s *strict) renew(now time.Duration) {
	if s.nextRound <= now {
		s.nextRound = now + s.ledger.term/roundsPerTerm
		s.ledger.extend(now, now+s.ledger.term)
	}
}

func (s *strict) Give(now time.Duration, to ndn.FaceID, interest *ndn.Packet) Label {
	if s.writing.Find(interest.Name, interest.Hash) != 0 {
		return Label{Promise: ndn.Leased}
	}
	s.renew(now)
	return s.ledger.give(now, to, interest.Flags, interest.Message)
}

func (s *strict) Control(now time.Duration, from ndn.FaceID, p *ndn.Packet) bool {
	var n note
	switch {
	case !n.parse(p.Detail) || p.Promise != ndn.Leased:
		return false
	case p.Op == ndn.OpAsk && p.Name.Equal(s.ledger.prefix):
		s.renew(now)
		return s.ledger.onAsk(now, from, &n)
	case p.Op == ndn.OpAcknowledge:
		return s.ledger.onAcknowledgement(now, from, &n)
	}
	return false
}

func (s *strict) Tracks(head *ndn.Message) bool { return s.ledger.hasHolders(head) }

func (s *strict) Write(now time.Duration, write Write) {
	w := s.enqueue(write)
	s.lastTicket++
	s.writes[s.lastTicket] = w
	if now < s.settings.Restart.Until {
		s.early = append(s.early, s.lastTicket)
		w.unsettled++
	}
	for i, head := range w.heads {
		push := s.settings.isPopular(head.Subject)
		if push {
			w.pushed |= 1 << i
		}
		if !s.ledger.announce(now, head, push, s.lastTicket) {
			w.unsettled++
		}
	}
	s.settled(now, s.lastTicket, nil)
}

// enqueue puts a write behind the object's others, with one part unsettled: its own start.
func (s *strict) enqueue(write Write) *strictWrite {
	var w *strictWrite
	if last := len(s.spare) - 1; last >= 0 {
		w, s.spare = s.spare[last], s.spare[:last]
	} else {
		w = new(strictWrite)
	}
	*w = strictWrite{id: write.ID, heads: append(w.heads[:0], write.Heads...), unsettled: 1}
	for _, head := range w.heads {
		head.Retain()
		h := s.writing.Find(head.Subject, head.SubjectHash)
		if h == 0 {
			h = s.writing.Insert(head.Subject, head.SubjectHash)
		}
		s.writing.At(h).count++
	}
	if queue := s.queueOf(w); queue.first == nil {
		queue.first, queue.last = w, w
	} else {
		queue.last.next, queue.last = w, w
	}
	return w
}

func (s *strict) queueOf(w *strictWrite) *writeQueue {
	return s.writing.At(s.writing.Find(w.heads[0].Subject, w.heads[0].SubjectHash))
}

func (s *strict) settled(now time.Duration, ticket uint64, _ *ndn.Message) {
	w := s.writes[ticket]
	if w.unsettled--; w.unsettled > 0 {
		return
	}
	delete(s.writes, ticket)
	for w = s.queueOf(w).first; w != nil && w.unsettled == 0; w = w.next {
		s.queueOf(w).first = w.next
		s.complete(now, w)
	}
}

// complete is the instant at which a write takes effect.
func (s *strict) complete(now time.Duration, w *strictWrite) {
	for i, head := range w.heads {
		if w.pushed&(1<<i) != 0 {
			s.ledger.commit(head, head.Version)
		}
		h := s.writing.Find(head.Subject, head.SubjectHash)
		if s.writing.At(h).count--; s.writing.At(h).count == 0 {
			s.writing.Delete(h)
		}
		head.Release()
	}
	s.spare = append(s.spare, w)
	s.Complete(now, w.id)
}

func (s *strict) FaceDown(now time.Duration, face ndn.FaceID) { s.ledger.retire(now, face) }

func (s *strict) Deadline() time.Duration {
	deadline := s.ledger.due
	if s.ledger.current.Len() > 0 {
		deadline = min(deadline, s.nextRound)
	}
	if len(s.early) > 0 {
		deadline = min(deadline, s.settings.Restart.Until)
	}
	return deadline
}

func (s *strict) Tick(now time.Duration) {
	s.renew(now)
	s.ledger.tick(now)
	if s.settings.Restart.Until <= now {
		for _, ticket := range s.early {
			s.settled(now, ticket, nil)
		}
		s.early = nil
	}
}
