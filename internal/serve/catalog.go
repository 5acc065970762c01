package serve

import (
	"log/slog"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/store"
)

// catalog shows the core the store's completed writes. It is used inside the loop.
type catalog struct {
	prefix   ndn.Name
	store    *store.Store
	packets  *packets
	pool     *ndn.Pool
	log      *slog.Logger
	restart  consistency.Restart
	progress *progress
	held     heldSubjects
	// read holds the versions whose segments were asked for since the last sweep.
	read     map[uint64]struct{}
	failures uint64
}

func newCatalog(config Config, s *store.Store, pool *ndn.Pool, restart consistency.Restart) *catalog {
	return &catalog{
		prefix: config.Prefix, store: s, pool: pool, log: config.Logger, restart: restart,
		progress: newProgress(s.Earlier().Version), held: newHeldSubjects(TableSize), read: map[uint64]struct{}{},
	}
}

func (c *catalog) Track(_ time.Duration, subject ndn.Name) { c.held.add(subject) }
func (c *catalog) Untrack(subject ndn.Name)                { c.held.remove(subject) }

func (c *catalog) Complete(now time.Duration, version uint64) {
	w := c.progress.complete(version)
	c.settle(now)
	w.finish(nil)
}

// settle tells the store, and returns, the version up to which all writes have
// completed. Those of an earlier life have once its leases have run out.
func (c *catalog) settle(now time.Duration) uint64 {
	settled := c.restart.Settled
	if now >= c.restart.Until {
		settled = c.progress.settled()
	}
	c.store.Settle(settled)
	return settled
}

func (c *catalog) Head(_ time.Duration, name ndn.Name) *ndn.Message {
	s := subjectOf(name)
	if o, ok := c.find(s, c.progress.limit(s.object)); ok {
		return c.message(s, o, 0)
	}
	return nil
}

// Data answers for a segment by its name. With CanBePrefix, the name may stop
// short of the segment, or of the version too.
func (c *catalog) Data(now time.Duration, interest *ndn.Message) *ndn.Message {
	name := interest.Name
	if len(name) > 0 {
		if rest, last := name.Last(); last.Type == ndn.ComponentImplicitDigest {
			name = rest
		}
	}
	name, segment, hasSegment := name.CutNumber(ndn.ComponentSegment)
	name, version, hasVersion := name.CutNumber(ndn.ComponentVersion)
	if hasSegment && !hasVersion || !hasSegment && !interest.CanBePrefix {
		return nil
	}
	s := subjectOf(name)
	limit := c.progress.limit(s.object)
	if hasVersion {
		limit = min(limit, version)
	} else if now < c.restart.Until {
		limit = min(limit, c.restart.Settled) // the core holds back only heads
	}
	o, ok := c.find(s, limit)
	if !ok || o.Missing || hasVersion && o.Version != version || segment >= s.segments(o) {
		return nil
	}
	if o.Segments() > 1 {
		c.read[o.Version] = struct{}{}
	}
	return c.message(s, o, segment)
}

func (c *catalog) find(s subject, limit uint64) (store.Object, bool) {
	if checkName(c.prefix, s.object) != nil {
		return store.Object{}, false
	}
	o, err := c.store.Newest(s.object, limit)
	c.report(err)
	return o, err == nil
}

func (c *catalog) message(s subject, o store.Object, segment uint64) *ndn.Message {
	wire, err := c.packets.encode(s, o, segment)
	if err != nil {
		c.report(err)
		return nil
	}
	return c.decode(wire)
}

// decode reads a packet of our own making, whose parts are all bounded.
func (c *catalog) decode(wire []byte) *ndn.Message {
	var p ndn.Packet
	if err := c.pool.Decode(wire, &p); err != nil {
		panic("serve: made a bad packet: " + err.Error())
	}
	return p.Message
}

// report logs at each doubling, so that readers of a damaged object cannot fill the log.
func (c *catalog) report(err error) {
	if err == nil {
		return
	}
	if c.failures++; c.failures&(c.failures-1) == 0 {
		c.log.Error("cannot read an object", "error", err, "failures", c.failures)
	}
}
