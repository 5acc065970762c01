package daemon

import (
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func TestHangUpSendsWhatIsWaitingAndClosesForGood(t *testing.T) {
	forEachTransport(t, func(t *testing.T, scheme string) {
		r, node := startRouter(t, RouterConfig{Listen: []Endpoint{freeEndpoint(t, scheme)}}), new(producer)
		d := New(node, &node.pool, Options{})
		defer d.Close()
		var links [2]*Outgoing // the second never connects
		for i, endpoint := range []Endpoint{{URI: r.Bound[0]}, freeEndpoint(t, "unix")} {
			d.Do(func(time.Duration, *ndn.Outbox) {
				var err error
				links[i], err = d.Dial(endpoint, nil)
				must(t, err)
			})
		}
		eventually(t, "one face and one failure", func() (done bool) {
			d.Do(func(time.Duration, *ndn.Outbox) { done = links[0].Face() != 0 && links[1].Err() != nil })
			return done
		})
		d.Do(func(_ time.Duration, out *ndn.Outbox) {
			last := node.pool.NewSignal(ndn.MustParseName("/last"))
			out.Add(links[0].Face(), last)
			last.Release()
			links[0].HangUp()
			links[1].HangUp()
			links[1].HangUp()
		})
		must(t, d.WaitConnected(t.Context()))
		eventually(t, "the last packet", func() bool { return r.Counters().PacketsIn == 1 })
		time.Sleep(3 * minBackoff)
		if c := d.Counters(); c.FacesOpened != 1 || c.FacesClosed != 1 {
			t.Errorf("%d faces opened and %d closed, want 1 and 1", c.FacesOpened, c.FacesClosed)
		}
	})
}
