package consistency

import (
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/prefetch"
)

// maxPrefetchedChannels bounds the channels asked for ahead of a renewal. A router with more is busy, and so cached.
const maxPrefetchedChannels = 8

// PrefetchTick is Keeper.Prefetch for a Tick.
func (k *Keepers) PrefetchTick(hints *prefetch.List, step int) {
	switch s := k.leaseholder.recent; {
	case s == nil:
	case step == 1:
		prefetch.Front(hints, k.leaseholder.sessions, 1)
		prefetch.Fields(hints, &s.router, &s.ledger.channels)
	default:
		s.ledger.prefetchChannels(hints, step)
	}
}

func (s *subscriber) Prefetch(hints *prefetch.List, step int, _ ndn.FaceID, p *ndn.Packet) {
	if IsFromOrigin(p.Op) {
		s.router.PrefetchHead(hints, step, p.Message)
	}
}

// Prefetch takes the session last used for the packet's.
func (k *leaseholder) Prefetch(hints *prefetch.List, step int, face ndn.FaceID, p *ndn.Packet) {
	s := k.recent
	if s == nil {
		return
	}
	l := &s.ledger
	if step == 1 {
		prefetch.Fields(hints, &s.router, l)
	}
	switch p.Op {
	case ndn.OpNone:
		l.prefetchGive(hints, step, p.Message)
		l.prefetchChannel(hints, step-2, face)
	case ndn.OpAsk:
		l.prefetchChannel(hints, step, face)
	case ndn.OpGrant:
		if l.prefetchChannels(hints, step); step == 1 {
			prefetch.Fields(hints, &s.offered, &s.nonce)
		}
	case ndn.OpAcknowledge:
		k.router.PrefetchHead(hints, step, p.Message)
		l.prefetchUnmark(hints, step, p.Message)
		l.prefetchAcknowledged(hints, step, face)
	default:
		k.router.PrefetchHead(hints, step, p.Message)
		l.prefetchTell(hints, step, p.Message)
	}
}

func (s *strict) Prefetch(hints *prefetch.List, step int, about *ndn.Message) {
	s.ledger.prefetchHolding(hints, step, about)
}

// prefetchHolding asks for an object's entry, or the one that it would get.
func (l *ledger) prefetchHolding(hints *prefetch.List, step int, about *ndn.Message) {
	switch step {
	case 2:
		l.holders.PrefetchCell(hints, about.SubjectHash)
	case 3:
		l.holders.Prefetch(hints, l.holders.Guess(about.SubjectHash))
	case 4, 5:
		if h := l.holders.Guess(about.SubjectHash); h != 0 {
			l.holders.At(h).prefetchOthers(hints, step)
		}
	}
}

func (h *holding) prefetchOthers(hints *prefetch.List, step int) {
	switch {
	case h.others == nil:
	case step == 4:
		prefetch.Value(hints, h.others)
	default:
		prefetch.Element(hints, *h.others, 0)
	}
}

func (l *ledger) prefetchGive(hints *prefetch.List, step int, about *ndn.Message) {
	switch l.prefetchHolding(hints, step, about); step {
	case 2:
		l.byAge.Prefetch(hints, 0)
	case 3:
		l.byAge.Prefetch(hints, l.holders.Guess(about.SubjectHash))
		l.byAge.PrefetchNeighbours(hints, 0)
	}
}

func (l *ledger) prefetchUnmark(hints *prefetch.List, step int, about *ndn.Message) {
	switch l.prefetchHolding(hints, step, about); step {
	case 3:
		l.byAge.Prefetch(hints, l.holders.Guess(about.SubjectHash))
	case 4:
		l.byAge.PrefetchNeighbours(hints, l.holders.Guess(about.SubjectHash))
	}
}

// prefetchTell asks for where an update will be kept for an object's first holder.
func (l *ledger) prefetchTell(hints *prefetch.List, step int, about *ndn.Message) {
	if l.prefetchHolding(hints, step, about); step == 2 {
		prefetch.Value(hints, l.spareBarrier)
	}
	if step < 4 {
		return
	}
	h := l.holders.Guess(about.SubjectHash)
	if h == 0 {
		return
	}
	switch c := l.holders.At(h).first.channel; {
	case c == nil:
	case step == 4:
		prefetch.Fields(hints, &c.id, &c.updates)
	default:
		prefetch.Element(hints, c.updates, len(c.updates))
	}
}

func (l *ledger) prefetchChannel(hints *prefetch.List, step int, face ndn.FaceID) {
	switch step {
	case 2:
		l.current.Prefetch(hints, face)
	case 3:
		prefetch.Value(hints, l.current.Find(face))
	}
}

// prefetchAcknowledged takes a channel's oldest update for the one acknowledged.
func (l *ledger) prefetchAcknowledged(hints *prefetch.List, step int, face ndn.FaceID) {
	if step < 4 {
		l.prefetchChannel(hints, step, face)
		return
	}
	switch c := l.current.Find(face); {
	case c == nil || len(c.updates) == 0:
	case step == 4:
		prefetch.Front(hints, c.updates, 2)
	default:
		prefetch.Value(hints, c.updates[0].barrier)
	}
}

func (l *ledger) prefetchChannels(hints *prefetch.List, step int) {
	switch step {
	case 2:
		prefetch.Front(hints, l.channels, maxPrefetchedChannels)
	case 3:
		for _, c := range l.channels[:min(len(l.channels), maxPrefetchedChannels)] {
			prefetch.Value(hints, c)
		}
	}
}
