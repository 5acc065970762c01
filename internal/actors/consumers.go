package actors

import (
	"math/rand/v2"
	"time"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/slab"
	"github.com/freshet-ndn/freshet/internal/workload"
)

// A read's PIT token holds its handle, under a serial number that tells it from
// the handle's earlier reads. With maxOpenReads under way, a further one fails at once.
const (
	handleBits   = 22
	maxOpenReads = 1<<handleBits - 1
)

// Consumers is all of a scenario's consumers as one node, with one face each,
// numbered from 1. Requests may overlap. One that is refused or unanswered is
// sent again after the timeout.
type Consumers struct {
	// Routers holds, at index face-1, the node that each is attached to at first.
	Routers []int

	cast     *Cast
	settings scenario.Consumers
	asks     ndn.Promise
	pool     *ndn.Pool
	nonces   *rand.PCG

	nextRead func() workload.Event
	// upcoming holds, by number, the reads that have been drawn but not begun.
	upcoming                    [foresight]plannedRead
	begun, drawn, warmup, total int64

	// reads[0] is unused. byTimeout holds the open ones; all wait equally long, so it is in order.
	reads     []read
	free      []slab.Handle
	byTimeout slab.Queue
	name      ndn.Name
}

// foresight is how many reads are drawn ahead of their time, for Prefetch.
const foresight = 8

type plannedRead struct {
	workload.Event
	origin *Origin
	// interest is retained.
	interest *ndn.Message
}

type read struct {
	// interest is retained while the read is open, and nil after.
	interest   *ndn.Message
	number     int64
	token      uint64
	face       ndn.FaceID
	object     uint64
	statesSize bool
	counted    bool
	retries    int
	// oldestAllowed is the version of the last write completed before the read began.
	oldestAllowed  uint64
	begun, timeout time.Duration
}

func newConsumers(cast *Cast, s *scenario.Scenario, nextRead func() workload.Event, asks ndn.Promise, pool *ndn.Pool) *Consumers {
	c := &Consumers{
		cast: cast, settings: s.Consumers, asks: asks, pool: pool, nonces: rand.NewPCG(s.Seed, nonceStream),
		nextRead: nextRead, warmup: s.Warmup, total: s.Warmup + s.Requests, reads: make([]read, 1),
	}
	for _, node := range s.ConsumerNodes {
		for range s.Consumers.Each {
			c.Routers = append(c.Routers, node)
		}
	}
	c.drawAhead()
	return c
}

func (c *Consumers) planned(number int64) *plannedRead { return &c.upcoming[uint64(number)%foresight] }

// drawAhead ends the run early if the reads run out, which only a faulty trace's do.
func (c *Consumers) drawAhead() {
	for ; c.drawn < min(c.total, c.begun+foresight); c.drawn++ {
		r := c.planned(c.drawn)
		if r.Event = c.nextRead(); r.At == workload.End {
			c.total = c.drawn
			return
		}
		r.origin = c.cast.originOf(r.Object)
		c.name = r.origin.appendName(c.name[:0], r.Object)
		r.interest = c.pool.NewInterest(c.name, ndn.InterestOptions{
			CanBePrefix: true, MustBeFresh: true, Lifetime: max(c.settings.Timeout, time.Millisecond),
		})
	}
}

// Begun is how many reads have begun, warm-up included.
func (c *Consumers) Begun() int64 { return c.begun }

// IsDone reports whether every read has begun and ended.
func (c *Consumers) IsDone() bool { return c.begun == c.total && c.byTimeout.Len() == 0 }

// Deadline is when Tick is next needed, or ndn.Never.
func (c *Consumers) Deadline() time.Duration {
	deadline := ndn.Never
	if c.begun < c.total {
		deadline = c.planned(c.begun).At
	}
	if oldest := c.byTimeout.Oldest(); oldest != 0 {
		deadline = min(deadline, c.reads[oldest].timeout)
	}
	return deadline
}

// Tick begins the reads that have come due, and repeats or gives up those that have timed out.
func (c *Consumers) Tick(now time.Duration, out *ndn.Outbox) {
	for h := c.byTimeout.Oldest(); h != 0 && c.reads[h].timeout <= now; h = c.byTimeout.Oldest() {
		r := &c.reads[h]
		if r.counted && c.cast.whereabouts != nil {
			c.cast.Tally.LostInterest()
		}
		if r.retries < c.settings.Retries {
			r.retries++
			c.byTimeout.Renew(h)
			c.send(now, r, out)
		} else {
			c.fail(r)
			c.end(h)
		}
	}
	for c.begun < c.total && c.planned(c.begun).At <= now {
		c.begin(now, c.planned(c.begun), out)
		c.begun++
		c.drawAhead()
	}
}

func (c *Consumers) begin(now time.Duration, request *plannedRead, out *ndn.Outbox) {
	counted := c.begun >= c.warmup
	if counted {
		c.cast.countRequest(now)
	}
	if c.cast.Timeline != nil {
		c.cast.Timeline.Begin(now, c.begun)
	}
	if c.byTimeout.Len() >= maxOpenReads {
		c.fail(&read{number: c.begun, object: request.Object, counted: counted, begun: now})
		request.interest.Release()
		return
	}
	h := slab.Handle(len(c.reads))
	if last := len(c.free) - 1; last >= 0 {
		h, c.free = c.free[last], c.free[:last]
	} else {
		c.reads = append(c.reads, read{})
	}
	object := request.Object
	if request.Size > 0 {
		c.cast.sizes.beginRead(object, request.Size)
	}
	r := &c.reads[h]
	r.interest, r.number, r.token = request.interest, c.begun, uint64(c.begun)<<handleBits|uint64(h)
	r.face, r.object, r.statesSize = ndn.FaceID(request.Consumer+1), object, request.Size > 0
	r.counted, r.retries, r.begun = counted, 0, now
	r.oldestAllowed, _ = request.origin.versions(now, r.interest.Name, object)
	c.byTimeout.Push(h)
	c.send(now, r, out)
}

func (c *Consumers) send(now time.Duration, r *read, out *ndn.Outbox) {
	r.timeout = now + c.settings.Timeout
	c.express(r, out)
}

func (c *Consumers) express(r *read, out *ndn.Outbox) {
	p := out.Add(r.face, r.interest)
	p.Nonce, p.HasNonce, p.Token, p.Promise = uint32(c.nonces.Uint64()), true, ndn.NumberedToken(r.token), c.asks
}

// Receive ends the read that a packet answers, if any. It borrows p.
func (c *Consumers) Receive(now time.Duration, _ ndn.FaceID, p *ndn.Packet, _ *ndn.Outbox) {
	number, _ := p.Token.Number()
	h := slab.Handle(number & maxOpenReads)
	if p.Kind != ndn.Data || int(h) >= len(c.reads) {
		return
	}
	r := &c.reads[h]
	if r.interest == nil || p.Token != ndn.NumberedToken(r.token) || !p.Subject.Equal(r.interest.Name) {
		return
	}
	outcome := metrics.Outcome{Hit: p.Flags.Has(ndn.FromCache), Stale: p.Version < r.oldestAllowed}
	c.conclude(r, outcome)
	if r.counted {
		c.cast.Tally.Read(metrics.Read{
			Latency: now - r.begun, Hops: int(p.Hops), Hit: outcome.Hit, Stale: outcome.Stale,
			Size: p.Size, NotFound: p.ContentType == ndn.ContentNack,
		})
		if w := c.cast.whereabouts; w != nil && !outcome.Hit {
			c.cast.Tally.Path(int(p.Hops), w.bestHops(r.face, r.object))
		}
	}
	c.end(h)
}

func (c *Consumers) fail(r *read) {
	c.conclude(r, metrics.Outcome{Failed: true})
	if r.counted {
		c.cast.Tally.FailedRead()
	}
}

func (c *Consumers) end(h slab.Handle) {
	if r := &c.reads[h]; r.statesSize {
		c.cast.sizes.endRead(r.object)
	}
	c.reads[h].interest.Release()
	c.reads[h].interest = nil
	c.byTimeout.Remove(h)
	c.free = append(c.free, h)
}
