package consistency

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// maxEarlyUpdates bounds the updates kept while one before them is missing. Others are sent again.
const maxEarlyUpdates = 1024

// session is a router's end of one channel, with the ledger of all it has passed
// on under it. The two end together, so no lease downstream outlives the
// knowledge that it rests on. Until a channel opens, a session only asks for one.
type session struct {
	router Router
	face   ndn.FaceID
	// channel is zero until one opens.
	channel uint64
	applied uint64
	// unfinished holds the updates applied here but not yet everywhere below.
	unfinished    recentSet
	askAt, giveUp time.Duration
	// early holds updates by number, each retained: Data to push, or a Signal to remove.
	early map[uint64]*ndn.Message
	// shortPrefix holds the ledger's prefix if it fits, which saves a cache miss.
	shortPrefix [16]byte
	ledger      ledger

	// offered is the newest grant, which counts once its update has been applied.
	offered note
	nonce   uint64
}

// newSession copies prefix.
func newSession(now time.Duration, router Router, face ndn.FaceID, prefix ndn.Name, term time.Duration, limit int) *session {
	s := &session{router: router, face: face, nonce: router.Random().Uint64() | 1, giveUp: now + idleTerms*term}
	s.ledger = newLedger(router, s, router.Random(), append(s.shortPrefix[:0], prefix...), term, limit)
	return s
}

func (s *session) end() {
	for _, m := range s.early {
		m.Release()
	}
	s.early, s.unfinished = nil, recentSet{}
	s.ledger.abandon()
}

// ask requests the next lease, which the grantor may hold back for up to a round.
func (s *session) ask(now, patience time.Duration) {
	n := note{channel: s.channel, update: s.applied, round: s.offered.round, asked: now, nonce: s.nonce}
	p := s.ledger.sendAboutPrefix(s.face, ndn.OpAsk, &n)
	p.Report = s.router.TakeReport(s.face)
	s.askAt = now + patience
}

func (s *session) halfRound() time.Duration { return s.ledger.term / roundsPerTerm / 2 }

func (s *session) onGrant(now time.Duration, grant *note) {
	// A grant that was repeated or overtaken starts no second chain of requests.
	if grant.asked > now || grant.round <= s.offered.round && s.offered.channel != 0 {
		s.router.CountReplay()
		return
	}
	s.offered, s.giveUp = *grant, now+idleTerms*s.ledger.term
	s.takeUpOffer(now)
	s.ask(now, 3*s.halfRound())
}

// takeUpOffer times the lease from before it was asked for, less what the clocks can drift.
func (s *session) takeUpOffer(now time.Duration) {
	if offer := &s.offered; offer.update <= s.applied {
		s.ledger.extend(now, offer.asked+offer.span-driftMargin(offer.span))
	}
}

// onPush refuses an old version under a new number, and leaves the number free for the true update.
func (s *session) onPush(now time.Duration, m *ndn.Message, number uint64) {
	stored := s.stored(m)
	switch {
	case number <= s.applied:
		s.router.CountReplay()
	case stored != nil && (m.Version <= stored.Version || stored.next != nil && m.Version <= stored.next.Version):
		s.router.CountReplay()
		return
	}
	s.onUpdate(now, m, number)
}

func (s *session) onUpdate(now time.Duration, m *ndn.Message, number uint64) {
	switch {
	case number <= s.applied:
		if !s.unfinished.has(number) {
			s.acknowledge(number, m)
		}
	case number > s.applied+1:
		if s.early == nil {
			s.early = map[uint64]*ndn.Message{}
		}
		if s.early[number] == nil && len(s.early) < maxEarlyUpdates {
			s.early[number] = m.Retain()
		}
	default:
		s.apply(now, m)
		for m = s.early[s.applied+1]; m != nil; m = s.early[s.applied+1] {
			delete(s.early, s.applied+1)
			s.apply(now, m)
			m.Release()
		}
		s.takeUpOffer(now)
	}
}

// apply is the first phase of a write: from now on this router serves no older version.
func (s *session) apply(now time.Duration, m *ndn.Message) {
	s.applied++
	push := m.Kind == ndn.Data
	if stored := s.stored(m); stored != nil && push {
		stored.stage(m)
	} else if stored != nil {
		s.router.Invalidate(m)
	}
	if s.ledger.announce(now, m, push, s.applied) {
		s.acknowledge(s.applied, m)
	} else {
		s.unfinished.add(s.applied)
	}
}

func (s *session) onCommit(now time.Duration, about *ndn.Message, version uint64) {
	if stored := s.stored(about); stored != nil && stored.next != nil && stored.next.Version == version {
		stored.renew(now, stored.next)
	}
	s.ledger.commit(about, version)
}

// stored returns the router's copy of an object, if it came under this session.
func (s *session) stored(about *ndn.Message) *Copy {
	if c := s.router.Head(about); c != nil && c.session == s {
		return c
	}
	return nil
}

func (s *session) settled(_ time.Duration, number uint64, subject *ndn.Message) {
	s.unfinished.remove(number)
	s.acknowledge(number, subject)
}

func (s *session) acknowledge(number uint64, about *ndn.Message) {
	ack := note{channel: s.channel, update: number, released: s.stored(about) == nil && !s.ledger.hasHolders(about)}
	signal := signalAbout(s.router.Pool(), about)
	sendNote(s.router.Outbox(), s.face, signal, ndn.OpAcknowledge, &ack)
	signal.Release()
}

func (*session) Track(time.Duration, ndn.Name) {}
func (*session) Untrack(ndn.Name)              {}

func (s *session) deadline() time.Duration { return min(s.askAt, s.giveUp, s.ledger.due) }

func (s *session) tick(now time.Duration) {
	s.ledger.tick(now)
	if s.askAt <= now {
		s.ask(now, s.halfRound())
	}
}
