package actors

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// catalog is an Origin as its core sees it. It ignores the core's time, which may drift.
type catalog Origin

func (c *catalog) Head(_ time.Duration, subject ndn.Name) *ndn.Message {
	o := (*Origin)(c)
	object, ok := o.object(subject)
	if !ok {
		return nil
	}
	_, head := o.versions(o.now, subject, object)
	return o.newHead(subject, object, head)
}

// Data serves an object's current version to those who ask for it by name or by prefix.
func (c *catalog) Data(now time.Duration, interest *ndn.Message) *ndn.Message {
	head := c.Head(now, interest.Subject)
	if head != nil && !head.Name.Equal(interest.Name) && (interest.IsVersioned() || !interest.CanBePrefix) {
		head.Release()
		return nil
	}
	return head
}

func (c *catalog) Track(_ time.Duration, subject ndn.Name) {
	o := (*Origin)(c)
	object, ok := o.object(subject)
	if !ok || o.cast.history == history(generated{}) {
		return
	}
	hash := subject.Hash()
	h := o.watched.Find(subject, hash)
	if h == 0 {
		latest, next := o.cast.history.at(o.now, object)
		h = o.watched.Insert(subject, hash)
		*o.watched.At(h) = watch{object: object, version: latest.version, head: latest}
		o.nextUpdate.Set(h, next)
	}
	o.watched.At(h).tracked = true
}

func (c *catalog) Untrack(subject ndn.Name) {
	o := (*Origin)(c)
	if h := o.watched.Find(subject, subject.Hash()); h != 0 {
		o.watched.At(h).tracked = false
		o.unwatchIfIdle(h)
	}
}

func (c *catalog) Complete(_ time.Duration, id uint64) {
	o := (*Origin)(c)
	done := o.writes[id]
	delete(o.writes, id)
	w := o.watched.At(done.watch)
	w.version, w.head = done.version, done.edition
	w.unfinished--
	o.unwatchIfIdle(done.watch)
	if o.cast.counting {
		o.cast.Tally.Write(o.now - done.begun)
	}
}
