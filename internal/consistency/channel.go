package consistency

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	// maxBacklog bounds the updates kept for a holder that does not apply them. Past it, the holder starts afresh.
	maxBacklog = 1 << 14
	// maxChannelsPerFace bounds a face's channels: one in use, and those whose leases have yet to end.
	maxChannelsPerFace = 8
	// An update is first sent again after a sixteenth of the term, and then ever more slowly, down to once a round.
	firstResendsPerTerm = 16
)

// channel is a grantor's end of one link: the leases given, and a numbered stream
// of updates. A holder takes a channel up once, by a packet bound to its own
// fresh request, so one that has lost its state can never speak for what it held.
type channel struct {
	id   uint64
	face ndn.FaceID
	// retired is whether it gets no more leases, and closed whether the last has ended.
	retired, closed bool
	// waiting is whether ask is to be answered when the grantor's own lease is next renewed.
	waiting bool
	// marks counts those in the ledger. A face's channels share it, so that opening
	// another earns no more room: it points to firstMarks in the first of them.
	marks      *int
	firstMarks int

	sent, applied      uint64
	leasedUntil, heard time.Duration
	// updates holds the last ones sent, from the oldest that is not both settled and applied.
	updates []update

	// openedFor is the nonce of the ask that opened it, or zero if an answer did.
	openedFor   uint64
	ask         note
	askReceived time.Duration
}

// update is a push or a removal on one channel.
type update struct {
	// subject is a retained Signal.
	subject *ndn.Message
	removes bool
	// barrier is nil once the update is settled: acknowledged, or past its deadline.
	barrier *barrier
	// deadline is the end of the leases granted before it. Later ones count only once it is applied.
	deadline time.Duration
	resend   time.Duration
	patience time.Duration
}

func (c *channel) number(i int) uint64 { return c.sent - uint64(len(c.updates)-1-i) }

// open makes a face's channel, in place of any it has. It returns nil if the face has had too many of late.
func (l *ledger) open(now time.Duration, face ndn.FaceID, nonce uint64) *channel {
	l.retire(now, face)
	var marks *int
	running := 0
	for _, c := range l.channels {
		if c.face == face {
			running, marks = running+1, c.marks
		}
	}
	if running >= maxChannelsPerFace {
		return nil
	}
	c := &channel{id: l.random.Uint64() | 1, face: face, marks: marks, openedFor: nonce, leasedUntil: longAgo, heard: now}
	if marks == nil {
		c.marks = &c.firstMarks
	}
	l.channels = append(l.channels, c)
	l.current.Add(face, c)
	l.wakeAt(now + idleTerms*l.term)
	return c
}

// retire stops serving a face's channel. Its copies stay on record until its lease has ended.
func (l *ledger) retire(now time.Duration, face ndn.FaceID) {
	if c := l.current.Find(face); c != nil {
		c.retired, c.waiting = true, false
		l.current.Remove(face)
		l.wakeAt(max(c.leasedUntil, now))
	}
}

// lend grants what is left of the ledger's own lease, counted from when the request came.
func (l *ledger) lend(now, received time.Duration, c *channel, grant *note) {
	grant.channel, grant.update, grant.term, grant.round = c.id, c.sent, l.term, l.round
	if now < l.until {
		grant.span, c.leasedUntil = min(l.until-received, maxLeaseSpan), l.until
	}
}

// onAsk answers at once a holder that is behind, and any other at the next renewal.
// Renewals thus run down the tree in one wave, and depth costs a lease little.
func (l *ledger) onAsk(now time.Duration, face ndn.FaceID, ask *note) bool {
	c := l.current.Find(face)
	known := c != nil && c.id == ask.channel
	if !known && (c == nil || c.openedFor != ask.nonce || ask.nonce == 0) {
		if c = l.open(now, face, ask.nonce); c == nil {
			return false
		}
	}
	c.ask, c.askReceived, c.waiting, c.heard = *ask, now, true, now
	c.ask.opens = !known
	if known {
		c.applied = max(c.applied, min(ask.update, c.sent))
	}
	if len(c.updates) > 0 {
		l.wakeAt(l.onGrid(now))
	}
	if !known || ask.round != l.round && now < l.until {
		l.grant(now, c)
	}
	return true
}

func (l *ledger) grant(now time.Duration, c *channel) {
	grant := note{opens: c.ask.opens, asked: c.ask.asked, nonce: c.ask.nonce}
	l.lend(now, c.askReceived, c, &grant)
	c.waiting = false
	l.sendAboutPrefix(c.face, ndn.OpGrant, &grant)
}

func (l *ledger) sendAboutPrefix(face ndn.FaceID, op ndn.Op, n *note) *ndn.Packet {
	if l.signal != nil {
		return sendNote(l.sender.Outbox(), face, l.signal, op, n)
	}
	return signalNote(l.sender, face, l.prefix, op, n)
}

// extend renews the ledger's own lease, and with it those of the holders that wait.
func (l *ledger) extend(now, until time.Duration) {
	if until <= max(l.until, now) {
		return
	}
	l.until = until
	l.round++
	for _, c := range l.channels {
		if c.waiting {
			l.grant(now, c)
		}
	}
}

// post sends an update: pushed, or a removal if that is nil.
func (l *ledger) post(now time.Duration, c *channel, b *barrier, pushed *ndn.Message) {
	c.sent++
	b.unsettled++
	u := update{subject: b.subject.Retain(), removes: pushed == nil, barrier: b, deadline: c.leasedUntil, patience: l.term / firstResendsPerTerm}
	u.resend = l.onGrid(now + u.patience)
	c.updates = append(c.updates, u)
	l.wakeAt(min(max(u.deadline, now), u.resend))
	switch {
	case c.retired:
	case pushed != nil:
		sendNote(l.sender.Outbox(), c.face, pushed, ndn.OpPush, &note{channel: c.id, update: c.sent})
	default:
		sendNote(l.sender.Outbox(), c.face, b.subject, ndn.OpRemove, &note{channel: c.id, update: c.sent})
	}
}

// onGrid rounds a time up, so that many updates share one wake-up.
func (l *ledger) onGrid(t time.Duration) time.Duration {
	step := l.term / firstResendsPerTerm / 2
	return t - t%step + step
}

func (l *ledger) onAcknowledgement(now time.Duration, face ndn.FaceID, ack *note) bool {
	c := l.current.Find(face)
	if c == nil || c.id != ack.channel || ack.update > c.sent {
		return false
	}
	// Holders apply updates in order, though their subtrees finish them in any.
	c.heard, c.applied = now, max(c.applied, ack.update)
	if age := c.sent - ack.update; age < uint64(len(c.updates)) {
		if u := &c.updates[len(c.updates)-1-int(age)]; u.barrier != nil {
			l.settle(now, c, u, ack.update, ack.released)
		}
	}
	c.trim()
	return true
}

// trim forgets the oldest updates, as far as they need nothing more.
func (c *channel) trim() {
	done := 0
	for ; done < len(c.updates) && c.updates[done].barrier == nil && (c.retired || c.number(done) <= c.applied); done++ {
		c.updates[done].subject.Release()
	}
	if rest := c.updates[done:]; len(rest) <= done {
		c.updates = slices.Delete(c.updates, 0, done)
	} else {
		c.updates = rest
	}
}

// tend settles a channel's overdue updates, repeats the unanswered, and ends the channel when its time has come.
func (l *ledger) tend(now time.Duration, c *channel) {
	silent := now-c.heard > l.term
	for i := range c.updates {
		u := &c.updates[i]
		if u.barrier != nil && u.deadline <= now {
			l.settle(now, c, u, c.number(i), false)
		}
		if u.barrier != nil {
			l.wakeAt(u.deadline)
		}
		if c.retired || silent || u.barrier == nil && c.number(i) <= c.applied {
			continue
		}
		// A lost push is repeated as a removal, which is as safe and needs no content kept.
		if u.resend <= now {
			sendNote(l.sender.Outbox(), c.face, u.subject, ndn.OpRemove, &note{channel: c.id, update: c.number(i)})
			u.patience = min(2*u.patience, l.term/roundsPerTerm)
			u.resend = l.onGrid(now + u.patience)
		}
		l.wakeAt(u.resend)
	}
	c.trim()
	if !c.retired && (now-c.heard >= idleTerms*l.term || c.sent-c.applied > maxBacklog) {
		l.retire(now, c.face)
	}
	switch {
	case !c.retired:
		l.wakeAt(c.heard + idleTerms*l.term)
	case now < c.leasedUntil:
		l.wakeAt(c.leasedUntil)
	default:
		c.trim()
		c.closed = true
	}
}
