package consistency

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// stateless is the authority of the schemes whose origin does not know who holds what.
type stateless struct {
	forgetful
	origin    Origin
	promise   ndn.Promise
	freshness time.Duration
}

func promising(promise ndn.Promise) func(Origin, Settings) Authority {
	return func(origin Origin, settings Settings) Authority {
		s := &stateless{origin: origin, promise: promise, freshness: headFreshness}
		if promise == ndn.Expiring {
			s.freshness = max(settings.TTL, headFreshness)
		}
		return s
	}
}

func (s *stateless) HeadFreshness() time.Duration                        { return s.freshness }
func (s *stateless) Write(now time.Duration, w Write)                    { s.origin.Complete(now, w.ID) }
func (s *stateless) Control(time.Duration, ndn.FaceID, *ndn.Packet) bool { return false }
func (s *stateless) Tracks(*ndn.Message) bool                            { return false }
func (s *stateless) Deadline() time.Duration                             { return ndn.Never }
func (s *stateless) Tick(time.Duration)                                  {}

func (s *stateless) Give(time.Duration, ndn.FaceID, *ndn.Packet) Label {
	return Label{Promise: s.promise}
}

// uncached keeps nothing: nocache, and PIOR's Data-3.
type uncached struct{ passive }

func (uncached) Judge(time.Duration, *Copy) Verdict { return Fetch }

func (uncached) Accept(_, _ time.Duration, _ *Copy, _ *ndn.Packet) Terms {
	return Terms{Latecomers: true}
}

// forever is for content that never changes, and the baseline that ignores change.
type forever struct{ passive }

func (forever) Judge(time.Duration, *Copy) Verdict { return Serve }

// expiring is NDN's own timer: each cache starts it anew when the copy arrives.
type expiring struct{ passive }

func (expiring) Judge(now time.Duration, stored *Copy) Verdict {
	if stored.IsFresh(now) {
		return Serve
	}
	return Fetch
}

// validated is reactive invalidation: every hit asks the origin.
type validated struct{ passive }

func (validated) Judge(time.Duration, *Copy) Verdict { return Confirm }
