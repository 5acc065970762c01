package serve

import (
	"errors"
	"log/slog"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/origin"
)

var errNotAcknowledged = errors.New("the router does not acknowledge the origin: it needs --mobility, and --trust with this origin's public.pem")

// attacher is the claim of an origin with a mobility scheme, whose signed
// announcement takes the place of a registration. A registered route would
// pass for the way to the origin's home, and lead the scheme's updates astray.
type attacher struct {
	core     *origin.Origin
	log      *slog.Logger
	accepted chan struct{}
	// overdue is when to complain that the announcement has had no receipt, or ndn.Never.
	overdue time.Duration
	waiting bool
}

func newAttacher(core *origin.Origin, log *slog.Logger) *attacher {
	return &attacher{core: core, log: log, accepted: make(chan struct{}), overdue: ndn.Never}
}

func (a *attacher) faceUp(now time.Duration, face ndn.FaceID, _ bool, out *ndn.Outbox) {
	a.waiting, a.overdue = true, now+acceptTimeout
	a.core.Attach(now, face, out)
}

func (a *attacher) faceDown() { a.waiting, a.overdue = false, ndn.Never }

// receive only looks: the core needs the receipt too.
func (a *attacher) receive(_ time.Duration, p *ndn.Packet) bool {
	if a.waiting && p.Op == ndn.OpReceipt {
		a.waiting, a.overdue = false, ndn.Never
		a.log.Info("attached")
		closeOnce(a.accepted)
	}
	return false
}

func (a *attacher) tick(now time.Duration, _ *ndn.Outbox) {
	if a.overdue <= now {
		a.overdue = ndn.Never
		a.log.Warn("not attached", "error", errNotAcknowledged)
	}
}

func (a *attacher) deadline() time.Duration  { return a.overdue }
func (a *attacher) granted() <-chan struct{} { return a.accepted }
func (a *attacher) doubt() error             { return errNotAcknowledged }

// closeOnce is for a channel that is closed only inside the loop.
func closeOnce(c chan struct{}) {
	select {
	case <-c:
	default:
		close(c)
	}
}
