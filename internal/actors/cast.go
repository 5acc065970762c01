// Package actors turns a scenario into the nodes that play it: router settings
// and routes, origins with a synthetic catalogue, and consumers. It has no clock
// or socket, so the simulator and a live run drive the very same actors.
//
// Reads are judged here, from what the writers and the consumers saw. No scheme
// has a say in whether it served a stale one.
package actors

import (
	"fmt"
	"math"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/workload"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// Cast is a scenario's origins and consumers. They share one pool and one tally,
// so one goroutine at a time drives them all, with time counted from zero.
type Cast struct {
	// Origins is in the order of the scenario's OriginNodes.
	Origins   []*Origin
	Consumers *Consumers
	// Tally has the reads, the writes and what the origins sent since warm-up
	// ended. The driver adds what only it can see: links and look-ups.
	Tally metrics.Tally
	// Settling has what the verdict on the warm-up needs from the reads.
	Settling metrics.Settling
	// Timeline and Ranks are nil unless KeepDetails was called. A trace's objects have no ranks.
	Timeline *metrics.Timeline
	Ranks    *metrics.Ranks
	// OnCount, if set, is called as warm-up ends, just before the first counted request.
	OnCount func()

	// knownRenewed is how many objects origins are told to push.
	knownRenewed int

	shift      workload.Shift
	hierarchy  workload.Hierarchy
	history    history
	sizes      sizes
	lastObject uint64
	// playbacks are the open readings of the scenario's trace.
	playbacks []*workload.Playback
	// whereabouts is nil without mobility.
	whereabouts *whereabouts

	ranked      bool
	counting    bool
	first, last time.Duration
}

// NewCast makes the actors of a scenario, for the caller to Close.
func NewCast(s *scenario.Scenario, pool *ndn.Pool) (*Cast, error) {
	scheme, err := consistency.Find(s.Consistency.Scheme)
	if err != nil {
		return nil, err
	}
	c := &Cast{shift: s.Shift(), hierarchy: s.Hierarchy(), sizes: sizes{s.ObjectSizes(), map[uint64]statedSize{}}}
	c.Settling = metrics.Settling{Requests: s.Requests, Steady: isSteady(s)}
	if scheme.Chooses && s.Consistency.Popularity == scenario.Known && s.Consistency.Renew != consistency.Auto {
		c.knownRenewed = s.Consistency.Renew
	}
	for i := range s.OriginNodes {
		o, err := newOrigin(c, s, i, pool)
		if err != nil {
			return nil, err
		}
		c.Origins = append(c.Origins, o)
	}
	next, err := c.openWorkload(s)
	if err != nil {
		c.Close()
		return nil, err
	}
	c.Consumers = newConsumers(c, s, next, scheme.Asks, pool)
	if s.Mobility != nil {
		c.whereabouts = newWhereabouts(s.Graph, s.OriginNodes, c.Consumers.Routers)
	}
	return c, nil
}

// openWorkload sets the history of writes, and returns the source of reads.
func (c *Cast) openWorkload(s *scenario.Scenario) (nextRead func() workload.Event, err error) {
	c.history = generated{s.GenerateUpdates()}
	if s.Trace == nil {
		c.lastObject = uint64(s.Catalog.Objects - 1)
		return s.GenerateReads(), nil
	}
	c.lastObject = math.MaxUint64
	reads, err := s.PlayTrace()
	if err != nil {
		return nil, err
	}
	if c.playbacks = append(c.playbacks, reads); s.Trace.Writes > 0 {
		writes, err := s.PlayTrace()
		if err != nil {
			return nil, err
		}
		c.playbacks, c.history = append(c.playbacks, writes), newRecorded(c, writes)
	}
	return reads.NextRead, nil
}

// Err is the fault in the trace that ended the run early, if any. It is a *scenario.Error.
func (c *Cast) Err() error {
	for _, p := range c.playbacks {
		if err := p.Err(); err != nil {
			return yamlfile.FileError(p.Path(), err)
		}
	}
	return nil
}

// Close lets go of the trace, if there is one.
func (c *Cast) Close() {
	for _, p := range c.playbacks {
		p.Close()
	}
}

// IsCounting reports whether warm-up has ended.
func (c *Cast) IsCounting() bool { return c.counting }

// Figures sums up the run, with rates over the span from the first counted request to the last.
func (c *Cast) Figures() metrics.Figures {
	figures, renewed := c.Tally.Figures(c.last-c.first), c.knownRenewed
	for _, o := range c.Origins {
		renewed += o.core.Learned()
	}
	figures.RenewedObjects = uint64(renewed)
	return figures
}

func (c *Cast) countRequest(now time.Duration) {
	if !c.counting {
		c.counting, c.first = true, now
		if c.OnCount != nil {
			c.OnCount()
		}
	}
	c.last = now
}

func (c *Cast) originOf(object uint64) *Origin { return c.Origins[object%uint64(len(c.Origins))] }

// CheckFitsPackets refuses a scenario whose objects cannot be put on a real wire.
func CheckFitsPackets(s *scenario.Scenario) error {
	const limit = "on the wire an object travels in one packet of at most"
	switch drawn := s.ObjectSizes().Largest(); {
	case s.Trace != nil && s.Trace.LargestSize > ndn.MaxContentSize:
		return fmt.Errorf("trace.file has an object of %d bytes, but %s %d", s.Trace.LargestSize, limit, ndn.MaxContentSize)
	case drawn <= ndn.MaxContentSize:
		return nil
	case s.Catalog.Size > ndn.MaxContentSize:
		return fmt.Errorf("catalog.size is %d bytes, but %s %d", s.Catalog.Size, limit, ndn.MaxContentSize)
	default:
		return fmt.Errorf("catalog.sizes makes objects of up to %d bytes, but %s %d; set catalog.sizes.max", drawn, limit, ndn.MaxContentSize)
	}
}
