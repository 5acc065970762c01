package serve

import (
	"errors"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// maxSweepInterval also bounds how far an idle origin's saved state lags.
const maxSweepInterval = time.Second

// retention decides which superseded versions may go. It runs on the driver's
// clock, so setting the date neither hastens nor delays it.
type retention struct {
	period time.Duration
	// marks say what was settled when, over the last period, oldest first.
	marks []mark
	// horizon was settled a whole period ago.
	horizon  uint64
	lastRead map[uint64]time.Duration
}

type mark struct {
	at      time.Duration
	settled uint64
}

func (r *retention) advance(now time.Duration, settled uint64, read map[uint64]struct{}) {
	if len(r.marks) == 0 || r.marks[len(r.marks)-1].settled != settled {
		r.marks = append(r.marks, mark{now, settled})
	}
	for len(r.marks) > 0 && now-r.marks[0].at >= r.period {
		r.horizon, r.marks = r.marks[0].settled, r.marks[1:]
	}
	for version := range read {
		r.lastRead[version] = now
	}
	for version, at := range r.lastRead {
		if now-at >= r.period {
			delete(r.lastRead, version)
		}
	}
}

func (r *retention) inUse(version uint64) bool {
	_, found := r.lastRead[version]
	return found
}

// maintain saves what the next life needs to know, and collects old versions.
func (o *Origin) maintain() {
	kept := &retention{period: o.config.Retain, lastRead: map[uint64]time.Duration{}}
	ticker := time.NewTicker(min(o.config.Retain/4, maxSweepInterval))
	defer ticker.Stop()
	for failing := false; ; {
		select {
		case <-o.stopping:
			return
		case <-ticker.C:
		}
		err := o.sweep(kept)
		if err != nil && !failing {
			o.config.Logger.Warn("cannot tidy the store; will keep trying", "error", err)
		}
		failing = err != nil
	}
}

func (o *Origin) sweep(kept *retention) error {
	var (
		at      time.Duration
		settled uint64
		read    map[uint64]struct{}
	)
	o.driver.Do(func(now time.Duration, _ *ndn.Outbox) {
		at, settled, read = now, o.catalog.settle(now), o.catalog.read
		o.catalog.read = map[uint64]struct{}{}
	})
	kept.advance(at, settled, read)
	err := errors.Join(o.store.Collect(kept.horizon, kept.inUse), o.store.SaveSettled())
	if at >= o.catalog.restart.Until { // only this life's leases are left
		err = errors.Join(err, o.store.SaveLease(o.config.grants()))
	}
	return err
}
