package live

import (
	"fmt"
	"time"

	"github.com/freshet-ndn/freshet/internal/metrics"
)

const (
	// lateAfter is well above a timer's jitter.
	lateAfter = 20 * time.Millisecond
	// maxLateShare lets a few hiccups pass.
	maxLateShare = 0.05
)

// Lag is how far the consumers fell behind their schedule, warm-up included.
type Lag struct {
	// Late counts the requests that began in a burst, after a stall of more than lateAfter.
	Requests, Late int64
	Worst          time.Duration
}

func (l *Lag) count(requests int64, behind time.Duration) {
	l.Requests += requests
	if requests > 0 && behind > lateAfter {
		l.Late += requests
		l.Worst = max(l.Worst, behind)
	}
}

func (l Lag) isTooMuch() bool { return float64(l.Late) > maxLateShare*float64(l.Requests) }

// Result is what a run measured.
type Result struct {
	Figures metrics.Figures
	Lag     Lag
	// Details lacks the columns on the size of the PIT.
	Details metrics.Details
	Warmup  metrics.Warmup
}

// Doubts lists the signs that the figures show the machine's limits and not the scenario's.
func (r Result) Doubts() (doubts []error) {
	if r.Lag.isTooMuch() {
		doubts = append(doubts, fmt.Errorf("this machine did not keep up: %d of %d requests began late, by up to %v",
			r.Lag.Late, r.Lag.Requests, r.Lag.Worst.Round(time.Millisecond)))
	}
	if r.Figures.FailedReads > 0 {
		doubts = append(doubts, fmt.Errorf("%d of %d reads failed; unless they do in freshet sim too, this machine did not keep up",
			r.Figures.FailedReads, r.Figures.Requests))
	}
	return doubts
}
