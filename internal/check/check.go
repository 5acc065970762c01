// Package check tries to refute a scheme's claim to be linearizable. Each seed
// draws a network, a workload and faults, plays them on the real routers and
// origin, and gives the history to Porcupine.
package check

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/anishathalye/porcupine"
)

// MaxSeeds bounds the seeds of one check.
const MaxSeeds = 1_000_000_000

const (
	// maxListed bounds the seeds that a Result names, of each verdict.
	maxListed = 10
	// judgeTimeout is how long Porcupine may take over one name.
	judgeTimeout = 10 * time.Second
)

// Result sums up a check.
type Result struct {
	Histories  int64 `json:"histories"`
	Operations int64 `json:"operations"`
	// FailedOperations are reads that were given up, and writes that a crash refused or interrupted.
	FailedOperations int64 `json:"failed_operations"`
	// Violations and Undecided count histories.
	Violations int64 `json:"violations"`
	Undecided  int64 `json:"undecided"`
	// Reads are those that were answered, and CacheHits those of them that a cache answered.
	Reads     int64 `json:"reads"`
	CacheHits int64 `json:"cache_hits"`
	// ViolatingSeeds and UndecidedSeeds hold the lowest few.
	ViolatingSeeds []uint64 `json:"violating_seeds"`
	UndecidedSeeds []uint64 `json:"undecided_seeds"`
}

// Passed reports whether every history was shown to be right.
func (r *Result) Passed() bool { return r.Violations == 0 && r.Undecided == 0 }

// Checker checks histories drawn around some fixed settings. It is safe for concurrent use.
type Checker struct {
	fixed Fixed
	judge judge
}

// New makes a checker.
func New(fixed Fixed) *Checker { return &Checker{fixed, judge{register, judgeTimeout}} }

// Run checks consecutive seeds from first, jobs at a time, which does not change
// the result. It calls progress, from any goroutine, after each.
func (c *Checker) Run(ctx context.Context, first uint64, seeds int64, jobs int, progress func()) (Result, error) {
	result := Result{ViolatingSeeds: []uint64{}, UndecidedSeeds: []uint64{}}
	var (
		taken   atomic.Int64
		adding  sync.Mutex
		workers sync.WaitGroup
	)
	for range min(int64(jobs), seeds) {
		workers.Go(func() {
			for n := taken.Add(1); n <= seeds && ctx.Err() == nil; n = taken.Add(1) {
				t := newTrial(&c.fixed, first+uint64(n-1))
				t.play()
				verdict := c.judge.decide(t)
				adding.Lock()
				result.add(t, verdict.result)
				adding.Unlock()
				progress()
			}
		})
	}
	workers.Wait()
	return result, ctx.Err()
}

func (r *Result) add(t *trial, verdict porcupine.CheckResult) {
	r.Histories++
	r.Operations, r.FailedOperations = r.Operations+t.refused, r.FailedOperations+t.refused
	for _, o := range t.objects {
		r.Operations += int64(len(o.reads) + len(o.writes))
		for _, rd := range o.reads {
			if !rd.isAnswered() {
				r.FailedOperations++
			} else if r.Reads++; rd.Hit {
				r.CacheHits++
			}
		}
		for _, w := range o.writes {
			if !w.Done {
				r.FailedOperations++
			}
		}
	}
	switch verdict {
	case porcupine.Illegal:
		r.Violations, r.ViolatingSeeds = r.Violations+1, keepLowest(r.ViolatingSeeds, t.seed)
	case porcupine.Unknown:
		r.Undecided, r.UndecidedSeeds = r.Undecided+1, keepLowest(r.UndecidedSeeds, t.seed)
	case porcupine.Ok:
	}
}

func keepLowest(seeds []uint64, seed uint64) []uint64 {
	seeds = append(seeds, seed)
	slices.Sort(seeds)
	return seeds[:min(len(seeds), maxListed)]
}
