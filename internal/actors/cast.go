// Package actors turns a scenario into the nodes that play it: router settings
// and routes, origins with a synthetic catalogue, and consumers. It has no clock
// or socket, so the simulator and a live run drive the very same actors.
//
// Reads are judged here, from what the writers and the consumers saw. No scheme
// has a say in whether it served a stale one.
package actors

import (
	"fmt"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/workload"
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
	// OnCount, if set, is called as warm-up ends, just before the first counted request.
	OnCount func()

	// knownRenewed is how many objects origins are told to push.
	knownRenewed int

	shift       workload.Shift
	counting    bool
	first, last time.Duration
}

// NewCast makes the actors of a scenario.
func NewCast(s *scenario.Scenario, pool *ndn.Pool) (*Cast, error) {
	scheme, err := consistency.Find(s.Consistency.Scheme)
	if err != nil {
		return nil, err
	}
	var updates *workload.Updates
	if intervals := s.Intervals(); intervals != nil {
		updates = workload.NewUpdates(s.Seed, s.Catalog.Objects, *intervals)
	}
	c := &Cast{shift: s.Shift()}
	if scheme.Chooses && s.Consistency.Popularity == scenario.Known && s.Consistency.Renew != consistency.Auto {
		c.knownRenewed = s.Consistency.Renew
	}
	for i := range s.OriginNodes {
		o, err := newOrigin(c, s, i, updates, pool)
		if err != nil {
			return nil, err
		}
		c.Origins = append(c.Origins, o)
	}
	c.Consumers = newConsumers(c, s, scheme.Asks, pool)
	return c, nil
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

func (c *Cast) originOf(object int) *Origin { return c.Origins[object%len(c.Origins)] }

// CheckFitsPackets refuses a scenario whose objects cannot be put on a real wire.
func CheckFitsPackets(s *scenario.Scenario) error {
	if s.Catalog.Size > ndn.MaxContentSize {
		return fmt.Errorf("catalog.size is %d bytes, but on the wire an object travels in one packet of at most %d",
			s.Catalog.Size, ndn.MaxContentSize)
	}
	return nil
}
