package actors

import (
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// KeepDetails makes the cast fill its Timeline and Ranks. It must precede the first read.
func (c *Cast) KeepDetails(s *scenario.Scenario) {
	c.Timeline, c.Ranks = metrics.NewTimeline(s.Warmup, s.Requests), metrics.NewRanks(0)
	if c.ranked = s.Trace == nil; c.ranked {
		c.Ranks = metrics.NewRanks(s.Catalog.Objects)
	}
}

// CountsOf picks what a run reports from a router's counters.
func CountsOf(c router.Counters) metrics.RouterCounts {
	return metrics.RouterCounts{Lookups: c.Lookups, Hits: c.Hits, Interests: c.Interests, PendingDropped: c.PendingFull}
}

// isSteady reports whether nothing in a scenario sets one part of a run apart from another.
func isSteady(s *scenario.Scenario) bool {
	return s.Trace == nil && !s.Faults.Any() && s.Mobility == nil && s.Catalog.Shift.Every == 0
}

// conclude notes how a read ended, for the warm-up's verdict and the details.
func (c *Consumers) conclude(r *read, o metrics.Outcome) {
	cast := c.cast
	if r.counted {
		cast.Settling.Read(r.number-c.warmup, o.Hit)
	}
	if cast.Timeline == nil {
		return
	}
	cast.Timeline.End(r.number, o)
	if r.counted && cast.ranked {
		cast.Ranks.Read(cast.shift.Rank(int(r.object), r.begun), o.Hit)
	}
}
