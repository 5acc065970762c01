package metrics

import (
	"math"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const timelineRows = 100

// Timeline cuts a run into periods of nearly equally many reads, one of which
// begins as warm-up ends. Reads are numbered from 0, warm-up included.
type Timeline struct {
	warmup, requests int64
	warmupPeriods    int64
	periods          []period
	current          int

	pending    int
	hasPending bool
}

type period struct {
	start, end time.Duration
	hitCount
	stale, failed uint64
	origin        Load
	pendingMax    int
}

// NewTimeline makes the periods for a run's reads.
func NewTimeline(warmup, requests int64) *Timeline {
	share := Quotient(float64(warmup), float64(warmup+requests))
	before := min(max(1, int64(math.Round(share*timelineRows))), timelineRows-1, warmup)
	return &Timeline{
		warmup: warmup, requests: requests, warmupPeriods: before,
		periods: make([]period, before+min(timelineRows-before, requests)),
	}
}

func (t *Timeline) periodOf(read int64) int {
	if read < t.warmup {
		return int(read * t.warmupPeriods / t.warmup)
	}
	return int(t.warmupPeriods + (read-t.warmup)*(int64(len(t.periods))-t.warmupPeriods)/t.requests)
}

// Begin notes that the next read has begun.
func (t *Timeline) Begin(now time.Duration, read int64) {
	t.periods[t.current].end = now
	if i := t.periodOf(read); i != t.current || read == 0 {
		t.current, t.periods[i] = i, period{start: now, end: now, pendingMax: t.pending}
	}
}

// Outcome is how a read ended.
type Outcome struct{ Hit, Stale, Failed bool }

// End counts a read in the period in which it began.
func (t *Timeline) End(read int64, o Outcome) {
	p := &t.periods[t.periodOf(read)]
	p.add(o.Hit)
	if o.Stale {
		p.stale++
	}
	if o.Failed {
		p.failed++
	}
}

// OriginSent counts a packet that an origin sent.
func (t *Timeline) OriginSent(p *ndn.Packet) { t.periods[t.current].origin.Add(p) }

// AddPending notes a change in the number of pending Interests, over all routers.
func (t *Timeline) AddPending(change int) {
	t.pending, t.hasPending = t.pending+change, true
	p := &t.periods[t.current]
	p.pendingMax = max(p.pendingMax, t.pending)
}

// Table has a row for each period. It lacks the column "pending" if AddPending was never called.
func (t *Timeline) Table() Table {
	table := Table{Columns: []string{"time_s", "warmup", "requests", "hit_ratio", "stale_reads", "failed_reads", "origin_bytes_per_s"}}
	if t.hasPending {
		table.Columns = append(table.Columns, "pending")
	}
	for i, p := range t.periods {
		warmup := 0
		if int64(i) < t.warmupPeriods {
			warmup = 1
		}
		row := []Cell{
			Number(p.end.Seconds()), count(warmup), count(p.requests), Number(p.ratio()), count(p.stale), count(p.failed),
			perSecond(p.origin.Bytes, (p.end - p.start).Seconds()), count(p.pendingMax),
		}
		table.Rows = append(table.Rows, row[:len(table.Columns)])
	}
	return table
}
