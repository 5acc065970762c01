package consistency

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// ledger is the downstream half of strict, the same in an origin and in a router.
// It remembers which faces were given which objects under one prefix, lends them
// its own lease, and knows when none of them can serve an old version any more.
type ledger struct {
	sender Sender
	prefix ndn.Name
	term   time.Duration
	// signal is a Signal for the prefix while a round of leases passes through, which all its packets share. Else it is nil.
	signal *ndn.Message

	// until is the end of its own lease, and round counts the renewals.
	until time.Duration
	round uint64
	due   time.Duration

	channels []*channel
	current  slab.ByFace[channel]

	owner        ledgerOwner
	limit        int
	spareBarrier *barrier
	// byAge orders the objects that are not being recalled by when they were last given.
	byAge   slab.Queue
	holders slab.Table[holding]
	random  *rand.Rand
}

// ledgerOwner is the origin or router that a ledger works for.
type ledgerOwner interface {
	// settled reports that nobody downstream can serve a version older than an announcement's.
	settled(now time.Duration, ticket uint64, subject *ndn.Message)
	Track(now time.Duration, subject ndn.Name)
	Untrack(subject ndn.Name)
}

// barrier gathers the updates of one announcement.
type barrier struct {
	// subject is a retained Signal.
	subject   *ndn.Message
	ticket    uint64
	unsettled int
	nextSpare *barrier
}

// recallTicket is the ticket of an announcement that nobody waits for.
const recallTicket = 0

func newLedger(sender Sender, owner ledgerOwner, random *rand.Rand, prefix ndn.Name, term time.Duration, limit int) ledger {
	return ledger{
		sender: sender, owner: owner, random: random, prefix: prefix, term: term, limit: max(limit, 1),
		until: longAgo, due: ndn.Never,
	}
}

func (l *ledger) wakeAt(deadline time.Duration) { l.due = min(l.due, deadline) }

func (l *ledger) isLeased(now time.Duration) bool { return now < l.until }

func (l *ledger) hasHolders(about *ndn.Message) bool {
	return l.holders.Find(about.Subject, about.SubjectHash) != 0
}

// give returns the label for a head that goes to a face. Unless it can put the
// face on record as a holder, that allows no caching.
func (l *ledger) give(now time.Duration, face ndn.FaceID, flags ndn.Flags, about *ndn.Message) Label {
	label := Label{Promise: ndn.Leased}
	if !flags.Has(ndn.Holder) {
		return label
	}
	h := l.holders.Find(about.Subject, about.SubjectHash)
	// Recalls take a while, so the table has as much room again for those under way.
	// Half of that is kept for the faces within their share.
	excess := l.holders.Len() - l.limit
	if h == 0 && (excess >= l.limit || excess > l.limit/2 && l.exceedsShare(face)) {
		return label
	}
	terms, c := note{prefixSize: uint64(len(l.prefix))}, l.current.Find(face)
	if c == nil {
		if c = l.open(now, face, 0); c == nil {
			return label
		}
		terms.opens = true
		l.lend(now, now, c, &terms)
	}
	l.record(now, h, about, c)
	terms.channel, terms.update, terms.term = c.id, c.sent, l.term
	label.Detail = terms.keep(l.sender.Outbox())
	return label
}

// record marks c as a holder in entry h, or in a new one if that is zero.
func (l *ledger) record(now time.Duration, h slab.Handle, about *ndn.Message, c *channel) {
	if h == 0 {
		h = l.holders.Insert(about.Subject, about.SubjectHash)
		l.owner.Track(now, about.Subject)
	} else if !l.holders.At(h).recalled {
		l.byAge.Remove(h)
	}
	if l.byAge.Len() >= l.limit {
		l.recall(now, l.nextToRecall())
	}
	l.byAge.Push(h)
	entry := l.holders.At(h)
	entry.recalled = false
	entry.unmark(func(m mark) bool { return m.channel == c || m.channel.closed })
	entry.mark(c)
}

// share is how many objects each face is sure of room for.
func (l *ledger) share() int { return l.limit / max(l.current.Len(), 1) }

func (l *ledger) exceedsShare(face ndn.FaceID) bool {
	return slices.ContainsFunc(l.channels, func(c *channel) bool { return c.face == face && *c.marks >= l.share() })
}

// nextToRecall is the oldest object of a full ledger that no face holds within its share.
// There is one, since such faces together hold fewer than the limit.
func (l *ledger) nextToRecall() slab.Handle {
	for l.isWithinAShare(l.byAge.Oldest()) {
		l.byAge.Renew(l.byAge.Oldest())
	}
	return l.byAge.Oldest()
}

func (l *ledger) isWithinAShare(h slab.Handle) bool {
	for m := range l.holders.At(h).marks() {
		if !m.channel.retired && *m.channel.marks < l.share() {
			return true
		}
	}
	return false
}

// recall removes an object's copies downstream, so that its entry can go once they have.
func (l *ledger) recall(now time.Duration, h slab.Handle) {
	l.byAge.Remove(h)
	l.holders.At(h).recalled = true
	subject := l.sender.Pool().NewSignal(l.holders.Name(h))
	l.tell(now, h, subject, false, recallTicket)
	subject.Release()
}

// announce sends an object's holders its new version if push is set, or else a
// removal. It reports true if there are none; otherwise the owner hears when it has settled.
func (l *ledger) announce(now time.Duration, about *ndn.Message, push bool, ticket uint64) (settled bool) {
	h := l.holders.Find(about.Subject, about.SubjectHash)
	return h == 0 || l.tell(now, h, about, push, ticket)
}

func (l *ledger) tell(now time.Duration, h slab.Handle, about *ndn.Message, push bool, ticket uint64) (settled bool) {
	if l.dropMarks(h, func(m mark) bool { return m.channel.closed }) {
		return true
	}
	b := l.spareBarrier
	if b == nil {
		b = new(barrier)
	}
	l.spareBarrier = b.nextSpare
	*b = barrier{subject: signalAbout(l.sender.Pool(), about), ticket: ticket}
	var pushed *ndn.Message
	if push {
		pushed = about
	}
	for m := range l.holders.At(h).marks() {
		l.post(now, m.channel, b, pushed)
	}
	return false
}

// dropMarks removes some of an entry's marks, and the entry with the last. It reports whether it did that.
func (l *ledger) dropMarks(h slab.Handle, gone func(mark) bool) bool {
	entry := l.holders.At(h)
	if entry.unmark(gone); !entry.isBare() {
		return false
	}
	if !entry.recalled {
		l.byAge.Remove(h)
	}
	l.owner.Untrack(l.holders.Name(h))
	l.holders.Delete(h)
	return true
}

// settle ends the wait for the update with that number.
func (l *ledger) settle(now time.Duration, c *channel, u *update, number uint64, released bool) {
	b := u.barrier
	u.barrier = nil
	if h := l.holders.Find(b.subject.Name, b.subject.Hash); h != 0 && (u.removes || released) {
		l.dropMarks(h, func(m mark) bool { return m.channel == c && m.givenAfter < number })
	}
	if b.unsettled--; b.unsettled > 0 {
		return
	}
	if b.ticket != recallTicket {
		l.owner.settled(now, b.ticket, b.subject)
	}
	b.subject.Release()
	b.nextSpare, l.spareBarrier = l.spareBarrier, b
}

// commit is the second phase of a push. It is sent once: a holder that misses it fetches the object instead.
func (l *ledger) commit(about *ndn.Message, version uint64) {
	if h := l.holders.Find(about.Subject, about.SubjectHash); h != 0 {
		for m := range l.holders.At(h).marks() {
			if c := m.channel; !c.retired {
				signalNote(l.sender, c.face, about.Subject, ndn.OpCommit, &note{channel: c.id, version: version})
			}
		}
	}
}

func (l *ledger) tick(now time.Duration) {
	if l.due > now {
		return
	}
	l.due = ndn.Never
	for _, c := range l.channels {
		l.tend(now, c)
	}
	l.channels = slices.DeleteFunc(l.channels, func(c *channel) bool { return c.closed })
}

// abandon ends the ledger's lease and releases all it holds. Its owner is told of nothing more.
func (l *ledger) abandon() {
	for _, c := range l.channels {
		for _, u := range c.updates {
			if u.subject.Release(); u.barrier != nil {
				if u.barrier.unsettled--; u.barrier.unsettled == 0 {
					u.barrier.subject.Release()
				}
			}
		}
	}
	*l = ledger{until: longAgo, due: ndn.Never}
}
