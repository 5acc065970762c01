package origin

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Leaving says that the origin is about to move, at least its scheme's Notice before
// the link drops. The faces lead to the access routers in reach, the present one included.
func (o *Origin) Leaving(now time.Duration, faces []ndn.FaceID, out *ndn.Outbox) {
	if o.enter(now, out); o.producer != nil {
		o.producer.Leaving(now, faces)
	}
}

// Attach says that a face has become the origin's point of attachment, be it the first.
func (o *Origin) Attach(now time.Duration, face ndn.FaceID, out *ndn.Outbox) {
	if o.enter(now, out); o.producer != nil {
		o.producer.Attach(now, face)
	}
}

// Current asks the authority as an application would, so that nobody is recorded as a holder.
func (h host) Current(now time.Duration, subject ndn.Name) (*ndn.Message, ndn.Promise) {
	o := h.origin
	if len(subject) > consistency.MaxSubjectSize || !subject.HasPrefix(o.prefix) {
		return nil, ndn.Plain
	}
	head := o.catalog.Head(now, subject)
	if head == nil {
		return nil, ndn.Plain
	}
	if now < o.authority.ReadableAt(head) {
		head.Release()
		return nil, ndn.Plain
	}
	read := ndn.Packet{Message: o.pool.NewInterest(subject, ndn.InterestOptions{CanBePrefix: true, MustBeFresh: true})}
	defer read.Release()
	return head, o.authority.Give(now, 0, &read).Promise
}
