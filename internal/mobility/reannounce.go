package mobility

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// reannounce is plain NDN: the producer registers anew, and routing floods that to
// every router. Each routes the way it first heard, once its convergence delay has passed.
type reannounce struct{ *Agent }

func (r reannounce) announced(now time.Duration, t *track, _ sighting) {
	for _, face := range r.router.Neighbours() {
		r.relay(now, t, face)
	}
	switch {
	case t.direct:
		t.timer = ndn.Never
		r.install(now, t)
	case t.timer == ndn.Never: // a later announcement must not put off a computation that is due
		t.timer = r.wakeAt(now + r.config.Convergence)
	}
}

func (r reannounce) lost(now time.Duration, t *track) { r.hold(now, t) }

func (r reannounce) expired(now time.Duration, t *track) { r.install(now, t) }
