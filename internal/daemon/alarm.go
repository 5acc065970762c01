package daemon

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// alarm runs a function inside the loop, no later than asked and perhaps sooner.
// It is never put back, which spares a busy loop a timer change on every turn.
type alarm struct {
	driver *Driver
	timer  *time.Timer
	at     time.Duration
}

func (d *Driver) newAlarm(ring func()) *alarm {
	a := &alarm{driver: d, at: ndn.Never}
	a.timer = time.AfterFunc(ndn.Never, func() {
		d.enter()
		defer d.leave()
		a.at = ndn.Never
		ring()
	})
	return a
}

func (a *alarm) ringBy(at time.Duration) {
	if at < a.at {
		a.at = at
		a.timer.Reset(at - a.driver.now)
	}
}

func (a *alarm) stop() { a.timer.Stop() }
