package consistency

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// maxSessions bounds the prefixes that a router holds leases for. Others go uncached.
const maxSessions = 4096

// leaseholder is the router's half of strict. It keeps one session for each
// prefix, with one upstream face, so every lease it lends rests on exactly one other.
type leaseholder struct {
	passive
	router Router
	// recent is the session last found, or nil. Many routers have only one, which then needs no hashing.
	recent *session
	limit  int

	// sessions is oldest first, so that map order decides nothing.
	sessions  []*session
	byPrefix  map[string]*session
	byChannel map[uint64]*session
}

func newLeaseholder(router Router, limit int) leaseholder {
	return leaseholder{router: router, limit: limit, byPrefix: map[string]*session{}, byChannel: map[uint64]*session{}}
}

// onChannel returns a channel's session, or nil.
func (k *leaseholder) onChannel(channel uint64) *session {
	if k.recent == nil || k.recent.channel != channel || channel == 0 {
		k.recent = k.byChannel[channel]
	}
	return k.recent
}

func (k *leaseholder) forPrefix(prefix ndn.Name) *session {
	if s := k.recent; s != nil && s.ledger.prefix.Equal(prefix) {
		return s
	}
	if k.recent != nil && len(k.sessions) == 1 {
		return nil
	}
	return k.byPrefix[string(prefix)]
}

func (*leaseholder) Judge(now time.Duration, stored *Copy) Verdict {
	if stored.next == nil && stored.session.ledger.isLeased(now) {
		return Serve
	}
	return Fetch
}

// Accept keeps an answer only if no update has been applied since it was sent, and
// none sent before it is missing. Under a lease it is then as good as a hit, for latecomers too.
func (k *leaseholder) Accept(now, asked time.Duration, arrived *Copy, answer *ndn.Packet) Terms {
	var n note
	if !n.parse(answer.Detail) || n.channel == 0 || n.term < MinLease || len(arrived.Subject) > MaxSubjectSize {
		return Terms{}
	}
	if _, _, versioned := arrived.Subject.SplitHead(); versioned {
		return Terms{} // a removal for such a subject would be taken for another's
	}
	s := k.onChannel(n.channel)
	if s == nil {
		n.asked = asked
		s = k.meet(now, arrived, &n)
	}
	if s == nil || s.channel != n.channel || s.face != arrived.Face || n.update != s.applied || !arrived.Subject.HasPrefix(s.ledger.prefix) {
		return Terms{}
	}
	arrived.session = s
	return Terms{Store: true, Latecomers: s.ledger.isLeased(now)}
}

// meet handles an answer on a channel that the router does not know.
func (k *leaseholder) meet(now time.Duration, arrived *Copy, n *note) *session {
	prefix, ok := prefixOfSize(arrived.Subject, n.prefixSize)
	if !ok {
		return nil
	}
	old := k.byPrefix[string(prefix)]
	switch {
	case old == nil && len(k.sessions) >= maxSessions:
		return nil
	case old != nil && old.face == arrived.Face && !n.opens:
		return nil // its next request sets the two ends straight
	case old != nil && old.face != arrived.Face && old.ledger.isLeased(now) && k.router.NextHop(prefix, 0) != arrived.Face:
		return nil // one object routed another way is no reason to give up the rest
	}
	return k.start(now, arrived.Face, prefix, n)
}

func prefixOfSize(name ndn.Name, size uint64) (ndn.Name, bool) {
	for prefix := range name.Prefixes() {
		if uint64(len(prefix)) == size {
			return prefix, true
		}
	}
	return nil, false
}

// start replaces a prefix's session with one on n's channel if n opens it, or else with one that asks for a channel.
func (k *leaseholder) start(now time.Duration, face ndn.FaceID, prefix ndn.Name, n *note) *session {
	if old := k.byPrefix[string(prefix)]; old != nil {
		k.endWhere(func(s *session) bool { return s == old })
	}
	s := newSession(now, k.router, face, prefix, n.term, k.limit)
	k.sessions, k.byPrefix[string(prefix)], k.recent = append(k.sessions, s), s, s
	if n.opens {
		s.channel, s.applied, k.byChannel[n.channel] = n.channel, n.update, s
		s.onGrant(now, n)
	} else {
		s.ask(now, s.halfRound())
	}
	k.router.WakeAt(s.deadline())
	return s
}

// endWhere ends sessions. They acknowledge nothing more, so their grantors wait out their leases.
func (k *leaseholder) endWhere(over func(*session) bool) {
	k.sessions = slices.DeleteFunc(k.sessions, func(s *session) bool {
		if !over(s) {
			return false
		}
		delete(k.byPrefix, string(s.ledger.prefix))
		delete(k.byChannel, s.channel)
		s.end()
		k.recent = nil
		return true
	})
}

func (k *leaseholder) Give(now time.Duration, head *Copy, reader Reader) Label {
	if head.session == nil || !reader.Flags.Has(ndn.Holder) {
		return Label{Promise: ndn.Leased}
	}
	label := head.session.ledger.give(now, reader.Face, reader.Flags, head.Message)
	k.router.WakeAt(head.session.ledger.due)
	return label
}

func (k *leaseholder) Control(now time.Duration, from ndn.FaceID, p *ndn.Packet) bool {
	var n note
	if !n.parse(p.Detail) || len(p.Subject) > MaxSubjectSize || (p.Kind == ndn.Data) != (p.Op == ndn.OpPush) || p.IsVersioned() != (p.Op == ndn.OpPush) {
		return false
	}
	var s *session
	if p.Op == ndn.OpAsk || p.Op == ndn.OpAcknowledge {
		s = k.fromBelow(now, from, p, &n)
	} else {
		s = k.fromAbove(now, from, p, &n)
	}
	if s != nil {
		k.router.WakeAt(s.deadline())
	}
	return s != nil
}

// fromBelow returns the session that took a holder's packet, or nil.
func (k *leaseholder) fromBelow(now time.Duration, from ndn.FaceID, p *ndn.Packet, n *note) *session {
	if p.Op == ndn.OpAsk {
		if s := k.forPrefix(p.Name); s != nil && s.channel != 0 && s.ledger.onAsk(now, from, n) {
			return s
		}
		return nil
	}
	for prefix := range p.Name.Prefixes() {
		if s := k.forPrefix(prefix); s != nil && s.ledger.onAcknowledgement(now, from, n) {
			return s
		}
	}
	return nil
}

// fromAbove returns the session that took a grantor's packet, or nil.
func (k *leaseholder) fromAbove(now time.Duration, from ndn.FaceID, p *ndn.Packet, n *note) *session {
	s := k.onChannel(n.channel)
	if s == nil && p.Op == ndn.OpGrant && n.opens && n.channel != 0 && n.term >= MinLease {
		if asker := k.byPrefix[string(p.Name)]; asker != nil && asker.face == from && asker.nonce == n.nonce {
			return k.start(now, from, asker.ledger.prefix, n)
		}
	}
	if s == nil || s.face != from || !p.Subject.HasPrefix(s.ledger.prefix) {
		return nil
	}
	switch p.Op {
	case ndn.OpGrant:
		if n.asked > now {
			return nil
		}
		if len(p.Name) == len(s.ledger.prefix) && p.Kind == ndn.Signal {
			s.ledger.signal = p.Message
		}
		s.onGrant(now, n)
		s.ledger.signal = nil
	case ndn.OpPush:
		if !k.router.IsGenuine(p.Message) {
			return nil
		}
		s.onPush(now, p.Message, n.update)
	case ndn.OpRemove:
		s.onUpdate(now, p.Message, n.update)
	case ndn.OpCommit:
		s.onCommit(now, p.Message, n.version)
	default:
		return nil
	}
	return s
}

func (k *leaseholder) FaceDown(now time.Duration, face ndn.FaceID) {
	k.endWhere(func(s *session) bool { return s.face == face })
	for _, s := range k.sessions {
		s.ledger.retire(now, face)
		k.router.WakeAt(s.deadline())
	}
}

// Rerouted ends a session with a face that no longer leads to the origin. Its lease would
// not be renewed, and could be lent back to the router it came from, now downstream.
func (k *leaseholder) Rerouted(prefix ndn.Name) {
	if old := k.byPrefix[string(prefix)]; old != nil && k.router.NextHop(prefix, 0) != 0 && !k.router.IsRoutedTo(prefix, old.face) {
		k.endWhere(func(s *session) bool { return s == old })
	}
}

func (k *leaseholder) Tick(now time.Duration) {
	k.endWhere(func(s *session) bool { return s.giveUp <= now })
	for _, s := range k.sessions {
		s.tick(now)
		k.router.WakeAt(s.deadline())
	}
}
